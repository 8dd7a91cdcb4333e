import numpy as np
import pytest

from sims.replay import labelled_trials
from states.signals.epoching import Window
from states.signals.quality import Fault, Mender, lasting_faults


@pytest.fixture(scope="module")
def epochs(calibration):
    return np.concatenate([trial.epochs_uv for trial in labelled_trials(calibration, Window())])


def test_each_lasting_fault_is_named(epochs):
    faulty = epochs * np.array([1, 0, 1, 30, 1, np.nan, 1, 1])[:, None]
    assert lasting_faults(faulty) == [None, Fault.FLAT, None, Fault.NOISY, None, Fault.MISSING, None, None]


@pytest.mark.parametrize("factor", [0.0, np.nan, 50.0, -2.0])
def test_a_broken_electrode_is_filled_in_from_the_others(epochs, factor):
    mender, faulty = Mender.fit(epochs), epochs[200:300].copy()
    faulty[:, 3] *= factor
    mended, broken = map(np.array, zip(*map(mender.mend, faulty), strict=True))
    assert broken[:, 3].mean() > 0.95
    assert np.corrcoef(mended[:, 3].ravel(), epochs[200:300, 3].ravel())[0, 1] > 0.8


def test_clean_epochs_are_left_alone_and_ruined_ones_dropped(epochs):
    mender = Mender.fit(epochs)
    assert np.mean([mender.mend(epoch)[1].any() for epoch in epochs]) < 0.02
    assert [mender.mend(epochs[50] * factor)[0] for factor in (0.0, np.nan, 1000.0)] == [None] * 3
