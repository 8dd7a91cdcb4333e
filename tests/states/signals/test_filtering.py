import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from states.signals.filtering import CausalFilter


def gain(hz, rate_hz):
    wave = np.sin(2 * np.pi * hz * np.arange(int(40 * rate_hz)) / rate_hz)[:, None]
    return CausalFilter(rate_hz).apply(wave)[len(wave) // 2 :].std() * 2**0.5


@pytest.mark.parametrize("rate_hz", [100.0, 256.0, 2000.0])
def test_keeps_the_erp_band_and_removes_drift_and_mains(rate_hz):
    assert gain(4, rate_hz) == pytest.approx(1, abs=0.03)
    assert max(gain(50, rate_hz), gain(60, rate_hz) if rate_hz > 120 else 0) < 1e-3
    assert gain(0.05, rate_hz) < 0.02


@given(st.integers(0, 1000), st.lists(st.integers(1, 399), unique=True))
def test_chunks_do_not_matter_even_with_missing_values(seed, cuts):
    rng = np.random.default_rng(seed)
    uv = rng.normal(1000, 10, (400, 3))
    for _ in range(6):
        start = rng.integers(400) * (rng.random() < 0.8)
        uv[start : start + rng.integers(1, 30), rng.integers(3)] = rng.choice([np.nan, np.inf, 1e30])
    chunked = CausalFilter(200.0)
    pieces = [chunked.apply(piece) for piece in np.split(uv, sorted(cuts))]
    np.testing.assert_allclose(np.vstack(pieces), CausalFilter(200.0).apply(uv), atol=1e-9)


def test_a_short_hole_is_bridged_and_a_long_one_is_reported_and_then_forgotten():
    uv = np.random.default_rng(0).normal(size=(1000, 2))
    uv[100:103, 0], uv[300:400, 1] = np.nan, np.nan
    out = CausalFilter(250.0).apply(uv)
    assert np.isfinite(out[:, 0]).all()
    assert np.isnan(out[320:400, 1]).all()
    assert np.isfinite(out[400:, 1]).all()
