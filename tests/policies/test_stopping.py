from dataclasses import replace

import numpy as np
import pytest

from policies.stopping import BestRate, Kaethner, Kaufmann, Progress, Verdict, rule_named
from states.erp.model import CalibrationSummary
from states.errors import InputError

SUMMARY = CalibrationSummary(5, 100, 1.0, 0.9, 1.8, (0.4, 0.8, 1.0, 1.0, 1.0), ())


def progress(best=0.5, second=None, no_control=0.0, stimuli=12, final=False):
    second = (1 - best) / 35 if second is None else second
    given = np.array([best, second, *[(1 - best - second) / 34] * 34])
    return Progress(given, no_control, stimuli, 12, final, 3.0, 0.1875, 2.7, 1 / 6, SUMMARY)


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("fixed:3", progress(0.999, stimuli=35), progress(0.1, stimuli=36)),
        ("kaufmann", progress(stimuli=95), progress(stimuli=96)),
        ("kaethner", progress(stimuli=59), progress(stimuli=60)),
        ("threshold:0.9", progress(0.89), progress(0.91, no_control=0.9)),
        ("margin:0.5", progress(0.7, 0.25), progress(0.6, 0.05)),
        ("default", progress(0.9), progress(0.99)),
        ("default", progress(0.999, no_control=0.1), progress(0.999, no_control=0.001)),
    ],
)
def test_each_rule_stops_where_it_should(name, before, after):
    assert rule_named(name).decide(before) is Verdict.CONTINUE
    assert rule_named(name).decide(after) is Verdict.SELECT


@pytest.mark.parametrize("name", ["fixed", "kaufmann", "kaethner", "threshold", "margin"])
def test_the_classic_rules_always_type_in_the_end(name):
    assert rule_named(name).decide(progress(0.1, no_control=1.0, final=True)) is Verdict.SELECT


def test_the_default_may_choose_nothing():
    decide = BestRate().decide
    assert decide(progress(no_control=0.999)) is Verdict.ABSTAIN
    assert decide(progress(0.4, final=True)) is Verdict.ABSTAIN
    assert decide(progress(0.99, no_control=0.3, final=True)) is Verdict.ABSTAIN
    assert decide(progress(0.85, final=True)) is Verdict.SELECT


def test_the_default_asks_for_more_certainty_where_it_comes_cheaply():
    strong = replace(progress(), calibration=replace(SUMMARY, separation=4.0))
    assert BestRate().tolerable_risk(strong) < BestRate().tolerable_risk(progress())


def test_published_counts_keep_their_bounds():
    assert [Kaufmann.count(tuple(a)) for a in ([1.0] * 15, [0.6] * 15, [0.5] * 13 + [1.0] * 2)] == [8, 15, 15]
    assert [Kaethner.count(tuple(a)) for a in ([0.7], [0.5] * 8 + [0.9])] == [4, 10]


@pytest.mark.parametrize("text", ["best", "fixed:0", "fixed:2.5", "threshold:95", "margin:nan", "kaufmann:3"])
def test_a_wrong_rule_is_explained(text):
    with pytest.raises(InputError, match=r"such as|Choose from"):
        rule_named(text)
