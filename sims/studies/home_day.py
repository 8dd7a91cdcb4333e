"""The built-in studies: their arms, and running them on a cohort."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from string import ascii_lowercase

import numpy as np
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from policies.settings import Settings
from sims.studies.day import GOAL, Arm, Scenario, home_episodes, live_day, long_absence, morning, no_episodes
from sims.studies.tally import Day
from sims.users.cohort import cohort
from sims.users.traits import Traits

THRESHOLDS = (0.8, 0.9, 0.97)
FIRST_SEED = 2026  # the policy was tuned on seeds below 100


def _adaptive(name: str, **sections: dict[str, object]) -> Arm:
    return Arm(name, settings=Settings.model_validate(sections))


ADAPTIVE = _adaptive("adaptive")
RIVALS = (Arm("fixed", "kaufmann"), *(Arm(f"threshold:{p}", f"threshold:{p}") for p in THRESHOLDS), Arm("no-control"))
ABLATIONS = (
    _adaptive("without band powers", states={"band_powers": False}),
    _adaptive("without pauses", pause={"automatic": False, "on_request": False}),
    _adaptive("without rests", rest={"offer": False}),
    _adaptive("without adaptation", model={"adapt": False, "recalibrate": False}),
)
ORDERS = tuple(_adaptive(f"with {order}", sequences={"order": order}) for order in ("checkerboard", "rows-columns"))
UNHELPED = _adaptive("without language help", writing={"prior": False, "suggestions": False})
USELESS = Arm("useless model", settings=Settings(), useless_model=True)


@dataclass(frozen=True)
class Study:
    arms: tuple[Arm, ...]
    users: int = 12
    minutes: float = 120.0
    seed: int = FIRST_SEED
    coupling: float | None = None  # gives every user the same tie between band powers and response
    scenario: Scenario = home_episodes
    sentences: tuple[str, ...] = (GOAL.strip(),)  # each user starts at another


def _random_strings() -> tuple[str, ...]:
    rng = np.random.default_rng(FIRST_SEED)
    return tuple("".join(rng.choice(list(ascii_lowercase), rng.integers(3, 9))) for _ in range(1000))


STUDIES = {
    "home-day": Study((*RIVALS, ADAPTIVE)),
    "ablation": Study((ADAPTIVE, *ABLATIONS)),
    "telling-bands": Study((ADAPTIVE, ABLATIONS[0]), coupling=1.0),
    "silent-bands": Study((ADAPTIVE, ABLATIONS[0]), coupling=0.0),
    "orders": Study((ADAPTIVE, *ORDERS), minutes=30.0),
    "useless-model": Study((USELESS,), minutes=30.0),
    "language": Study((ADAPTIVE, UNHELPED), minutes=30.0, scenario=no_episodes),
    "random-strings": Study((ADAPTIVE, UNHELPED), minutes=30.0, scenario=no_episodes, sentences=_random_strings()),
    "absence": Study((ADAPTIVE,), minutes=600.0, scenario=long_absence),
}
QUICK_USERS, QUICK_MINUTES = 2, 15.0


@dataclass(frozen=True)
class Results:
    cohort: tuple[Traits, ...]
    days: dict[str, tuple[Day, ...]]  # for each arm, by user


def run(study: Study, progress: Callable[[int, int], None], workers: int = -1) -> Results:
    """Every arm meets the same users, calibrations and days. The number of workers does not change the result."""
    users = cohort(study.users, study.seed, 60 * study.minutes)
    if study.coupling is not None:
        users = [replace(traits, coupling=study.coupling) for traits in users]
    jobs = (delayed(_user)(study, i, traits) for i, traits in enumerate(users))
    by_user = []
    for days in Parallel(workers, return_as="generator")(jobs):
        by_user.append(days)
        progress(len(by_user), len(users))
    return Results(
        tuple(users), {arm.name: days for arm, days in zip(study.arms, zip(*by_user, strict=True), strict=True)}
    )


def _user(study: Study, number: int, traits: Traits) -> list[Day]:
    seed, first = 1000 * study.seed + number, number * len(study.sentences) // study.users
    text = "".join(f"{sentence} " for sentence in (*study.sentences[first:], *study.sentences[:first]))
    with threadpool_limits(1):
        start = morning(traits, seed)
        return [live_day(traits, seed, start, arm, 60 * study.minutes, text, study.scenario) for arm in study.arms]
