"""Copy spelling that ends by itself."""

from dataclasses import replace
from functools import partial
from itertools import cycle

from agent.events import Calibrated, Cue
from agent.programs.session import Session
from agent.programs.signal import ensure_signal
from agent.selection import Outcome
from agent.steps import Program, Wait, Work
from agent.view import View
from policies.calibration import LEAST_SELECTIONS, MOST_SELECTIONS, Assessment, Standing, assess
from states.errors import InputError
from states.fitting import fit_model
from states.model import ErpModel
from states.trial import Trial

INTRODUCTION_S = 4.0
CUE_S = 3.0
VERDICT_S = 4.0
FIRST_CHECK = 2  # letters: soon enough that nobody counts flashes for minutes with the cap unplugged


def calibrate(session: Session) -> Program[bool]:
    """Returns whether it worked. A failure leaves the session's model as it was."""
    paradigm = session.paradigm
    yield View("Look at the marked letter and silently count its flashes.", heading="Calibration")
    yield Wait(INTRODUCTION_S)
    trials: list[Trial] = []
    model, assessment = None, Assessment(Standing.UNFINISHED, 0.0, "")
    progress = 0.0
    for letter in cycle(paradigm.calibration_text):
        trials.append((yield from copy_letter(session, letter, progress)))
        if len(trials) == FIRST_CHECK or len(trials) >= LEAST_SELECTIONS:
            model, assessment = yield Work(partial(_judge, session, tuple(trials)))
        if assessment.standing is not Standing.UNFINISHED:
            break
        progress = max(
            progress, len(trials) / MOST_SELECTIONS, min(assessment.progress, len(trials) / LEAST_SELECTIONS)
        )

    worked = assessment.standing is Standing.GOOD
    yield Calibrated(model if worked else None, assessment.message)
    yield View(assessment.message, heading="Ready to write" if worked else "Please check", text=session.text)
    if worked:
        session.model = model
        yield Wait(VERDICT_S)
    return worked


def copy_letter(session: Session, letter: str, progress: float) -> Program[Trial]:
    """Cue a letter and gather its epochs, starting again if the signal stops."""
    paradigm = session.paradigm
    view = View(f"Count the flashes of {letter}", grid=paradigm.grid, progress=progress)
    while True:
        yield from ensure_signal(session)
        yield Cue(letter)
        yield replace(view, marked=letter)
        yield Wait(CUE_S)
        yield view  # without the mark, so that the flashes look as they will in use
        outcome: Outcome = yield session.flash(paradigm.grid, paradigm.calibration_sequences, rule=None)
        if not outcome.interrupted:
            return outcome.trial(letter)


def _judge(session: Session, trials: tuple[Trial, ...]) -> tuple[ErpModel | None, Assessment]:
    try:
        model = fit_model(trials, session.montage.channels, session.paradigm.window, session.decoder)
    except InputError as error:
        return None, Assessment(Standing.FAILED, 1.0, f"Calibration did not work. {error}")
    return model, assess(model.summary, session.paradigm.max_sequences)
