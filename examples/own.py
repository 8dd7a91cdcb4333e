"""A stopping rule and a policy of your own. Name one as in `--stopping examples/own.py:Impatient`."""

from dataclasses import dataclass

from heedful import Action, Advice, Progress, Situation, Verdict


@dataclass
class Impatient:
    """Asks for less certainty with every second."""

    slope: float = 0.01

    def decide(self, progress: Progress) -> Verdict:
        if progress.no_control < 0.02 and progress.best > 0.99 - self.slope * progress.elapsed_s:
            return Verdict.SELECT
        return Verdict.ABSTAIN if progress.no_control > 0.99 else Verdict.CONTINUE


@dataclass
class Strikes:
    """Pauses after so many selections in a row that nobody seemed to attend."""

    strikes: int = 2
    missed: int = 0

    def advise(self, situation: Situation) -> Advice | None:
        self.missed = self.missed + 1 if situation.no_control > 0.9 else 0
        if self.missed < self.strikes:
            return None
        self.missed = 0
        return Advice(Action.PAUSE, "Too many selections were missed.")
