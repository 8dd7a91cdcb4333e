"""Workload, fatigue and the state of the eyes, from band powers and from what is known of the person."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from states.mind import priors
from states.mind.baseline import FEATURES
from states.mind.priors import Prior
from states.mind.rhythms import MEDIUM, QUICK, SLOW, Rhythms
from states.mind.strength import CONVINCED, START, Strength

_DELTA, _THETA, _ALPHA = (FEATURES.index(f"back {band}") for band in ("delta", "theta", "alpha"))
CLOSED = math.log(3.5)  # alpha over baseline. Closing the eyes multiplies it by ten in the one real recording
DOZING = math.log(2.0)  # theta at the back of the head, where effort does not raise it
ODDS_PER_LOST_STRENGTH = 10.0  # a person who has lost an eighth of their response is at even odds


class Eyes(StrEnum):
    OPEN = "open"
    CLOSED = "closed"
    DOZING = "dozing"


@dataclass(frozen=True)
class Estimate:
    value: float  # 0 to 1
    confidence: float  # 0 where the value is only a default

    @property
    def known(self) -> float | None:
        return self.value if self.confidence > 0 else None


@dataclass(frozen=True)
class MentalState:
    workload: Estimate
    fatigue: Estimate
    eyes: Eyes


UNKNOWN = Estimate(1 / (1 + math.exp(1.2)), 0.0)


def eyes(rhythms: Rhythms) -> Eyes:
    levels = rhythms.with_alpha
    if levels[MEDIUM, _THETA] > max(DOZING, levels[MEDIUM, _ALPHA]):
        return Eyes.DOZING
    return Eyes.CLOSED if rhythms.looks and levels[QUICK, _ALPHA] > CLOSED else Eyes.OPEN


def limitation(rhythms: Rhythms) -> str:
    """In words, what the electrodes cannot tell. Empty if they serve."""
    if rhythms.baseline is None:
        return "There is no baseline yet, so workload and fatigue are not estimated."
    match _available(rhythms):
        case False, False:
            return "No working electrode has a name such as Fz or Pz, so band powers cannot tell workload or fatigue."
        case False, True:
            return "There is no working frontal electrode, such as Fz, so workload is less certain."
        case True, False:
            return "No rear electrode works, such as Pz, so fatigue is less certain and closed eyes go unseen."
    return ""


def estimate(rhythms: Rhythms, strength: Strength | None = None) -> MentalState:
    """With `strength`, what band powers mean in this person replaces the priors as it earns its say."""
    if rhythms.baseline is None:
        return MentalState(UNKNOWN, UNKNOWN, Eyes.OPEN)
    available, state = _available(rhythms), eyes(rhythms)
    table = priors.WORKLOAD_IN_SPELLING if rhythms.baseline.spelling else priors.WORKLOAD_AT_REST
    sudden = 0.0  # load weakens the response within a minute, and fatigue over many
    if strength is not None and strength.lessons:
        sudden = priors.WORKLOAD_PER_LOST_STRENGTH * (START - strength.level)
    workload = _blend(rhythms, MEDIUM, table.get(available), strength, ("front theta",), sudden)
    fatigue = _blend(rhythms, SLOW, priors.FATIGUE.get(available), strength, ("back theta", "back alpha"), 0.0)
    # Shut eyes and sleep move the same bands far more than effort does.
    return MentalState(
        workload if state is Eyes.OPEN else Estimate(min(workload.value, UNKNOWN.value), 0.0), fatigue, state
    )


def _available(rhythms: Rhythms) -> tuple[bool, bool]:
    assert rhythms.baseline is not None
    front, back = np.asarray(rhythms.baseline.regions.any(axis=1)).tolist()
    return front, back


def _blend(
    rhythms: Rhythms, span: int, prior: Prior | None, strength: Strength | None, own: tuple[str, ...], extra: float
) -> Estimate:
    if prior is None:
        return Estimate(_chance(math.log(UNKNOWN.value / (1 - UNKNOWN.value)) + extra), 0.2 if extra else 0.0)
    levels = rhythms.levels[span]
    log_odds, trust = float(prior.weights @ levels), prior.trust
    if strength is not None:
        log_odds += strength.say * (ODDS_PER_LOST_STRENGTH * strength.loss(levels, own) - log_odds)
        # Band powers that have been tried on this person for long, and have foretold nothing, deserve less trust.
        tried = len(strength.lessons) / (len(strength.lessons) + 100 * CONVINCED)
        trust = strength.say + (1 - strength.say) * trust * (1 - tried / 2)
    return Estimate(
        _chance(prior.bias + log_odds + extra), trust * float(rhythms.coverage[span, prior.weights != 0].min())
    )


def _chance(log_odds: float) -> float:
    return 0.5 + 0.5 * math.tanh(log_odds / 2)
