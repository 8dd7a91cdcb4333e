"""Free spelling."""

from agent.events import Decided, Ready
from agent.programs.calibrate import calibrate
from agent.programs.session import Session
from agent.programs.signal import ensure_signal
from agent.selection import Outcome
from agent.steps import Program, Select, Wait
from agent.symbols import written
from agent.view import View

PROMPT = "Look at a letter and count its flashes."
NOTHING = "Nothing was chosen. Look at a letter and count its flashes."
POOR_SIGNAL = "The signal is too poor to write with. Check the cap and its cables."


def calibrate_and_spell(session: Session) -> Program[None]:
    """What the button starts."""
    if session.model is not None or (yield from calibrate(session)):
        yield from spell(session)


def spell(session: Session) -> Program[None]:
    paradigm, message, chosen = session.paradigm, PROMPT, None
    while True:
        yield from ensure_signal(session)
        yield Ready(session.text)
        yield View(message, text=session.text, grid=paradigm.grid, marked=chosen)
        yield Wait(paradigm.timing.gap_s / 2)
        yield View(message, text=session.text, grid=paradigm.grid)
        yield Wait(paradigm.timing.gap_s / 2)
        outcome = yield from choose(session, session.flash(paradigm.grid, paradigm.max_sequences, session.rule))
        chosen = outcome.symbol
        lost = outcome.belief is not None and 2 * outcome.belief.informative < outcome.belief.observed
        message = PROMPT if chosen or outcome.interrupted else POOR_SIGNAL if lost else NOTHING


def choose(session: Session, request: Select) -> Program[Outcome]:
    """Run one selection and write its symbol. Replay and live spelling both come through here."""
    outcome: Outcome = yield request
    if outcome.symbol is not None:
        session.text = written(session.text, outcome.symbol)
    yield Decided(outcome.symbol, session.text, outcome.probability, outcome.decided_at_s)
    return outcome
