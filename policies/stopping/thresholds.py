"""Rules that stop on confidence. They suppose that the user attends, so they always type in the end."""

from dataclasses import dataclass

import numpy as np

from policies.stopping.rule import Progress, Verdict


@dataclass(frozen=True)
class PosteriorThreshold:
    probability: float = 0.95

    def decide(self, progress: Progress) -> Verdict:
        sure = progress.given_control.max() >= self.probability
        return Verdict.SELECT if sure or progress.final else Verdict.CONTINUE


@dataclass(frozen=True)
class Margin:
    """Stops once the likeliest symbol leads the next by this much probability."""

    lead: float = 0.9

    def decide(self, progress: Progress) -> Verdict:
        second, first = np.sort(np.append(progress.given_control, 0.0))[-2:]
        return Verdict.SELECT if first - second >= self.lead or progress.final else Verdict.CONTINUE
