"""What lasts from one selection to the next, and what every program may use."""

from dataclasses import dataclass

import numpy as np

from agent.paradigm import Grid, Paradigm
from agent.steps import Select
from policies.order import shuffled
from policies.stopping import StoppingRule
from states.decoders import Decoder
from states.model import ErpModel
from states.signals.channels import Montage


@dataclass(eq=False)
class Session:
    paradigm: Paradigm
    montage: Montage
    decoder: Decoder
    rule: StoppingRule
    rng: np.random.Generator
    model: ErpModel | None = None
    text: str = ""

    def flash(self, grid: Grid, sequences: int, rule: StoppingRule | None) -> Select:
        """A selection from a grid, by rows and columns."""
        per_sequence = len(grid.rows) + len(grid.columns)
        order = shuffled([grid.rows, grid.columns], self.rng)
        return Select(grid.symbols, per_sequence, sequences * per_sequence, self.paradigm.timing, order, rule)
