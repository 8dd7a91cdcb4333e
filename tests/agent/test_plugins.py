"""The example that we ship, in a study, in replay and in a session. `test_run_command` has it over LSL."""

import shutil
from pathlib import Path

import pytest

from agent.events import Acted, Decided, Paused
from agent.live.options import Options
from agent.plugins import Recipe
from agent.storage.profile import Profile
from heedful import InputError
from sims.unattended import unattended
from sims.users.traits import Doing
from tests.parts import command
from tests.sessions import User, live_through
from tests.writers import write

OWN = Path(__file__).parents[2] / "examples/own.py"


def test_the_policy_runs_in_a_study():
    result = command("study", "run", OWN.with_name("own-policy.toml"), "--users", 1, "--workers", 1, "--json").json
    _, quick, slow = (arm["median_to_pause_s"] for arm in result["arms"])
    assert quick < slow < 120


def test_both_run_in_replay(tmp_path, calibration, run):
    files = write(run, tmp_path, "test"), "--calibration", write(calibration, tmp_path, "calibration")
    options = "--stopping", f"{OWN}:Impatient(slope=0)", "--policy", f"{OWN}:Strikes(strikes=1)", "--json"
    (result,) = command("replay", *files, *options).json["recordings"]
    assert (result["text"], [each["reason"] for each in result["advice"]]) == (
        "YESNO",
        ["Too many selections were missed."],
    )


def lived(model, user, seconds, **options):
    (profile := Profile("trial")).save_model("faces", model)
    events = []
    for now in unattended(profile, user, seconds, options=Options(**options)):
        events += now.events
    return events, now.recorder.folder


def test_a_session_with_them_is_repeated_only_when_they_are_named_again(model):
    events, folder = lived(model, User("Hello", (Doing.LOOKING_AWAY, 10, 80)), 70, stopping=str(OWN), policy=str(OWN))
    assert [event.reason for event in events if isinstance(event, Paused)] == ["Too many selections were missed."]
    assert command("replay", folder).refused("code of its own", "--stopping")
    assert command("replay", folder, "--stopping", OWN, "--policy", OWN, "--json").json["recordings"][0]["reproduced"]


def test_code_that_fails_ends_a_replay_but_never_a_session(tmp_path, model, calibration):
    (path := tmp_path / "bad.py").write_text("class Bad:\n    def decide(self, p):\n        return 1 / 0\n")
    file = write(calibration, tmp_path, "run")
    assert command("replay", file, "--calibration", file, "--stopping", path).refused("Line 3: ZeroDivisionError")
    events, _ = lived(model, User("Hi there"), 30, stopping=str(path))
    assert len([e for e in events if isinstance(e, Acted) and "takes over" in e.reason]) == 1
    assert any(isinstance(event, Decided) and event.symbol for event in events)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("own.py:Impatent", "name one of: Impatient"),
        ("own.py:Strikes", "method `decide`"),
        ("own.py(slop=1)", "Its parameters: slope"),
        ("own.py(slope=)", "cannot be read"),
        ("broken.py", "SyntaxError"),
        ("absent_module:Rule", "ModuleNotFoundError"),
        ("fixed(sequences=2.5)", "whole number"),
    ],
)
def test_a_wrong_name_or_parameter_is_explained(tmp_path, text, phrase):
    shutil.copy(OWN, tmp_path)
    (tmp_path / "broken.py").write_text("def (")
    with pytest.raises(InputError, match=phrase):
        Recipe.read(text, tmp_path).rule()


def test_a_pause_that_is_only_logged_comes_once_for_each_absence_even_with_a_rule_that_always_types(model):
    user = User("Hello there", (Doing.LOOKING_AWAY, 20, 100), (Doing.LOOKING_AWAY, 140, 220))
    result = live_through(user, 230, model, rule=Recipe("fixed:5").rule(), research={"log_only": ["pause"]})
    first, second = result.times(Acted, action="would pause")
    assert (20 < first < 70, 140 < second < 190, result.of(Paused)) == (True, True, [])
