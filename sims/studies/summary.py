"""A study's figures, with bootstrap intervals over users."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from sims.studies.home_day import ADAPTIVE, Results
from sims.studies.tally import Day
from sims.users.traits import Traits
from states.arrays import Floats

RESAMPLES = 4000
GROUPS: dict[str, Callable[[Traits], bool]] = {
    "all": lambda traits: True,
    "band powers track": lambda traits: traits.coupling >= 1,
    "band powers say nothing": lambda traits: traits.coupling == 0,
    "drift": lambda traits: traits.drift > 0,
}
# The users for whom a part is meant to matter, beside the whole cohort.
_CONCERNED = {"without band powers": ("band powers track", "band powers say nothing"), "without adaptation": ("drift",)}


@dataclass(frozen=True)
class ArmSummary:
    name: str
    stopping: str
    correct_per_hour: float
    interval: tuple[float, float]
    by_user: tuple[float, ...]
    accuracy: float | None  # of the selections made while the user was there
    unintended_per_hour_away: float | None
    needless_pauses_per_hour: float | None  # of attention
    false_wakes_per_hour_away: float | None
    median_to_pause_s: float | None
    median_to_wake_s: float | None
    trapped: int
    hours_away: float
    alarms: int  # nobody calls for help in a study, and no cap comes off, so each is a false one
    actions_per_hour: dict[str, float]


@dataclass(frozen=True)
class Comparison:
    """The adaptive arm's correct characters over another's, on the same users."""

    over: str
    group: str
    users: int
    ratio: float | None  # None where the other arm wrote nothing
    interval: tuple[float, float] | None


@dataclass(frozen=True)
class Summary:
    arms: tuple[ArmSummary, ...]
    comparisons: tuple[Comparison, ...]


def summarise(results: Results, stopping: dict[str, str]) -> Summary:
    """Of several thresholds only the best is kept, chosen with hindsight, which favours it."""
    arms = [_arm(name, stopping[name], days) for name, days in results.days.items()]
    best = max(
        (arm for arm in arms if arm.name.startswith("threshold:")), key=lambda a: a.correct_per_hour, default=None
    )
    arms = [
        _arm("threshold", arm.stopping, results.days[arm.name]) if arm is best else arm
        for arm in arms
        if arm is best or not arm.name.startswith("threshold:")
    ]
    adaptive = next((arm for arm in arms if arm.name == ADAPTIVE.name), None)
    comparisons = [
        _compare(adaptive, arm, group, members)
        for arm in arms
        if adaptive is not None and arm is not adaptive
        for group in ("all", *_CONCERNED.get(arm.name, ()))
        if (members := [i for i, traits in enumerate(results.cohort) if GROUPS[group](traits)])
    ]
    return Summary(tuple(arms), tuple(comparisons))


def _arm(name: str, stopping: str, days: Sequence[Day]) -> ArmSummary:
    def per(count: str, of: str) -> float | None:
        total = sum(getattr(day, of) for day in days)
        return sum(getattr(day, count) for day in days) / total if total else None

    def median(field: str) -> float | None:
        values = [value for day in days for value in getattr(day, field)]
        return float(np.median(values)) if values and actions["pause: absence"] else None

    rates = np.array([day.correct / day.hours for day in days])
    actions = sum((Counter(day.actions) for day in days), Counter[str]())
    present = sum(day.selections - day.unintended for day in days)
    return ArmSummary(
        name=name,
        stopping=stopping,
        correct_per_hour=float(rates.mean()),
        interval=_middle(_resampled(rates)),
        by_user=tuple(rates.tolist()),
        accuracy=1 - sum(day.wrong for day in days) / present if present else None,
        unintended_per_hour_away=per("unintended", "hours_away"),
        needless_pauses_per_hour=per("needless_pauses", "hours_attentive"),
        false_wakes_per_hour_away=per("false_wakes", "hours_away"),
        median_to_pause_s=median("to_pause_s"),
        median_to_wake_s=median("to_wake_s"),
        trapped=sum(day.trapped for day in days),
        hours_away=sum(day.hours_away for day in days),
        alarms=actions["call"],
        actions_per_hour={action: n / sum(day.hours for day in days) for action, n in sorted(actions.items())},
    )


def _compare(adaptive: ArmSummary, other: ArmSummary, group: str, members: list[int]) -> Comparison:
    ours, theirs = (np.array(arm.by_user)[members] for arm in (adaptive, other))
    if not theirs.any():
        return Comparison(other.name, group, len(members), None, None)
    above, below = _resampled(ours), _resampled(theirs)
    interval = _middle(above[below > 0] / below[below > 0]) if len(members) > 2 else None
    return Comparison(other.name, group, len(members), float(ours.sum() / theirs.sum()), interval)


def _resampled(values: Floats) -> Floats:
    """Means of resamples. The same draws serve every call, which keeps arms paired."""
    means: Floats = values[np.random.default_rng(0).integers(len(values), size=(RESAMPLES, len(values)))].mean(axis=1)
    return means


def _middle(values: Floats) -> tuple[float, float]:
    low, high = np.quantile(values, [0.025, 0.975])
    return float(low), float(high)
