"""Ask for a symbol, in whichever way the paradigm has."""

from collections.abc import Callable
from dataclasses import replace

from agent.events import Acted, Cue
from agent.paradigms import stepping
from agent.paradigms.paradigm import Grid
from agent.programs.selecting import flashing, stepwise
from agent.programs.selecting.learning import adapt
from agent.programs.signal import ensure_signal
from agent.selection import Outcome
from agent.session import Session
from agent.steps import Program, Select
from agent.symbols import label
from agent.view import View
from agent.writing.pages import Offer
from policies.sequences import Plan, plan
from policies.stopping import StoppingRule
from states.erp.trial import Trial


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


def pick(
    session: Session, offer: Offer, how: Plan, view: View, write: Callable[[str], None], hurried: bool = False
) -> Program[Outcome]:
    """`view` has the mark that stands until the stimuli begin. When `hurried`, no fit may delay them."""
    if session.paradigm.steps is None:
        yield view
    if not hurried:
        yield from adapt(session)
    way = flashing.choose_at_once if session.paradigm.steps is None else stepwise.choose_in_steps
    return (yield from way(session, offer, how, view, write))


def cued(session: Session, symbol: str, progress: float) -> Program[list[Trial]]:
    """Cue a symbol and gather the epochs of each of its steps, starting again if the signal stops."""
    paradigm, words = session.paradigm, session.settings.writing.suggestions and session.paradigm.first_column
    view = View(f"Count the flashes of “{label(symbol)}”.", grid=paradigm.grid, progress=progress, word_column=words)
    way = flashing.copy_at_once if paradigm.steps is None else stepwise.copy_in_steps
    while True:
        yield from ensure_signal(session)
        yield Cue(symbol)
        if (trials := (yield from way(session, symbol, view))) is not None:
            return trials


def from_row(session: Session, row: Grid, seconds: float, rule: StoppingRule | None, pace: float) -> Select:
    """One symbol at a time, for up to `seconds`."""
    limit = max(1, round(seconds / (pace * session.paradigm.timing.soa_s)))
    if (steps := session.paradigm.steps) is None:
        return flashing.one_by_one(session, row, limit, rule, pace)
    options = stepping.row_options(row, steps)
    return replace(
        stepwise.request_for(session, options, max(limit, len(options)), rule, pace), not_before_s=session.now_s
    )
