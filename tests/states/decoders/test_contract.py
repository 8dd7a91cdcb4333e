"""What every decoder promises."""

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from states.decoders import DECODERS, SWLDA
from states.erp.fitting import auc

each = pytest.mark.parametrize("kind", DECODERS.values(), ids=DECODERS)


def sample(count=480, channels=4, times=26, seed=0):
    rng = np.random.default_rng(seed)
    X, y = rng.normal(size=(count, channels, times)) + rng.normal(size=(count, 1, times)), np.arange(count) % 6 == 0
    X[y] += np.outer(np.linspace(1.6, 0.4, channels), np.exp(-((np.linspace(-4, 4, times)) ** 2) / 2)) * 1.5
    return X, y


def held_out_auc(decoder, X, y):
    return auc(y[300:], decoder.fit(X[:300], y[:300]).decision_function(X[300:]))


@each
def test_cross_validates_as_moabb_calls_it(kind):
    X, y = sample(times=206)
    labels = np.where(y, "Target", "NonTarget")
    assert cross_val_score(make_pipeline(kind()), X * 1e-6, labels, cv=3, scoring="roc_auc").min() > 0.9


@each
def test_predictions_agree_with_each_other_and_change_nothing(kind):
    X, y = sample()
    before = X.copy()
    decoder = kind().fit(X, y)
    scores = decoder.decision_function(X)
    np.testing.assert_array_equal(decoder.predict(X), decoder.predict_proba(X)[:, 1] > 0.5)
    np.testing.assert_allclose(decoder.decision_function(X[7:8]), scores[7:8])
    np.testing.assert_allclose(clone(decoder).fit(X, y).decision_function(X), scores)
    np.testing.assert_allclose(kind().restore(decoder.to_arrays()).decision_function(X), scores)
    np.testing.assert_array_equal(X, before)
    assert decoder.score(X, y) > 0.85


@each
@pytest.mark.parametrize(
    "fault", ["flat", "duplicate", "average reference", "one channel", "more features than epochs"]
)
def test_survives_singular_montages(kind, fault):
    X, y = sample(channels={"one channel": 1, "more features than epochs": 16}.get(fault, 5))
    if fault == "flat":
        X[:, 2] = 0
    elif fault == "duplicate":
        X[:, 2] = X[:, 1]
    elif fault == "average reference":
        X -= X.mean(axis=1, keepdims=True)
    assert held_out_auc(kind(), X, y) > 0.72


@each
def test_a_loud_epoch_is_less_reliable(kind):
    X, y = sample()
    decoder = kind().fit(X, y)
    assert decoder.weigh(X[:20] * 30)[1].max() < 0.3 < 0.8 < decoder.weigh(X[:20])[1].min()


@each
def test_wrong_input_is_explained(kind):
    X, y = sample()
    with pytest.raises(NotFittedError):
        kind().predict(X)
    for bad, labels, message in [(X[:, 0], y, "channels, times"), (X, y * 0, "two classes"), (X * np.nan, y, "NaN")]:
        with pytest.raises(ValueError, match=message):
            kind().fit(bad, labels)
    with pytest.raises(ValueError, match="do not match"):
        kind().fit(X, y).predict(X[:, :2])


def test_swlda_takes_the_telling_features_and_no_more_than_allowed():
    X, y = np.random.default_rng(0).normal(size=(900, 6, 20)), np.arange(900) % 6 == 0
    X[y, 2, 7] += 2
    X[y, 4, 11] -= 2
    assert np.flatnonzero(SWLDA(max_features=2).fit(X, y).weights_).tolist() == [47, 91]
    assert np.count_nonzero(SWLDA().fit(X, y).weights_) < 30  # about a tenth of the 118 others enter by chance
