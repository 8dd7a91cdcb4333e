"""The loop beside pyRiemann's xDAWN pipeline, on simulated EEG: python -m benchmarks.speed

Ends with status 1 if a limit is missed.
"""

import subprocess
import sys
import time

import numpy as np
from pyriemann.estimation import XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_limits

import heedful
from sims.monitoring import baseline_of
from sims.replay import labelled_trials
from sims.studies.jobs import runs
from sims.studies.plans.study import read_study
from sims.studies.routes.day import morning
from sims.users.brain import STANDARD_CHANNELS
from sims.users.recorder import record
from states.signals.channels import Montage
from states.signals.epoching import Window

RATE_HZ = 256.0
SAMPLES_PER_STIMULUS = 48
ROWS = ("AF", "F", "FC", "C", "CP", "P", "PO")
WIDE = ("Oz", *(f"{row}{place}" for row in ROWS for place in "z12345678"))


class ToTheEnd(heedful.BestRate):
    """The default rule's work at every stimulus. Stopping early would leave the later ones merely scored."""

    def decide(self, progress):
        super().decide(progress)
        return heedful.Verdict.CONTINUE


def best_s(job, repeats=5):
    times_s = []
    for _ in range(repeats):
        start_s = time.perf_counter()
        job()
        times_s.append(time.perf_counter() - start_s)
    return min(times_s)


def per_stimulus_s(run):
    model, trials = heedful.calibrate([run]), labelled_trials(run, Window())
    baseline = baseline_of(run)
    epochs, targets = (np.concatenate([getattr(t, name) for t in trials]) for name in ("epochs_uv", "is_target"))
    peer = make_pipeline(XdawnCovariances(4, estimator="oas"), TangentSpace(), LogisticRegression()).fit(
        epochs, targets
    )
    # One chunk for each stimulus, as in a live session. The filtering between letters is charged too.
    ours_s = best_s(
        lambda: heedful.replay(run, model, ToTheEnd(), baseline=baseline, chunk_samples=SAMPLES_PER_STIMULUS)
    )
    peer_s = best_s(lambda: [peer.decision_function(epoch[None]) for epoch in epochs])
    return ours_s / len(epochs), peer_s / len(epochs)


if __name__ == "__main__":
    narrow, wide = (record("BRAINPOWER", 15, montage=Montage(c, RATE_HZ)) for c in (STANDARD_CHANNELS, WIDE))
    ours_s, peer_s = per_stimulus_s(narrow)
    help_s = best_s(
        lambda: subprocess.run([sys.executable, "-m", "heedful", "--help"], check=True, capture_output=True)
    )
    rows = [
        ("The whole loop per stimulus, against xDAWN's scoring alone", ours_s * 1e3, peer_s * 1e3, "ms"),
        ("Calibration on 1,800 stimuli, 8 channels", best_s(lambda: heedful.calibrate([narrow]), 3), 2.0, "s"),
        ("Calibration on 1,800 stimuli, 64 channels", best_s(lambda: heedful.calibrate([wide]), 3), 10.0, "s"),
        ("`heedful --help`", help_s, 0.5, "s"),
    ]
    print("| | Measured | Limit |\n|---|---|---|")
    for name, value, limit, unit in rows:
        print(f"| {name} | {value:.2f} {unit} | {limit:.2f} {unit} |")
    study = read_study("ablation", [], cohort={"users": 1, "response": 2.1}, scenario={"minutes": 60})
    (_, _, day, _), arm = next(runs(study, {})), study.arms[0]
    morning(day.traits, day.head, arm.paradigm, arm.decoder)
    with threadpool_limits(1):
        speed = 3600 / best_s(lambda: day.under(arm), 1)
    print(f"| Simulated time over real time, one core, everything on | {speed:.0f}× | at least 100× |")
    sys.exit(speed < 100 or any(value > limit for _, value, limit, _ in rows))
