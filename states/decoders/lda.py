"""Shrinkage LDA on interval means."""

import numpy as np
from scipy import linalg
from sklearn.covariance import ledoit_wolf_shrinkage

from states.arrays import Bools, Floats
from states.decoders.clipped import LinearDecoder

LEAST_SHRINKAGE = 1e-4  # Ledoit and Wolf's estimate can be 0, which a flat channel would make singular


class ShrinkageLDA(LinearDecoder):
    """LDA whose covariance is shrunk towards the identity by Ledoit and Wolf's rule."""

    def _direction(self, epochs: Floats, targets: Bools) -> Floats:
        features = epochs.reshape(len(epochs), -1)
        low, high = features[~targets].mean(axis=0), features[targets].mean(axis=0)
        rows = features - np.where(targets[:, None], high, low)
        count, size = rows.shape
        shrinkage = float(np.clip(ledoit_wolf_shrinkage(rows, assume_centered=True), LEAST_SHRINKAGE, 1.0))
        ridge = shrinkage * (rows**2).mean() + 1e-12
        rows *= np.sqrt((1 - shrinkage) / count)
        if size <= count:
            return np.asarray(linalg.solve(rows.T @ rows + ridge * np.eye(size), high - low, assume_a="pos"))
        # With more features than epochs, Woodbury's identity solves the smaller system.
        inner = linalg.solve(rows @ rows.T + ridge * np.eye(count), rows @ (high - low), assume_a="pos")
        return np.asarray((high - low - rows.T @ inner) / ridge)
