"""Questions that are asked with one row of symbols, and answered only by clear evidence."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from agent.calls import USER_CALLS
from agent.events import Ready
from agent.paradigms.paradigm import Grid
from agent.programs.carer import call
from agent.programs.selecting.choosing import from_row
from agent.programs.selecting.telling import echo, show, tell
from agent.selection import Outcome
from agent.session import Session
from agent.steps import Program, Wait
from agent.symbols import CALL, CANCEL, WAKE, is_blank
from agent.view import View
from policies.stopping.waking import Sure
from states.erp.belief import Expectation

PAUSE_ROW = Grid.filled([[None, WAKE, None, CALL, None]])
# The chance that the user comes back at each stimulus. With the probability asked for, it sets the rate of false wakes.
ARRIVAL = 3e-4
CALL_SHARE = 0.1
CONFIRM_S = 60.0
CONFIRM_HERE = 0.2  # the chance that the user is there: noise may have asked the question
CONFIRM_PROBABILITY = 0.95


def confirmation(symbol: str) -> Grid:
    """The symbol has moved, so that eyes resting on it cannot also confirm it."""
    return Grid.filled([[symbol, None, CANCEL, None, None if symbol == CALL else CALL]])


def listen(
    session: Session,
    row: Grid,
    seconds: float,
    here: float,
    probability: float,
    pace: float = 1.0,
    effect: Callable[[str], None] = lambda symbol: None,
) -> Program[Outcome]:
    request = from_row(session, row, seconds, Sure(probability), pace)
    rare = "" if row.symbols[0] == CALL else CALL
    prior = np.array(
        [1e-9 if is_blank(symbol) else CALL_SHARE if symbol == rare else 1.0 for symbol in request.symbols]
    )
    expectation = Expectation(1 - here, min(session.person.expect().strength, Expectation.strength), arrival=ARRIVAL)
    outcome: Outcome = yield replace(request, prior=prior, expectation=expectation)
    if outcome.symbol is not None and is_blank(outcome.symbol):
        return replace(outcome, symbol=None)
    if outcome.symbol is not None:
        effect(outcome.symbol)
        yield outcome.announcement(session.text)
        yield from echo(session, outcome.symbol)
    return outcome


def confirmed(
    session: Session, symbol: str, question: str, message: str, effect: Callable[[str], None] = lambda symbol: None
) -> Program[bool]:
    """Silence means no."""
    row = confirmation(symbol)
    yield Ready(session.text, row.rows)
    yield from show(session, View(message, question, session.text, row))
    yield Wait(session.paradigm.timing.gap_s + session.settings.writing.reading_seconds)
    answer = (yield from listen(session, row, CONFIRM_S, CONFIRM_HERE, CONFIRM_PROBABILITY, effect=effect)).symbol
    if answer == CALL != symbol:
        yield from call_if_confirmed(session)
    return answer == symbol


def call_if_confirmed(session: Session) -> Program[None]:
    if (yield from confirmed(session, CALL, "Call for help?", "Count the flashes of “call” once more.")):
        yield from call(session, USER_CALLS)
        yield from tell(session, "Your carer is being called.")
