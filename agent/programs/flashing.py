"""Requests for a selection from a grid."""

from dataclasses import replace

from agent.paradigm import Grid
from agent.session import Session
from agent.steps import Select
from policies.order import Listed, neighbours, order_named, shuffled
from policies.stopping import StoppingRule


def from_grid(session: Session, grid: Grid, sequences: int, rule: StoppingRule | None, pace: float = 1.0) -> Select:
    """Without a rule there is no belief to follow, and the checkerboard stands in for the informative order."""
    name = session.settings.sequences.order
    order = order_named("checkerboard" if rule is None and name == "informative" else name, grid.rows, session.rng)
    per_sequence = len(grid.rows) + len(grid.columns)
    return _paced(
        Select(grid.symbols, per_sequence, sequences * per_sequence, session.paradigm.timing, order, rule), grid, pace
    )


def from_row(session: Session, row: Grid, seconds: float, rule: StoppingRule, pace: float = 1.0) -> Select:
    """One symbol at a time, for up to `seconds`."""
    order = Listed(shuffled([[(symbol,) for symbol in row.symbols]], session.rng))
    limit = max(1, round(seconds / (pace * session.paradigm.timing.soa_s)))
    return _paced(Select(row.symbols, len(row.symbols), limit, session.paradigm.timing, order, rule), row, pace)


def _paced(request: Select, grid: Grid, pace: float) -> Select:
    timing = replace(request.timing, soa_s=pace * request.timing.soa_s)
    return replace(request, timing=timing, neighbours=tuple(neighbours(grid.rows)))
