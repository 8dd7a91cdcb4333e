"""A steady virtual user writes for a day, with saving and recording: python -m benchmarks.soak [HOURS]

Ends with status 1 if a limit is missed.
"""

import sys
import time
from collections import Counter

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

import heedful
from agent.events import Decided, Stimulus
from agent.language.sources import packaged
from benchmarks.stage import calibrated, own_home, row, table
from sims.unattended import unattended
from sims.users.recorder import record
from sims.users.traits import Traits
from sims.users.virtual import STANDARD_MONTAGE, VirtualUser

STEADY = Traits(response=2.1, tiring=0.0)


def soak(hours):
    sentences, rng = packaged("everyday.en.txt").splitlines(), np.random.default_rng(0)
    user = VirtualUser(" ".join(rng.choice(sentences, round(200 * hours))), STEADY, 1, sitting=1)
    counts, marks, target, memory = Counter(), [], None, 0
    with own_home() as profile:
        calibrated(profile, STEADY, STANDARD_MONTAGE)
        start_s = time.process_time()
        for now in unattended(profile, user, 3600 * hours):
            for event in now.events:
                counts["stimuli"] += isinstance(event, Stimulus)
                if isinstance(event, Decided) and event.symbol:
                    counts[int(now.live.now_s // 3600), event.symbol == target] += 1
                    memory = max(memory, psutil.Process().memory_info().rss)
            target = user.intent.target
            if now.live.now_s >= 3600 * hours * (1 if marks else 0.1):
                marks.append((memory / 1e6, 1e3 * (time.process_time() - start_s) / counts["stimuli"]))
    right = [100 * counts[h, True] / (counts[h, True] + counts[h, False]) for h in (0, int(hours) - 1)]
    table("", f"{hours / 10:g} hours", f"{hours:g} hours")
    row("Peak memory", *(f"{mark[0]:.0f} MB" for mark in marks))
    row("Processor time per stimulus, the virtual user's included", *(f"{mark[1]:.2f} ms" for mark in marks))
    row("Accuracy in the first hour, and in the last", *(f"{share:.1f}%" for share in right))
    return all(late <= 1.1 * early for early, late in zip(*marks, strict=True)) and right[1] >= right[0] - 3


def replay_grows_linearly():
    model, seconds = heedful.calibrate([record("BRAINPOW", seed=1)]), []
    for times in (1, 10):
        run = record("THEQUICKBROWNFOXJUMPSOVERTHELAZYDOG" * times, 5, seed=1, sitting=1)
        start_s = time.process_time()
        heedful.replay(run, model)
        seconds.append(time.process_time() - start_s)
    row("Replay of 35 selections, and of 350", *(f"{s:.2f} s" for s in seconds))
    return seconds[1] <= 12 * seconds[0]


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(not all([soak(float(sys.argv[1]) if sys.argv[1:] else 24.0), replay_grows_linearly()]))
