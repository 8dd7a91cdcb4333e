import sys

import pytest

from agent import calls
from agent.devices.connector import Connector
from agent.events import Acted, Called, Decided, Paused, Resumed
from agent.journal.record import Record
from agent.live import watch
from agent.storage.profile import Profile
from sims.session_replay import repeat
from sims.unattended import unattended
from tests.parts import until
from tests.sessions import Lived, User


def watched(model, seconds, each=lambda now: None, wall=lambda now_s: now_s, command=(), **user):
    (profile := Profile("user")).save_model("faces", model)
    events, watcher = [], None
    for now in unattended(profile, User(response=4.0, **user), seconds):
        watcher = watcher or watch.Watch(
            now.live, now.session.settings, Connector(command), (), lambda now=now: wall(now.live.now_s)
        )
        each(now)
        watcher.look(now.keeper.text_unsaved, [])
        events += [(now.live.now_s, event) for event in now.events]
    return Lived(now.session, events), now


def test_a_low_battery_calls_again_at_half_the_charge_and_plugging_in_ends_it(model, monkeypatch):
    def each(now):
        seconds = now.live.now_s
        monkeypatch.setattr(watch, "battery_percent", lambda: None if seconds > 130 else 19 - seconds / 8)
        if seconds == 60:
            now.live.press()

    lived, _ = watched(model, 150, each)
    assert lived.times(Called, reason=calls.BATTERY) == pytest.approx([40, 100], abs=1)
    assert (lived.session.alarm, lived.of(Paused)) == ("", [])


def test_the_real_battery_can_be_asked():
    assert 0 <= (watch.battery_percent() or 0) <= 100


def test_a_sleep_that_stops_the_steady_clock_ends_the_selection_and_replays(model):
    lived, now = watched(model, 30, wall=lambda now_s: now_s + 3600 * (now_s > 4))
    assert "slept" in lived.of(Paused)[0].reason
    assert lived.of(Decided)[0].symbol is None
    assert 4 < lived.times(Resumed)[0] < 7 < lived.times(Decided, symbol="G")[0]
    assert repeat(Record(now.recorder.folder)).difference == ""


def test_a_loudspeaker_that_stays_away_calls_the_carer_and_writing_goes_on(model):
    lived, _ = watched(
        model, 80, lambda now: now.live.outputs._troubles.update(sound=calls.SOUND_LOST * (now.live.now_s < 70))
    )
    assert lived.times(Called, reason=calls.SOUND_LOST) == pytest.approx([60], abs=1)
    assert (lived.session.alarm, lived.of(Paused), bool(lived.session.text)) == ("", [], True)


def test_text_that_cannot_be_saved_rings_for_the_carer_and_is_saved_later(model, monkeypatch):
    save = Profile.save_page

    def each(now):
        def full(*_):
            raise OSError(28, "No space left on device")

        monkeypatch.setattr(Profile, "save_page", full if now.live.now_s < 80 else save)

    lived, _ = watched(model, 100, each)
    assert [call.reason for call in lived.of(Called)] == [calls.UNSAVED]
    assert (lived.session.alarm, Profile("user").page().text) == ("", lived.session.text)


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)  # it is left running
def test_a_silent_amplifier_has_its_program_restarted_once_a_minute(model, tmp_path):
    command = [sys.executable, "-c", "import sys; open(sys.argv[1], 'w').close()", str(tmp_path / "ran")]
    lived, _ = watched(model, 100, command=command, fault=lambda t, uv: (t[t < 10], uv[t < 10]))
    assert lived.times(Acted, action="connector") == pytest.approx([25, 85], abs=1)
    until((tmp_path / "ran").exists)
