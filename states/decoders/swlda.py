"""Stepwise LDA, the decoder of the classic spellers."""

import numpy as np
from scipy import stats

from states.arrays import Bools, Floats
from states.decoders.clipped import LinearDecoder

COLLINEAR = 1e-8  # a feature with less than this share of its variance unexplained adds nothing


class SWLDA(LinearDecoder):
    """Least squares on features that enter at p <= `enter` and leave at p > `leave`, as in Käthner et al. (2014)."""

    def __init__(self, enter: float = 0.10, leave: float = 0.15, max_features: int = 60, max_times: int = 36) -> None:
        super().__init__(max_times)
        self.enter = enter
        self.leave = leave
        self.max_features = max_features

    def _direction(self, epochs: Floats, targets: Bools) -> Floats:
        features = epochs.reshape(len(epochs), -1)
        features, labels = features - features.mean(axis=0), targets - targets.mean()
        squares, products = (features**2).sum(axis=0), features.T @ labels
        chosen: list[int] = []
        gram: Floats = np.empty((0, len(squares)))  # the chosen features against all
        for _ in range(4 * self.max_features):  # the bound stops a cycle of entering and leaving
            inverse = np.linalg.inv(gram[:, chosen])
            weights = inverse @ products[chosen]
            error = max(float(labels @ labels - weights @ products[chosen]), 1e-12)
            freedom = len(labels) - len(chosen) - 1
            losses = weights**2 / np.diag(inverse)
            if chosen and stats.f.sf(losses.min() / (error / freedom), 1, freedom) > self.leave:
                gram = np.delete(gram, losses.argmin(), axis=0)
                del chosen[losses.argmin()]
                continue
            unexplained = squares - (gram * (inverse @ gram)).sum(axis=0)
            gains = (products - weights @ gram) ** 2 / np.where(unexplained > COLLINEAR * squares, unexplained, np.inf)
            gains[chosen] = 0.0
            best = int(gains.argmax())
            if len(chosen) == self.max_features or freedom <= 2:
                break
            if stats.f.sf(gains[best] / max(error - gains[best], 1e-12) * (freedom - 1), 1, freedom - 1) > self.enter:
                break
            chosen.append(best)
            gram = np.vstack([gram, features[:, best] @ features])
        direction = np.zeros(len(squares))
        direction[chosen] = np.linalg.solve(gram[:, chosen], products[chosen])
        return direction
