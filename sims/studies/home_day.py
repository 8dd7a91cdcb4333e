"""The study `home-day`: its arms, and running them on a cohort."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from policies.settings import Settings
from sims.studies.day import Arm, live_day, morning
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
USELESS = Arm("useless model", settings=Settings(), useless_model=True)


@dataclass(frozen=True)
class Study:
    arms: tuple[Arm, ...]
    users: int = 12
    minutes: float = 120.0
    seed: int = FIRST_SEED
    coupling: float | None = None  # gives every user the same tie between band powers and response


STUDIES = {
    "home-day": Study((*RIVALS, ADAPTIVE)),
    "ablation": Study((ADAPTIVE, *ABLATIONS)),
    "telling-bands": Study((ADAPTIVE, ABLATIONS[0]), coupling=1.0),
    "silent-bands": Study((ADAPTIVE, ABLATIONS[0]), coupling=0.0),
    "orders": Study((ADAPTIVE, *ORDERS), minutes=30.0),
    "useless-model": Study((USELESS,), minutes=30.0),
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
    jobs = (
        delayed(_user)(traits, 1000 * study.seed + i, study.arms, 60 * study.minutes) for i, traits in enumerate(users)
    )
    by_user = []
    for days in Parallel(workers, return_as="generator")(jobs):
        by_user.append(days)
        progress(len(by_user), len(users))
    return Results(
        tuple(users), {arm.name: days for arm, days in zip(study.arms, zip(*by_user, strict=True), strict=True)}
    )


def _user(traits: Traits, seed: int, arms: Sequence[Arm], seconds: float) -> list[Day]:
    with threadpool_limits(1):
        start = morning(traits, seed)
        return [live_day(traits, seed, start, arm, seconds) for arm in arms]
