"""The loop and its programs, with a virtual user on the virtual clock."""

import numpy as np
import pytest

from agent.events import Calibrated, Cue, Decided, Paused, Resumed, Stimulus
from agent.loop import Loop
from agent.paradigm import PARADIGMS
from agent.programs.session import Session
from agent.programs.spell import calibrate_and_spell
from policies.stopping import BestRate, FixedCount
from sims.simulation import simulate
from sims.user import Traits, VirtualUser
from states.decoders import MatchedFilter


class Faulty(VirtualUser):
    def __init__(self, fault, *arguments, **options):
        super().__init__(*arguments, **options)
        self._fault = fault

    def read(self, until_s):
        return self._fault(*super().read(until_s))


def live_through(user, seconds, model=None, rule=None):
    session = Session(
        PARADIGMS["matrix"], user.montage, MatchedFilter(), rule or BestRate(), np.random.default_rng(0), model
    )
    loop = Loop(user.montage, session.paradigm.window, model)
    return session, list(simulate(loop, calibrate_and_spell(session), user, seconds))


def of(kind, events):
    return [event for _, event in events if isinstance(event, kind)]


def test_calibration_ends_by_itself_and_sooner_for_a_clear_response():
    clear, weak = (live_through(VirtualUser("", Traits(response=size)), 420)[1] for size in (3.0, 1.5))
    assert 4 == len(of(Cue, clear)) < len(of(Cue, weak))
    assert all(of(Calibrated, events)[0].model for events in (clear, weak))


@pytest.mark.parametrize(
    ("response", "fault", "advice"),
    [
        (0.0, lambda t, uv: (t, uv), "counts each flash"),
        (0.0, lambda t, uv: (t, uv * [1, 1, 1, 40, 1, 1, 1, 1]), "Electrode Pz is noisy"),
        (0.0, lambda t, uv: (t, np.where((t % 3 < 1)[:, None], np.nan, uv)), "missing or disturbed"),
        (3.0, lambda t, uv: (t, uv * 0), "amplifier is on"),
    ],
)
def test_a_failed_calibration_says_what_to_check(response, fault, advice):
    session, events = live_through(Faulty(fault, "HI", Traits(response=response)), 900)
    assert advice in of(Calibrated, events)[0].message
    assert (session.model, of(Decided, events)) == (None, [])


def test_an_idle_user_types_nothing_where_a_fixed_count_types_nonsense(model):
    default, fixed = (live_through(VirtualUser("", seed=4), 300, model, rule)[1] for rule in (None, FixedCount(5)))
    assert {event.symbol for event in of(Decided, default)} == {None}
    assert None not in {event.symbol for event in of(Decided, fixed)}


def test_mistakes_can_be_deleted(model):
    _, events = live_through(VirtualUser("THE QUICK BROWN FOX JUMPS", seed=5), 500, model, FixedCount(3))
    symbols = [event.symbol for event in of(Decided, events)]
    assert "<delete>" in symbols
    assert "THE QUICK BROWN FOX JUMPS" in [event.text for event in of(Decided, events)]


@pytest.mark.parametrize("calibrated", [False, True])
def test_a_lost_signal_pauses_and_resumes_unaided(model, calibrated):
    def outage(times_s, uv):
        kept = (times_s < 15) | (times_s > 45)
        return times_s[kept], uv[kept]

    session, events = live_through(Faulty(outage, "HELLO", seed=6), 300, model if calibrated else None)
    (paused_s, _), (resumed_s, _) = [(t, e) for t, e in events if isinstance(e, Paused | Resumed)]
    assert 15 < paused_s < 20
    assert 45 < resumed_s < 47
    assert not [t for t, event in events if isinstance(event, Stimulus) and 17.5 < t < 45]
    assert session.text == "HELLO"


def test_even_a_fixed_count_types_nothing_from_a_dead_cap(model):
    session, events = live_through(Faulty(lambda t, uv: (t, uv * 0), "HELLO"), 60, model, FixedCount(2))
    assert of(Decided, events)
    assert session.text == ""
