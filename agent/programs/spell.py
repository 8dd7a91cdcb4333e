"""Free spelling, and all that interrupts it."""

from dataclasses import replace

from agent.events import Acted, Paused, Ready
from agent.programs import browse, commands
from agent.programs.calibrate import calibrate
from agent.programs.carer import call_if_stuck
from agent.programs.commands import Place
from agent.programs.heeding import heed, take_note
from agent.programs.pause import pause, recalibrate, trouble_with
from agent.programs.selecting.choosing import pick, planned
from agent.programs.selecting.telling import nothing, read_back, tell
from agent.programs.signal import ensure_signal
from agent.selection import Outcome
from agent.session import Session
from agent.steps import Program
from agent.symbols import CLEAR
from agent.view import View
from agent.writing.pages import Offer
from states.mind.estimates import limitation

NEW_DAY = "The cap may sit differently than last time."


def calibrate_and_spell(session: Session, paused: Paused | None = None) -> Program[None]:
    """What the button starts. After a crash, `paused` is the pause that the user was in."""
    session.care.start(session.now_s)
    if session.model is None:
        if not (yield from calibrate(session)):
            return  # the carer has only just pressed the button, and the screen says what to check
    elif session.new_day and session.settings.model.daily_check:
        yield from recalibrate(session, NEW_DAY)
    elif paused is None:
        yield from tell(session, "Ready to write")
        yield from read_back(session)
    if session.person.rhythms is not None and (note := limitation(session.person.rhythms)):
        yield Acted("limit", note)
    if paused is not None:
        yield from pause(session, paused.kind, paused.reason)
    yield from spell(session)


def spell(session: Session) -> Program[None]:
    session.care.start(session.now_s)
    outcome, reason, failing, place = None, "", set[str](), Place()
    hurried = False
    session.recent.clear()
    activity = browse if session.paradigm.script == "photos" else commands
    while True:
        yield from ensure_signal(session)
        offer = yield from activity.offer(session, place)
        outcome, reason = yield from _select(session, offer, outcome, reason, hurried)
        hurried = outcome.spoilt or outcome.interrupted  # after a fault no fit may delay the first flash
        drift = session.person.drift
        if drift is not None and (new := [name for name in drift.failing if name not in failing]):
            failing.update(new)
            yield Acted("mend", f"Electrode {', '.join(new)} has failed. Writing goes on with the others.")
        take_note(session, outcome)
        if outcome.symbol is not None:
            session.recent.append((outcome.symbol, outcome.probability))
            place = yield from activity.follow(session, outcome.symbol, place)
        # A rest or a check waits until the user has left the menus, since they may be on their way to the call.
        if not outcome.interrupted and (outcome.symbol is None or not place.opened_by):
            interrupted = yield from heed(session, outcome)
            outcome, place = (None, Place() if place.opened_by else place) if interrupted else (outcome, place)
        yield from call_if_stuck(session)


def _select(
    session: Session, offer: Offer, last: Outcome | None, last_reason: str, hurried: bool
) -> Program[tuple[Outcome, str]]:
    sequences = yield from planned(session, last_reason)
    message = sequences.reason or offer.prompt
    if last is not None and last.symbol is None and not last.interrupted:
        message = trouble_with(last) if last.spoilt else sequences.reason or f"{nothing(session)} {offer.prompt}"
    view = View(
        message,
        text=session.text,
        grid=offer.grid,
        labels=offer.labels,
        word_column=offer.word_column,
        pictures=offer.pictures,
    )
    yield Ready(session.text, offer.grid.rows)

    def write(symbol: str) -> None:
        if symbol != CLEAR:  # which has to be confirmed first
            session.writer.write(symbol, offer.literal)

    return (
        yield from pick(session, offer, sequences, replace(view, marked=last.symbol if last else None), write, hurried)
    ), sequences.reason
