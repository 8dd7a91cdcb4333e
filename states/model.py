"""A person's fitted model: which electrodes to use, how to score an epoch, and what the score means."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from states.arrays import Bools, Floats
from states.decoders import Decoder
from states.evidence import EvidenceModel
from states.signals.epoching import Window
from states.signals.quality import Fault, Mender


@dataclass(frozen=True)
class CalibrationSummary:
    """Cross-validated figures, split by selection."""

    selections: int
    targets: int  # usable epochs of target stimuli
    usable: float  # the share of epochs that were not lost
    auc: float
    separation: float
    accuracy_by_sequences: tuple[float, ...]  # of summed scores, after 1, 2, ... sequences
    faults: tuple[tuple[str, Fault], ...]  # electrodes that were left out


@dataclass(frozen=True, eq=False)
class Score:
    value: float  # 0 favours neither target nor non-target
    reliability: float  # 0 for a lost epoch, about 1 for a clean one
    broken: Bools  # by the model's channels


@dataclass(frozen=True, eq=False)
class ErpModel:
    channels: tuple[str, ...]
    window: Window
    mender: Mender
    decoder: Decoder
    evidence: EvidenceModel
    summary: CalibrationSummary

    def score(self, epoch_uv: Floats, channels: Sequence[str]) -> Score:
        """Score an epoch whose rows are `channels`. Their order does not matter, and a few may be absent."""
        mended, broken = self.mender.mend(arranged(epoch_uv, channels, self.channels))
        if mended is None:
            return Score(0.0, 0.0, broken)
        values, reliability = self.decoder.weigh(mended[None])
        return Score(float(values[0]), float(reliability[0]), broken)


def arranged(epochs_uv: Floats, have: Sequence[str], want: Sequence[str]) -> Floats:
    """Epochs of (..., channels, times) with the channels in `want`, and NaN for those that they lack."""
    if have == want:
        return epochs_uv
    rows = {name: row for row, name in enumerate(have)}
    picks = np.array([rows.get(name, -1) for name in want])
    return np.where((picks >= 0)[:, None], epochs_uv[..., picks, :], np.nan)
