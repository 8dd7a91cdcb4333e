"""Bring a live stream's chunks onto our clock and into microvolts."""

import numpy as np

from states.arrays import Floats
from states.signals.timestamps import TimestampSmoother
from states.signals.units import scale_to_microvolts

EARLY_S = 0.25  # a sample cannot come from the future, so beyond this the clocks differ
LATE_S = 1.0
LATE_FOR_S = 1.0  # a backlog catches up within this; a wrong clock does not
UNIT_CHECK_S = 2.0
UNIT_VOTES = 3  # checks in a row that must agree, so that a transient does not change the unit


class ClockAligner:
    """Trusts the stream's stamps while they agree with the time of arrival, and otherwise anchors them to it."""

    def __init__(self, rate_hz: float) -> None:
        self._smoother = TimestampSmoother(rate_hz)
        self._shift_s = 0.0
        self._late_since_s = -np.inf

    def align(self, stamps_s: Floats, arrived_s: float) -> Floats | None:
        """The chunk's times, or None while it is unclear whether the chunk is late or its clock is wrong."""
        own_age_s = arrived_s - float(stamps_s[-1])
        age_s = own_age_s - self._shift_s
        if -EARLY_S <= own_age_s <= LATE_S:
            self._shift_s = 0.0
        elif age_s > LATE_S:
            self._late_since_s = min(self._late_since_s, arrived_s)
            if arrived_s - self._late_since_s < LATE_FOR_S:
                return None
            self._shift_s = own_age_s
        elif age_s < 0:
            self._shift_s = own_age_s
        self._late_since_s = np.inf
        return self._smoother.smooth(stamps_s + self._shift_s)


class UnitTracker:
    """Keeps checking the unit, since the first seconds may be a start-up transient, or the cap may not be on yet."""

    def __init__(self, rate_hz: float, declared: float | None, first: Floats) -> None:
        self._rate_hz, self._declared = rate_hz, declared
        self._recent: list[Floats] = []
        self._count = 0
        self._votes: list[float] = []
        self.factor = scale_to_microvolts(first, rate_hz, declared)

    def convert(self, samples: Floats) -> Floats:
        self._recent.append(samples)
        self._count += len(samples)
        if self._count >= UNIT_CHECK_S * self._rate_hz:
            recent, self._recent, self._count = np.concatenate(self._recent), [], 0
            if (recent != recent[0]).any():  # a dead signal says nothing of its unit
                vote = scale_to_microvolts(recent, self._rate_hz, self._declared)
                self._votes = [*self._votes, vote][-UNIT_VOTES:]
                if self._votes.count(vote) == UNIT_VOTES:
                    self.factor = vote
        return samples * self.factor
