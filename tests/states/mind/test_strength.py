import numpy as np
import pytest

from sims.users.virtual import STANDARD_MONTAGE
from states.mind.baseline import FEATURES
from states.mind.person import Person
from states.mind.strength import MEMORY, Responses, Strength

ALPHA = np.eye(len(FEATURES))[FEATURES.index("back alpha")]


def teach(strength, slope, selections=150, level=1.0, seed=0):
    rng, says = np.random.default_rng(seed), []
    for _ in range(selections):
        rhythms = rng.normal(0, 0.4, (8, len(FEATURES)))
        strength.learn(Responses(level + slope * rhythms @ ALPHA + rng.normal(0, 0.5, 8), rhythms, 2.0))
        says.append(strength.say)
    return says


@pytest.mark.parametrize("slope", [-0.4, 0.4])
def test_band_powers_that_foretell_earn_a_say_whichever_way_they_point(slope):
    assert teach(strength := Strength(), slope)[-1] > 0.95
    assert strength.lift(0.5 * ALPHA) == pytest.approx(1 + slope / 2, abs=0.08)


def test_band_powers_that_say_nothing_get_next_to_none():
    assert np.mean([teach(Strength(), 0.0, seed=seed)[20:] for seed in range(8)]) < 0.1


def test_a_say_is_lost_again_and_memory_is_bounded():
    teach(strength := Strength(), -0.4)
    assert min(teach(strength, 0.0, selections=700)[:150]) == 0
    assert len(strength.lessons) == MEMORY


def test_the_level_follows_the_responses():
    teach(strength := Strength(), 0.0, selections=20, level=0.6)
    assert strength.level == pytest.approx(0.6, abs=0.1)


def test_the_forecast_changes_the_belief_only_as_far_as_it_has_earned():
    trusted, untried = Person(STANDARD_MONTAGE), Person(STANDARD_MONTAGE)
    teach(trusted.strength, -0.4)
    for person in (trusted, untried):
        person.rhythms.levels[:] = 0.8 * ALPHA
    assert trusted.lift < 0.8
    assert trusted.expect().no_control > 0.6
    assert (untried.lift, untried.expect().no_control) == (1.0, 0.5)
