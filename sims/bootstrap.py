"""Intervals over people."""

from functools import lru_cache

import numpy as np

from states.arrays import Floats

RESAMPLES = 4000
LEAST_PEOPLE = 3

Interval = tuple[float, float] | None


@lru_cache(maxsize=4)
def draws(people: int) -> Floats:
    """How often each person is drawn. The first row is the sample itself, and the same rows keep arms paired."""
    picks = np.random.default_rng(0).integers(people, size=(RESAMPLES, people))
    return np.array([np.ones(people), *(np.bincount(row, minlength=people) for row in picks)])


def estimate(values: Floats, people: int) -> tuple[float | None, Interval]:
    """From a value for each row of `draws`: the sample's own, and the middle 95% of them all."""
    if not np.isfinite(values[0]):
        return None, None
    low, high = np.quantile(values[np.isfinite(values)], [0.025, 0.975]).tolist()
    return float(values[0]), (low, high) if people >= LEAST_PEOPLE else None


def mean_of(values: list[float]) -> tuple[float | None, Interval]:
    """
    >>> mean_of([1.0, 2.0]), mean_of([1.0, 2.0, 3.0])
    ((1.5, None), (2.0, (1.0, 3.0)))
    """
    return estimate((draws(len(values)) * np.array(values)).mean(axis=1), len(values)) if values else (None, None)
