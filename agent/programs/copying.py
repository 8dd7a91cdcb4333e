"""Set tasks, for experiments and screening: given letters to calibrate on, words to copy, an oddball, a rest."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from agent.events import Calibrated, Cue, Named
from agent.programs.calibrate import INSTRUCTION, INTRODUCTION_S, calibrate
from agent.programs.heeding import heed, take_note
from agent.programs.selecting.choosing import cued, from_row, pick, planned
from agent.programs.selecting.learning import adopt
from agent.programs.selecting.telling import introduce, show, tell
from agent.programs.signal import ensure_signal
from agent.selection import Outcome
from agent.session import Session
from agent.steps import Program, Wait, Work
from agent.symbols import ANSWER, label
from agent.view import View
from agent.writing.page import Page
from agent.writing.pages import Offer
from agent.writing.prior import prior_over
from policies.calibration import Standing, assess
from states.erp.fitting import fit_model
from states.erp.model import ErpModel
from states.erp.trial import Trial
from states.errors import InputError
from states.mind.baseline import Baseline

ODDBALL_RUN = 25  # stimuli
COMMAND = "□"  # stands for any symbol that is not one character: nothing is corrected here


@dataclass(frozen=True)
class Task:
    kind: Literal["calibrate", "copy", "oddball", "rest"]
    text: str = ""  # without one, a calibration ends by itself
    count: int = 0  # the stimuli of an oddball, or the seconds of a rest


def perform(session: Session, task: Task) -> Program[None]:
    session.care.start(session.now_s)
    if task.kind == "copy":
        yield from _copy(session, task.text)
    elif task.kind == "rest":
        yield from ensure_signal(session)
        yield View("Rest quietly. Nothing is asked of you.", "Rest")
        yield Wait(task.count)
    elif task.kind == "oddball":
        yield from _learn_from(session, _oddball(session, task.count), judge=False)
    elif task.text:
        yield from _learn_from(session, _letters(session, task.text.replace(" ", "")))
    else:
        yield from calibrate(session)


def _copy(session: Session, text: str) -> Program[None]:
    """A letter is asked for again until something has been chosen for it."""
    grid, reason = session.paradigm.grid, ""
    offer = Offer(grid, prior_over(grid.symbols), "", known=True)

    def write(symbol: str) -> None:
        session.writer.change(Page(session.text + (symbol if len(symbol) == 1 else COMMAND)))

    for word in text.split():
        letters = list(word)
        while letters:
            yield from ensure_signal(session)
            sequences = yield from planned(session, reason)
            view = View(f"Copy “{word}”. Count the flashes of “{letters[0]}”.", text=session.text, grid=grid)
            yield Cue(letters[0])
            yield from tell(session, Named(letters[0]))
            outcome, reason = (
                (yield from pick(session, offer, sequences, replace(view, marked=letters[0]), write)),
                sequences.reason,
            )
            take_note(session, outcome)
            letters = letters[outcome.symbol is not None :]
            if not outcome.interrupted:
                yield from heed(session, outcome)
        write(" ")


def _letters(session: Session, letters: str) -> Program[list[Trial]]:
    trials, board = (
        list[Trial](),
        {label(symbol)[0]: symbol for symbol in session.paradigm.grid.symbols if symbol.startswith(ANSWER)},
    )
    yield from introduce(session)
    yield from show(session, View(INSTRUCTION, "Calibration"))
    yield Wait(INTRODUCTION_S)
    for i, letter in enumerate(letters):
        trials += yield from cued(session, board.get(letter, letter), i / len(letters))
    return trials


def _oddball(session: Session, count: int) -> Program[list[Trial]]:
    """The first symbol is the rare one."""
    row, trials = session.paradigm.grid, list[Trial]()
    message = "Count each X." if session.paradigm.steps is None else "Count the high tones."
    yield from tell(session, message)
    for done in range(0, count, ODDBALL_RUN):
        while len(trials) * ODDBALL_RUN == done:
            yield from ensure_signal(session)
            yield Cue(row.symbols[0])
            yield View(message, grid=None if session.paradigm.steps else row, progress=done / count)
            yield Wait(session.paradigm.timing.gap_s)
            outcome: Outcome = yield from_row(session, row, ODDBALL_RUN * session.paradigm.timing.soa_s, None, 1.0)
            trials += [] if outcome.interrupted else [outcome.trial(row.symbols[0])]
    return trials


def _learn_from(session: Session, gathering: Program[list[Trial]], judge: bool = True) -> Program[None]:
    """As published protocols do, it uses the model even if that is poor."""
    if (rhythms := session.person.rhythms) is not None:
        rhythms.gather()
    trials = yield from gathering
    model: ErpModel | str = yield Work(partial(_fit, session, trials))
    if isinstance(model, str):
        yield Calibrated(False, f"Calibration did not work. {model}")
        return
    if rhythms is not None:
        rhythms.use((yield Work(partial(Baseline.fit, rhythms.gathered(), session.montage.channels))))
    yield from adopt(session, model)
    if judge:
        verdict = assess(model.summary, session.paradigm.max_sequences, last_chance=True)
        yield Calibrated(verdict.standing is Standing.GOOD, verdict.message)


def _fit(session: Session, trials: list[Trial]) -> ErpModel | str:
    try:
        return fit_model(trials, session.montage.channels, session.paradigm.window, session.decoder)
    except InputError as error:
        return str(error)
