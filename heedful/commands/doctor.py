"""`heedful doctor`."""

from dataclasses import asdict

import typer

from heedful.commands.common import Json, Network, Stream, User, print_json

PROBLEMS = 1


def doctor(user: User = None, stream: Stream = None, network: Network = False, as_json: Json = False) -> None:
    """Check LSL, the stream, frame timing, sound, speech, fonts and disk space. It ends with status 1 on a problem."""
    from agent.live.checkup import check_everything

    findings = []
    for finding in check_everything(user, stream, network):
        findings.append(finding)
        if not as_json:
            print(f"{'ok' if finding.ok else 'PROBLEM':9}{finding.name:12}{finding.detail}", flush=True)
    if as_json:
        print_json({"ok": all(f.ok for f in findings), "checks": [asdict(finding) for finding in findings]})
    if not all(finding.ok for finding in findings):
        raise typer.Exit(PROBLEMS)
