"""The default decoder: a matched filter on whitened EEG, robust to artefacts and to a wandering latency."""

import numpy as np

from states.arrays import Bools, Floats, log_sum_exp
from states.decoders.base import Decoder, channel_scales
from states.decoders.whitening import fit_whitener, lagged, trust

DELAYS_SD = np.linspace(-2.0, 2.0, 5)
DELAY_LOG_PRIOR = -(DELAYS_SD**2) / 2 - np.log(np.exp(-(DELAYS_SD**2) / 2).sum())
NOISE_EDGE = 1.2  # a little above the singular values that noise alone would give the average response
LEAST_KEPT = 0.3  # of the strongest component, so that a weak response still gives a direction
AT_ONCE = 256  # epochs to whiten, since their lagged copies are what a fit needs most memory for


class MatchedFilter(Decoder):
    """The log-likelihood ratio of "background plus response" to "background".

    It is LDA with a block-Toeplitz covariance, fitted as a vector autoregression of `order` samples, and with three
    additions. Samples that surprise the autoregression count for less. The average response is shrunk towards low
    rank. The response may come early or late, with an SD of `jitter` samples.

    >>> rng = np.random.default_rng(0)
    >>> X, y = rng.normal(size=(600, 4, 26)), np.arange(600) % 6 == 0
    >>> X[y, :, 12:16] += 1.5
    >>> MatchedFilter().fit(X[:300], y[:300]).score(X[300:], y[300:]) > 0.95
    True
    """

    stored = ("scales_", "whitener_", "power_", "background_", "responses_")

    def __init__(self, order: int = 4, jitter: float = 0.4, max_times: int = 36) -> None:
        super().__init__(max_times)
        self.order = order
        self.jitter = jitter

    def _fit(self, epochs: Floats, targets: Bools) -> None:
        times = epochs.shape[2]
        self.scales_ = channel_scales(np.diff(epochs) if times > 1 else epochs)
        scaled = epochs / self.scales_[:, None]
        energy = (scaled**2).mean(axis=(1, 2)) + 1e-12
        calm = np.minimum(1.0, 2 * np.median(energy) / energy)
        means = np.stack([np.average(scaled[kind], axis=0, weights=calm[kind]) for kind in (~targets, targets)])
        self.whitener_, self.power_ = fit_whitener(scaled - means[targets.astype(int)], min(self.order, times // 4))

        white = self._whiten(scaled)
        weights = self._trust(white - self._whiten(means[:1]))[:, :, None]
        self.background_ = (white * weights)[~targets].sum(axis=0) / weights[~targets].sum(axis=0)
        weighted = (white - self.background_) * weights
        noise = (weighted**2).mean() / weights.mean() ** 2 * (1 / targets.sum() + 1 / (~targets).sum())
        shifts = np.stack([_shift(white.shape[1], delay * self.jitter) for delay in DELAYS_SD])
        weighted, weights = weighted[targets], weights[targets]
        self.responses_ = shifts @ _low_rank(weighted.sum(axis=0) / weights.sum(axis=0), noise)

        # Average once more with each epoch moved back by its likely delay, which sharpens the response.
        by_delay = self._by_delay(weighted, weights[:, :, 0])
        chances = np.exp(by_delay - log_sum_exp(by_delay, axis=1)[:, None])
        aligned = (shifts.transpose(0, 2, 1) @ np.tensordot(chances.T, weighted, axes=1)).sum(axis=0)
        self.responses_ = shifts @ _low_rank(aligned / weights.sum(axis=0), noise)

    def _weigh(self, epochs: Floats) -> tuple[Floats, Floats]:
        white = self._whiten(epochs / self.scales_[:, None]) - self.background_
        weights = self._trust(white)
        scores = log_sum_exp(self._by_delay(white * weights[:, :, None], weights), axis=1)
        # The weights overstate how much an odd epoch loses; on real EEG their root gives the most honest belief.
        return scores, np.sqrt(weights.sum(axis=1) / weights.shape[1])

    def _whiten(self, scaled: Floats) -> Floats:
        order = len(self.whitener_) // scaled.shape[1] - 1
        if len(scaled) > AT_ONCE:
            return np.concatenate([self._whiten(scaled[i : i + AT_ONCE]) for i in range(0, len(scaled), AT_ONCE)])
        return lagged(scaled, order) @ self.whitener_

    def _trust(self, white: Floats) -> Floats:
        """A weight for each sample, from its own surprise and its epoch's in equal parts."""
        power = (white * white).sum(axis=2) / (white.shape[2] * self.power_)
        return trust((power + power.sum(axis=1, keepdims=True) / power.shape[1]) / 2)

    def _by_delay(self, weighted: Floats, weights: Floats) -> Floats:
        match = weighted.reshape(len(weighted), -1) @ self.responses_.reshape(len(DELAYS_SD), -1).T
        energy = weights @ (self.responses_**2).sum(axis=2).T
        result: Floats = match - energy / 2 + DELAY_LOG_PRIOR
        return result


def _shift(length: int, samples: float) -> Floats:
    """The matrix that delays a signal by a fraction of a sample (Lanczos interpolation)."""
    distance = np.arange(length)[:, None] - np.arange(length) - samples
    result: Floats = np.sinc(distance) * np.sinc(distance / 4) * (np.abs(distance) < 4)
    return result


def _low_rank(response: Floats, noise_variance: float) -> Floats:
    left, sizes, right = np.linalg.svd(response, full_matrices=False)
    kept = np.maximum(0.0, 1 - NOISE_EDGE * noise_variance * max(response.shape) / (sizes**2 + 1e-300))
    kept[0] = max(kept[0], LEAST_KEPT)
    result: Floats = (left * sizes * kept) @ right
    return result
