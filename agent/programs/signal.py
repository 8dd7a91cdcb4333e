"""Wait out a loss of signal."""

from math import inf

from agent.events import Paused, Resumed
from agent.programs.session import Session
from agent.steps import AwaitSignal, Program
from agent.view import View

PATIENCE_S = 2.0  # long enough for a stream that has only just connected
NO_SIGNAL = "No EEG is arriving. Check that the amplifier is on and its program is running."


def ensure_signal(session: Session) -> Program[None]:
    """Go straight on if samples flow. Otherwise pause, and resume unaided when they do."""
    if (yield AwaitSignal(PATIENCE_S)):
        return
    yield Paused(NO_SIGNAL)
    yield View(
        f"{NO_SIGNAL} Writing goes on by itself once it is back.", heading="Waiting for the signal", text=session.text
    )
    yield AwaitSignal(inf)
    yield Resumed()
