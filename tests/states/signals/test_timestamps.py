import numpy as np
import pytest

from states.signals.timestamps import TimestampSmoother

TRUE_S = 1000 + np.arange(30_000) / 250.2  # the nominal rate is 250


def test_bursts_and_drift_leave_under_three_milliseconds():
    bursty = np.repeat(TRUE_S[7::8] + np.random.default_rng(0).uniform(0, 0.004, len(TRUE_S) // 8), 8)
    assert np.ptp(bursty - TRUE_S) > 0.03
    assert np.abs(TimestampSmoother(250.0).smooth(bursty) - TRUE_S)[500:].max() < 0.003


@pytest.mark.parametrize("jump_s", [0.06, 200_000.0, -200_000.0])
def test_lost_samples_and_jumps_are_followed_at_once(jump_s):
    stamps_s = TRUE_S + jump_s * (TRUE_S > 1050)
    assert np.abs(TimestampSmoother(250.0).smooth(stamps_s) - stamps_s).max() < 0.003


def test_time_moves_forward_through_noise_and_nan():
    stamps_s = TRUE_S + np.random.default_rng(0).normal(0, 0.01, len(TRUE_S))
    stamps_s[100] = np.nan
    assert (np.diff(TimestampSmoother(250.0).smooth(stamps_s)) > 0).all()
