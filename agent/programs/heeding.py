"""What a selection, and the person's state, call for."""

from agent.calls import STUCK
from agent.events import Acted, PauseKind
from agent.programs.carer import withdraw
from agent.programs.pause import pause, recalibrate, trouble_with
from agent.selection import Outcome
from agent.session import Session
from agent.steps import Program
from agent.symbols import DELETE, DELETE_WORD, UNDO
from policies.care import ABSENT
from policies.policy import Action, Advice, Situation
from states.mind.estimates import Eyes


def take_note(session: Session, outcome: Outcome) -> None:
    """A rule that always types may do so with nobody there. That is no sign of life."""
    if outcome.symbol is not None and outcome.no_control < ABSENT:
        session.care.wrote(outcome.symbol in (DELETE, DELETE_WORD, UNDO), session.now_s)
        withdraw(session, STUCK)
        session.new_day = False
    elif not outcome.spoilt and not outcome.interrupted:
        session.care.chose_nothing(outcome.no_control, outcome.seconds)


def advise(session: Session, outcome: Outcome) -> Advice | None:
    care, person, state = session.care, session.person, session.person.state
    drifted = person.drift is not None and person.drift.detected
    usual = care.advise(state, person.strength.lasting.get(), drifted, session.now_s)
    if session.policy is None:
        return usual
    return session.policy.advise(
        Situation(
            minutes=(session.now_s - care.started_s) / 60,
            symbol=outcome.symbol,
            no_control=outcome.no_control,
            seconds=outcome.seconds,
            workload=state.workload.known,
            fatigue=state.fatigue.known,
            eyes_open=state.eyes is Eyes.OPEN,
            strength=person.strength.level,
            drifted=drifted,
            usual=usual,
        )
    )


def heed(session: Session, outcome: Outcome) -> Program[bool]:
    """Returns whether writing was interrupted."""
    log_only = session.settings.research.log_only
    while session.failures:
        yield Acted("own code", session.failures.pop(0))
    if outcome.symbol is None and outcome.spoilt and session.settings.pause.automatic and "pause" not in log_only:
        yield from pause(session, PauseKind.SIGNAL, trouble_with(outcome))
    elif (advice := advise(session, outcome)) is None:
        return False
    elif advice.action in log_only:
        if session.care.pass_over(advice.action, session.now_s):
            yield Acted(f"would {advice.action}", advice.reason, quiet=True)
        return False
    elif advice.action is Action.RECALIBRATE:
        yield from recalibrate(session, advice.reason)
    else:
        yield from pause(session, PauseKind.REST if advice.action is Action.REST else PauseKind.ABSENCE, advice.reason)
    return True
