"""Requests for a selection from a grid."""

from dataclasses import replace

from agent.events import Acted
from agent.paradigm import Grid
from agent.session import Session
from agent.steps import Program, Select
from policies.order import Listed, neighbours, order_named, shuffled
from policies.sequences import Plan, plan
from policies.stopping import StoppingRule


def planned(session: Session, last_reason: str) -> Program[Plan]:
    """How many stimuli the next selection may have, and how fast."""
    assert session.model is not None
    person, most = session.person, max(session.paradigm.max_sequences, getattr(session.rule, "sequences", 0))
    separation, undecided = session.model.evidence.separation, session.care.undecided
    result = plan(session.settings.sequences, most, separation, person.expect(), person.state.workload, undecided)
    action = "slow down" if result.pace > 1 else "flash longer"
    if "sequences" in session.settings.research.log_only:
        if result.reason:
            yield Acted(f"would {action}", result.reason, quiet=True)
        return Plan(0, most, 1.0, "")
    if result.reason not in ("", last_reason):
        yield Acted(action, result.reason)
    return result


def as_planned(session: Session, grid: Grid, sequences: Plan) -> Select:
    request = from_grid(session, grid, sequences.most, session.rule, sequences.pace)
    return replace(request, least=sequences.least * request.per_sequence, expectation=session.person.expect())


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
