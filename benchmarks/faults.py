"""Real test recordings with faults that calibration never saw: python -m benchmarks.faults [DATA]"""

from dataclasses import replace

import numpy as np

import heedful
from benchmarks.pairs import figures, heading, pairs
from states.signals.positions import position

rng = np.random.default_rng(0)


def at_pz(make):
    def fault(test):
        uv = test.uv.copy()
        uv[:, test.montage.channels.index("Pz")] = make(len(uv))
        return uv

    return fault


def blinks(test):
    """One every three seconds, of 150 µV at the forehead."""
    pattern = [np.exp(-(x**2 + (y - 1.2) ** 2) / 0.5) for x, y in map(position, test.montage.channels)]
    wave = sum(
        np.exp(-(((test.times_s - t) / 0.06) ** 2) / 2)
        for t in rng.uniform(0, test.times_s[-1], int(test.times_s[-1] / 3))
    )
    return test.uv + 150 * np.outer(wave, pattern)


def dropouts(test):
    """A third of a second of NaN every five seconds."""
    return np.where((test.times_s % 5 < 1 / 3)[:, None], np.nan, test.uv)


def hum(test):
    return test.uv + np.outer(np.sin(2 * np.pi * 50 * test.times_s), rng.uniform(100, 500, test.uv.shape[1]))


FAULTS = {
    "None": lambda test: test.uv,
    "Pz flat": at_pz(np.zeros),
    "Pz replaced by noise of 500 µV": at_pz(lambda count: rng.normal(0, 500, count)),
    "Pz replaced by noise of 30 µV": at_pz(lambda count: rng.normal(0, 30, count)),
    "A blink every 3 s": blinks,
    "NaN for 0.3 s in every 5 s": dropouts,
    "Mains hum of 100 to 500 µV": hum,
}

if __name__ == "__main__":
    models = [heedful.calibrate(pair.calibration) for pair in pairs()]
    heading("Fault")
    for name, fault in FAULTS.items():
        runs = [
            (pair.tests, [heedful.replay(replace(test, uv=fault(test)), model) for test in pair.tests])
            for pair, model in zip(pairs(), models, strict=True)
        ]
        print(f"| {name} |", figures(runs), flush=True)
