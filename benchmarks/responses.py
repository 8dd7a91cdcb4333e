"""What the virtual users take from real recordings: python -m benchmarks.responses [DATA]"""

from itertools import pairwise

import numpy as np

import heedful
from benchmarks.pairs import pairs
from policies.settings import PLAIN


def sized_selections():
    """Each attended selection, with scores on a scale where its recording's non-targets are 0 and its targets 1."""
    for pair in pairs():
        model = heedful.calibrate(pair.calibration)
        for test in pair.tests:
            scores = np.array(heedful.replay(test, model, settings=PLAIN).scores)
            attended = [s for s in test.selections if s.target in s.symbols]
            rows = [np.array([s.row for s in each.stimuli]) for each in attended]
            hits = [np.array([each.target in s.symbols for s in each.stimuli]) for each in attended]
            values, targets = scores[np.concatenate(rows)], np.concatenate(hits)
            low, high = values[~targets].mean(), values[targets].mean()
            yield from ((s, (scores[r] - low) / (high - low), h) for s, r, h in zip(attended, rows, hits, strict=True))


if __name__ == "__main__":
    repeats, products, beside = [], [], []
    for selection, sizes, hits in sized_selections():
        onsets_s = np.array([s.onset_s for s in selection.stimuli])[hits]
        repeats += zip(np.diff(onsets_s), sizes[hits][1:], strict=True)
        apart_s = onsets_s[:, None] - onsets_s
        products += list(np.outer(sizes[hits] - 1, sizes[hits] - 1)[(apart_s > 0.6) & (apart_s < 8)])
        near = {a if b == selection.target else b for a, b in selection.neighbours if selection.target in (a, b)}
        if near:
            others = [s for s in selection.stimuli if selection.target not in s.symbols]
            beside += zip((not near.isdisjoint(s.symbols) for s in others), sizes[~hits], strict=True)
    repeats, beside = np.array(repeats), np.array(beside)
    for low, high in pairwise((0, 0.2, 0.6, 1.1, 2, 9)):
        inside = repeats[(repeats[:, 0] > low) & (repeats[:, 0] <= high), 1]
        print(f"A target {low} to {high} s after the last: {inside.mean():.2f} ({len(inside)} flashes)")
    print(
        f"A flash beside the target: {beside[beside[:, 0] == 1, 1].mean() - beside[beside[:, 0] == 0, 1].mean():+.2f}"
    )
    print(f"SD of the strength that lasts for seconds: {np.sqrt(np.mean(products)):.2f}")
