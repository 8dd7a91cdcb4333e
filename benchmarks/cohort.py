"""The virtual cohort beside Käthner's people: python -m benchmarks.cohort"""

from dataclasses import replace

import numpy as np
from joblib import Parallel, delayed

import heedful
from agent.paradigm import Timing
from benchmarks.pairs import flash_auc
from policies.settings import PLAIN
from sims.users.cohort import cohort
from sims.users.recorder import record
from sims.users.traits import Doing, Episode
from states.mind.spectra import FREQUENCIES_HZ, Spectra

PEOPLE, SEEDS = 20, (0, 1)
TIMING = Timing(0.0625, 0.1875, 3.0)
LETTER_S, BLOCK_LETTERS, LOUD_LETTERS = 14.25, 25, 20
SCREENING = "BRAINPOWER" * 3  # ten letters of 15 sequences, as thirty of five
# His session took 101 minutes, of which the blocks fill 59. Here the breaks are blank selections, which tire alike.
BREAK_LETTERS = 19
LOADS = [{"M": Doing.MEDIUM_LOAD, "H": Doing.HIGH_LOAD}[c] for c in "MHHMMHMHMH"]
PUBLISHED = {
    "Medium, all blocks": 80.0, "High, all blocks": 65.4, "Medium, first": 88.5, "Medium, last": 75.8,
    "High, first": 66.3, "High, last": 58.3, "Silent end of each block": 78.4,
}  # fmt: skip


def letters(count, rng):
    return "".join(rng.choice(list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"), count))


def summed(selection, scores):
    """As published: the symbol whose scores sum highest."""
    return max(
        selection.symbols, key=lambda symbol: sum(scores[s.row] for s in selection.stimuli if symbol in s.symbols)
    )


def log_power(recording, channel, band_hz, spans_s):
    spectra, values = Spectra(recording.montage), []
    spectra.feed(recording.times_s, recording.uv)
    inside = (band_hz[0] <= FREQUENCIES_HZ) & (band_hz[1] >= FREQUENCIES_HZ)
    while spectrum := spectra.pop(np.inf):
        values.append(
            (spectrum.time_s, np.log(spectrum.power[recording.montage.channels.index(channel), inside].mean()))
        )
    times_s, logs = np.array(values).T
    return [np.median(logs[(times_s > start_s) & (times_s < end_s)]) for start_s, end_s in spans_s]


def kaethner(traits, seed):
    rng = np.random.default_rng(seed)
    firsts = len(SCREENING) + (BLOCK_LETTERS + BREAK_LETTERS) * np.arange(len(LOADS))
    loud_s = [(first * LETTER_S, (first + LOUD_LETTERS) * LETTER_S) for first in firsts]
    text = SCREENING + ("_" * BREAK_LETTERS).join(letters(BLOCK_LETTERS, rng) for _ in LOADS)
    episodes = tuple(Episode(load, *span) for load, span in zip(LOADS, loud_s, strict=True))
    whole = record(text, 5, traits=traits, seed=seed, timing=TIMING, episodes=episodes)
    model = heedful.calibrate([replace(whole, selections=whole.selections[: len(SCREENING)])], heedful.SWLDA())
    blocks = tuple(s for first in firsts for s in whole.selections[first : first + BLOCK_LETTERS])
    flat = heedful.replay(replace(whole, selections=blocks), model, heedful.FixedCount(1), settings=PLAIN).scores
    scores = dict(zip((s.row for selection in blocks for s in selection.stimuli), flat, strict=True))
    right = np.array([summed(selection, scores) == selection.target for selection in blocks]).reshape(len(LOADS), -1)
    spans_s = [(0, len(SCREENING) * LETTER_S), *loud_s]
    return right, log_power(whole, "Pz", (8, 12), spans_s), log_power(whole, "Fz", (4, 7), spans_s)


def fresh_auc(traits, seed):
    whole = record(letters(40, np.random.default_rng(seed)), 10, traits=traits, seed=seed)
    test = replace(whole, selections=whole.selections[1::2])
    model = heedful.calibrate([replace(whole, selections=whole.selections[::2])])
    rows = [s.row for selection in test.selections for s in selection.stimuli]
    result = heedful.replay(test, model, settings=PLAIN)
    return flash_auc([test], [replace(result, scores=dict(zip(rows, result.scores, strict=True)))])


def drift_loss(traits, seed):
    """Points lost at five sequences, an hour after calibration, against the same user without drift."""
    text, accuracies = SCREENING + "_" * 225 + letters(40, np.random.default_rng(seed)), []
    for drift in (0.0, 1.0):
        whole = record(text, 5, traits=replace(traits, drift=drift), seed=seed, timing=TIMING)
        model = heedful.calibrate([replace(whole, selections=whole.selections[: len(SCREENING)])])
        result = heedful.replay(
            replace(whole, selections=whole.selections[-40:]), model, heedful.FixedCount(5), settings=PLAIN
        )
        accuracies.append(result.measures.accuracy)
    return 100 * (accuracies[0] - accuracies[1])


def over_cohort(job, seeds=SEEDS):
    users = [(traits, 1000 * seed + i) for seed in seeds for i, traits in enumerate(cohort(PEOPLE, seed))]
    return Parallel(-1)(delayed(job)(*user) for user in users)


def report_kaethner():
    right, alpha, theta = map(np.array, zip(*over_cohort(kaethner), strict=True))
    loud, high = right[:, :, :LOUD_LETTERS].mean(axis=2), np.array([load is Doing.HIGH_LOAD for load in LOADS])
    ours = [loud[:, ~high].mean(1), loud[:, high].mean(1), *loud[:, [0, -2, 1, -1]].T, right[:, :, -4:].mean((1, 2))]
    print("| Condition | Käthner | Virtual (SD) |\n|---|---|---|")
    for (name, published), values in zip(PUBLISHED.items(), ours, strict=True):
        print(f"| {name} | {published} | {100 * values.mean():.1f} ({100 * values.std():.1f}) |")
    blocks = np.tile(np.arange(len(LOADS)), len(alpha))
    print(f"\nAlpha against time: R² {np.corrcoef(blocks, alpha[:, 1:].ravel())[0, 1] ** 2:.3f} (his 0.024)")
    print(f"Log theta, under load over calibration: {(theta[:, 1:].mean(1) - theta[:, 0]).mean():+.3f}")
    for name, logs in (("alpha", alpha[:, 1:]), ("theta", theta[:, 1:])):
        print(f"Log {name}, high load over medium: {(logs[:, high] - logs[:, ~high]).mean():+.3f}")


if __name__ == "__main__":
    report_kaethner()
    areas = np.reshape(over_cohort(fresh_auc), (len(SEEDS), PEOPLE)).mean(axis=0)
    print(f"Single-flash AUC: {areas.min():.3f} to {areas.max():.3f}, median {np.median(areas):.3f}")
    print(f"Lost to drift on a fixed model: {np.mean(over_cohort(drift_loss, SEEDS[:1])):.1f} points")
