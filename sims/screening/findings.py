"""What each finished trial shows."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.stats import rankdata

from agent.journal.record import Record
from agent.storage import documents
from agent.storage.model_file import read_model
from sims.screening.outlook import Outlook, outlook_of
from sims.screening.sitting import DONE, MODEL, Done
from sims.screening.trials import Trial
from states.arrays import Floats
from states.erp.fitting import fit_and_score
from states.erp.model import arranged
from states.mind.baseline import Baseline
from states.mind.spectra import Spectra

ARTEFACT_UV = 100.0


@dataclass(frozen=True, eq=False)
class Finding:
    trial: Trial
    day: str
    outlook: Outlook
    auc: float
    faults: tuple[str, ...]
    channels: tuple[str, ...]
    offsets_s: Floats
    means_uv: Floats  # (target or other, channels, times)
    aucs: Floats  # (channels, times): the chance that a target's voltage is the higher


@dataclass(frozen=True, eq=False)
class Rest:
    day: str
    channels: tuple[str, ...]
    power: Floats  # (channels, frequencies)
    alpha_hz: float | None


def finding_of(folder: Path, trial: Trial) -> Finding:
    day, model = documents.read(folder / trial.name / DONE, Done).day, read_model(folder / trial.name / MODEL)
    examples = model.examples
    _, scored = fit_and_score(examples.trials, examples.channels, model.window, model.decoder)
    epochs = arranged(np.concatenate([each.epochs_uv for each in examples.trials]), examples.channels, model.channels)
    (epochs, usable), targets = model.mender.mend_all(epochs), np.concatenate([t.is_target for t in examples.trials])
    peaks = np.abs(epochs).max(axis=(1, 2))
    clean = usable & (peaks <= max(ARTEFACT_UV, float(np.quantile(peaks, 0.8))))
    epochs, targets, offsets_s = epochs[clean], targets[clean], model.window.offsets_s
    epochs -= epochs[:, :, offsets_s <= 0].mean(axis=2, keepdims=True)
    aucs = (rankdata(epochs, axis=0)[targets].mean(axis=0) - (targets.sum() + 1) / 2) / (~targets).sum()
    means_uv = np.array([epochs[targets].mean(axis=0), epochs[~targets].mean(axis=0)])
    faults = tuple(f"Electrode {name} {fault}." for name, fault in model.summary.faults)
    return Finding(
        trial, day, outlook_of(trial, scored), model.summary.auc, faults, model.channels, offsets_s, means_uv, aucs
    )


def rest_of(folder: Path) -> Rest | None:
    done = documents.read(folder / DONE, Done)
    record = Record(folder / done.session)
    spectra, windows = Spectra(record.opening.montage), []
    for times_s, uv in record.eeg():
        spectra.feed(times_s, uv)
        while (spectrum := spectra.pop(np.inf)) is not None:
            windows.append(spectrum)
    channels = record.opening.montage.channels
    if (baseline := Baseline.fit(windows, channels)) is None:
        return None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a dead electrode gives NaN, as it should
        power = np.nanmedian([window.power for window in windows], axis=0)
    return Rest(done.day, channels, power, baseline.alpha_hz if baseline.regions[1].any() else None)
