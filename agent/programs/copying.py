"""Copy spelling, for experiments: a calibration on given letters, and a block of words."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from agent.events import Calibrated, Cue, Named
from agent.programs.calibrate import INSTRUCTION, INTRODUCTION_S, calibrate
from agent.programs.heeding import heed, take_note
from agent.programs.selecting.choosing import cued, pick, planned
from agent.programs.selecting.learning import adopt
from agent.programs.selecting.telling import introduce, show, tell
from agent.programs.signal import ensure_signal
from agent.session import Session
from agent.steps import Program, Wait, Work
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

COMMAND = "□"  # stands for any symbol that is not one character: nothing is corrected here


@dataclass(frozen=True)
class Task:
    kind: Literal["calibrate", "copy"]
    text: str = ""  # without one, a calibration ends by itself


def perform(session: Session, task: Task) -> Program[None]:
    session.care.start(session.now_s)
    if task.kind == "copy":
        yield from _copy(session, task.text)
    elif task.text:
        yield from _calibrate_on(session, task.text.replace(" ", ""))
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


def _calibrate_on(session: Session, letters: str) -> Program[None]:
    """As published protocols do. The model is used even if it is poor."""
    rhythms, trials = session.person.rhythms, list[Trial]()
    yield from introduce(session)
    yield from show(session, View(INSTRUCTION, "Calibration"))
    yield Wait(INTRODUCTION_S)
    if rhythms is not None:
        rhythms.gather()
    for i, letter in enumerate(letters):
        trials += yield from cued(session, letter, i / len(letters))
    model: ErpModel | str = yield Work(partial(_fit, session, trials))
    if isinstance(model, str):
        yield Calibrated(False, f"Calibration did not work. {model}")
        return
    if rhythms is not None:
        rhythms.use((yield Work(partial(Baseline.fit, rhythms.gathered(), session.montage.channels))))
    yield from adopt(session, model)
    verdict = assess(model.summary, session.paradigm.max_sequences, last_chance=True)
    yield Calibrated(verdict.standing is Standing.GOOD, verdict.message)


def _fit(session: Session, trials: list[Trial]) -> ErpModel | str:
    try:
        return fit_model(trials, session.montage.channels, session.paradigm.window, session.decoder)
    except InputError as error:
        return str(error)
