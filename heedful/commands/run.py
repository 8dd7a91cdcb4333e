"""`heedful run`."""

import math
from contextlib import suppress
from dataclasses import asdict
from typing import Annotated

import typer

from heedful.commands.common import (
    Channels,
    DecoderName,
    Json,
    LanguageName,
    Minutes,
    Network,
    RuleName,
    SettingsFile,
    Stream,
    User,
    listed,
    print_json,
    say,
)
from states.errors import InputError


def run(
    user: User = None,
    stream: Stream = None,
    paradigm: Annotated[
        str | None, typer.Option(metavar="P", help="faces, matrix or predictive.", show_default="from the settings")
    ] = None,
    start: Annotated[bool, typer.Option("--start", help="Press the button: calibrate if need be, then spell.")] = False,
    minutes: Minutes = None,
    markers: Annotated[bool, typer.Option("--markers", help="Publish events, and so the text, over LSL.")] = False,
    network: Network = False,
    language: LanguageName = None,
    setup: Annotated[bool, typer.Option("--setup", help="Ask again for the name, language and stream.")] = False,
    wait: Annotated[bool, typer.Option("--wait", help="Wait for the stream, as without --user.")] = False,
    settings_file: SettingsFile = None,
    recalibrate: Annotated[bool, typer.Option("--recalibrate", help="Calibrate even if a model is stored.")] = False,
    fullscreen: Annotated[bool, typer.Option("--fullscreen", help="Fill the screen.")] = False,
    stopping: RuleName = "default",
    decoder: DecoderName = "matched",
    channels: Channels = "",
    unit: Annotated[
        str | None, typer.Option(metavar="U", help="V, mV, uV, or microvolts per count.", show_default="detected")
    ] = None,
    as_json: Json = False,
) -> None:
    """Spell with EEG from an LSL stream."""
    from agent.live.options import Options
    from agent.supervision.supervisor import Supervisor

    options = Options(
        user=user,
        language=language,
        stream=stream,
        paradigm=paradigm,
        start=start,
        minutes=minutes,
        markers=markers,
        network=network,
        settings=None if settings_file is None else str(settings_file),
        recalibrate=recalibrate,
        fullscreen=fullscreen,
        setup=setup,
        wait=wait,
        stopping=stopping,
        decoder=decoder,
        channels=tuple(listed(channels)),
        microvolts=_microvolts(unit),
    )
    ending = Supervisor(options, say).run()
    say(f"{ending.late_frames} of {ending.frames} frames were late.")
    if as_json:
        print_json(asdict(ending))
    else:
        print(ending.text)


def _microvolts(unit: str | None) -> float | None:
    from states.signals.units import microvolts_per

    if unit is None:
        return None
    with suppress(ValueError):
        if 0 < (factor := microvolts_per(unit) or float(unit.replace(",", "."))) < math.inf:
            return factor
    raise InputError(f"--unit is {unit!r}. Give V, mV, uV, or the microvolts in one count, such as 0.02.")
