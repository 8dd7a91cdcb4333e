"""One selection in progress: its stimuli, its belief, and the question of when to stop."""

from dataclasses import dataclass

import numpy as np

from agent.events import Stimulus
from agent.steps import Select
from policies.order import Group
from policies.stopping import Progress, Verdict
from states.arrays import Bools, Floats
from states.belief import Belief
from states.model import ErpModel, Score
from states.signals.epoching import Epoch
from states.trial import Trial


@dataclass(frozen=True, eq=False)
class Outcome:
    request: Select
    symbol: str | None
    decided_at_s: float
    belief: Belief | None
    epochs: tuple[Epoch, ...]  # those that the decision used
    marks: tuple[Bools, ...]
    interrupted: bool  # the signal stopped

    @property
    def probability(self) -> float:
        if self.belief is None:
            return 0.0
        return self.belief.no_control if self.symbol is None else float(self.belief.symbols.max())

    def trial(self, target: str) -> Trial:
        return Trial(
            np.stack([epoch.uv for epoch in self.epochs]),
            np.array([epoch.onset_s for epoch in self.epochs]),
            np.array(self.marks),
            self.request.symbols.index(target),
            self.request.per_sequence,
        )


class Selection:
    def __init__(self, number: int, request: Select, model: ErpModel | None, start_s: float) -> None:
        self.number = number
        self.request = request
        self._model = model
        self._next_s = start_s
        self._next: Stimulus | None = None
        self._masks: dict[Group, Bools] = {}
        self._marks: list[Bools] = []
        self._shares: list[float] = []
        self._epochs: list[Epoch] = []
        self._belief = None
        if model is not None and request.rule is not None:
            prior: Floats = np.ones(len(request.symbols)) if request.prior is None else request.prior
            self._belief = Belief(model.evidence, prior, request.expectation)

    @property
    def due_s(self) -> float:
        """When the next stimulus should begin."""
        return self._next_s if self.request.order is not None and len(self._marks) < self.request.limit else np.inf

    def upcoming(self) -> Stimulus:
        if self._next is None:
            assert self.request.order is not None
            self._next = Stimulus(self.number, next(self.request.order), self.request.timing.on_s)
        return self._next

    def shown(self, symbols: Group, onset_s: float) -> None:
        if (mask := self._masks.get(symbols)) is None:
            mask = self._masks[symbols] = np.array([symbol in symbols for symbol in self.request.symbols])
        self._marks.append(mask)
        self._shares.append(len(symbols) / len(mask) + (self._shares[-1] if self._shares else 0.0))
        if self._belief is not None:
            self._belief.show(onset_s, mask)
        self._next, self._next_s = None, onset_s + self.request.timing.soa_s

    def observe(self, epoch: Epoch, score: Score | None) -> Outcome | None:
        """Take in the next epoch, and return the outcome if that ends the selection."""
        self._epochs.append(epoch)
        request, belief, count = self.request, self._belief, len(self._epochs)
        final = count >= request.limit
        if belief is None or score is None or request.rule is None or self._model is None:
            return self.end(None, epoch.whole_at_s) if final else None
        belief.observe(score.value, score.reliability)
        verdict = request.rule.decide(
            Progress(
                given_control=belief.given_control,
                no_control=belief.no_control,
                stimuli=count,
                per_sequence=request.per_sequence,
                final=final,
                elapsed_s=epoch.whole_at_s - self._epochs[0].onset_s,
                soa_s=request.timing.soa_s,
                overhead_s=request.timing.gap_s + self._model.window.end_s,
                marked=self._shares[count - 1] / count,
                calibration=self._model.summary,
            )
        )
        if verdict is Verdict.CONTINUE and not final:
            return None
        # Whatever the rule says, a symbol needs some EEG behind it.
        chosen = verdict is Verdict.SELECT and belief.informative > 0
        return self.end(request.symbols[belief.given_control.argmax()] if chosen else None, epoch.whole_at_s)

    def end(self, symbol: str | None, at_s: float, interrupted: bool = False) -> Outcome:
        epochs = tuple(self._epochs)
        return Outcome(self.request, symbol, at_s, self._belief, epochs, tuple(self._marks[: len(epochs)]), interrupted)
