"""What a decoder's scores mean, learnt from scores of epochs that the decoder had not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from states.arrays import Bools, Floats

REACH_S = 0.5  # how far a response, and the background, carry over into other stimuli's scores
OVERLAP_RIDGE = 10.0  # in stimuli: both ridges draw what a short calibration cannot show towards independence
CARRY_RIDGE = 50.0
LEAST_SEPARATION = 0.01


@dataclass(frozen=True, eq=False)
class ScoredTrial:
    onsets_s: Floats
    is_target: Bools
    scores: Floats
    reliability: Floats  # 0 for a lost epoch


@dataclass(frozen=True, eq=False)
class EvidenceModel:
    """A standardised score is the sum of the responses to nearby targets, plus noise that remembers its past.

    Epochs overlap, so a target raises or lowers its neighbours' scores too. Treating them as independent would
    count the same evidence twice and blame the wrong stimulus.
    """

    centre: float  # the score where no target is near
    spread: float  # the SD of the noise
    lags_s: Floats  # evenly spaced about 0, from a target to the stimulus that is scored
    response: Floats  # what a target adds at each lag, in SD; 0 at both ends
    carry: Floats  # the share of an earlier score's noise that recurs, at each lag
    fresh: float  # the SD of the noise that does not

    @property
    def separation(self) -> float:
        """d': how many SD a target's score lies above the others."""
        return float(self.response[len(self.response) // 2])

    @classmethod
    def fit(cls, trials: Sequence[ScoredTrial]) -> "EvidenceModel":
        steps_s = np.concatenate([np.diff(trial.onsets_s) for trial in trials])
        soa_s = max(float(np.median(steps_s)) if len(steps_s) else np.inf, REACH_S / 16)
        reach = int(REACH_S / soa_s)
        lags_s = min(soa_s, REACH_S) * np.arange(-reach - 1, reach + 2)
        reliability = np.concatenate([trial.reliability for trial in trials])
        seen, root = reliability > 0, np.sqrt(reliability)
        values = np.concatenate([trial.scores for trial in trials]) / np.where(seen, root, np.inf)

        nearby = np.vstack([_by_lag(trial.onsets_s, trial.is_target.astype(float), lags_s) for trial in trials])
        design = np.column_stack([np.ones(len(values)), nearby]) * root[:, None]
        ridge = np.full(design.shape[1], OVERLAP_RIDGE)
        ridge[[0, 1 + reach]] = 1e-6
        weights = np.linalg.solve(design.T @ design + np.diag(ridge), design.T @ values)
        noise = values - design @ weights
        spread = max(float(noise[seen].std()), 1e-9)
        noise /= spread

        pieces = np.split(noise, np.cumsum([len(trial.scores) for trial in trials])[:-1])
        earlier = np.vstack(
            [_by_lag(t.onsets_s, p, lags_s)[:, reach + 1 :] for t, p in zip(trials, pieces, strict=True)]
        )[seen]
        carry = np.linalg.solve(earlier.T @ earlier + CARRY_RIDGE * np.eye(reach), earlier.T @ noise[seen])
        response = np.pad(weights[1:] / spread, 1)
        if response[reach + 1] < LEAST_SEPARATION:
            response = np.where(lags_s == 0, LEAST_SEPARATION, 0.0)
        fresh = max(float(np.std(noise[seen] - earlier @ carry)), 0.1)
        return cls(float(weights[0]), spread, lags_s, response, np.pad(carry, (reach + 2, 1)), fresh)


def _by_lag(onsets_s: Floats, values: Floats, lags_s: Floats) -> Floats:
    """For each stimulus, the values of those around it, shared out between the two nearest inner lags."""
    count, step_s = len(onsets_s), lags_s[1] - lags_s[0]
    result = np.zeros((count, len(lags_s) - 2))
    widest = int((onsets_s.searchsorted(onsets_s + lags_s[-1]) - np.arange(count)).max())
    for shift in range(-widest + 1, widest):
        rows = np.arange(max(0, shift), min(count, count + shift))
        apart_s = onsets_s[rows] - onsets_s[rows - shift]
        shares = np.maximum(0.0, 1 - np.abs(apart_s[:, None] - lags_s[1:-1]) / step_s)
        result[rows] += shares * values[rows - shift, None]
    return result
