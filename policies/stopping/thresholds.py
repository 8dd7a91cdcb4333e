"""Rules that stop on confidence. They suppose that the user attends, so they always type in the end."""

from dataclasses import dataclass

from policies.stopping.rule import Progress, Verdict, check_range


@dataclass(frozen=True)
class PosteriorThreshold:
    probability: float = 0.95

    def __post_init__(self) -> None:
        check_range(self, "probability", 0, 1)

    def decide(self, progress: Progress) -> Verdict:
        return Verdict.SELECT if progress.best >= self.probability or progress.final else Verdict.CONTINUE


@dataclass(frozen=True)
class Margin:
    """Stops once the likeliest symbol leads the next by this much probability."""

    lead: float = 0.9

    def __post_init__(self) -> None:
        check_range(self, "lead", 0, 1)

    def decide(self, progress: Progress) -> Verdict:
        return Verdict.SELECT if progress.best - progress.second >= self.lead or progress.final else Verdict.CONTINUE
