"""Tell the disk and the supervisor what a live session does."""

import math

from agent.events import Acted, Event, Paused, PauseKind, Resumed, explanation
from agent.journal.opening import Opening
from agent.live.driver import Live
from agent.markers import marker_for
from agent.session import Session
from agent.storage.keeper import Keeper
from agent.streams.eeg_stream import EegStream
from agent.supervision.line import Line
from agent.supervision.messages import Message, Standing

STUCK_S = 12.0  # of frames without a sign of life from the thread that reads EEG, whose calls time out after 3
COMPUTING_S = 180.0  # the largest fit takes a tenth of this
PIN_FRAMES = 120


class Liaison:
    def __init__(
        self, line: Line, keeper: Keeper, session: Session, opening: Opening, eeg: EegStream, user: str
    ) -> None:
        self._user = user
        self._line, self._keeper, self._session, self._opening, self._eeg = line, keeper, session, opening, eeg
        self._pause: tuple[str, str] | None = None
        self._reported: tuple[object, ...] = ()
        self._frames, self._pin = 0, eeg.pin
        self._rounds, self._stuck_s, self._last_s = eeg.rounds, 0.0, math.inf

    def before(self, event: Event) -> None:
        self._keeper.keep(event)

    def after(self, event: Event, time_s: float) -> None:
        if self._line.brief.options.markers and (marker := marker_for(event)) is not None:
            self._line.send(Message("marker", marker=dict(marker), time_s=time_s))
        if (acted := explanation(event)) is not None:  # never the text, since terminals are often logged
            self._line.say(f"{acted.action}: {acted.reason}")
        if isinstance(event, Paused) and event.kind is not PauseKind.SIGNAL:  # which a new session finds for itself
            self._pause = (event.kind, event.reason)
        elif isinstance(event, Resumed):
            self._pause = None

    def warn(self, message: str) -> None:
        self._line.say(f"warning: {message}")

    def begin(self, live: Live, before: Standing | None, start: bool) -> None:
        """Take up where a failed session left off."""
        if before is not None:
            live.tell(Acted("restart", "Heedful has started again. Nothing that was written is lost."))
            self._pause = before.pause
        if start if before is None else before.running:
            live.press()
            if before is not None and before.pause is None and self._line.brief.options.markers:
                self._line.send(Message("marker", marker={"event": "resume"}, time_s=live.now_s))
        if before is not None and before.alarm:
            live.call(before.alarm)

    def report(self, live: Live) -> None:
        """After each frame. Frames go on while another thread hangs, so that has to become a crash."""
        self._frames += 1
        passed_s = min(0.1, max(0.0, live.now_s - self._last_s))  # a computer's sleep does not count
        self._stuck_s = self._stuck_s + passed_s if self._eeg.rounds == self._rounds else 0.0
        self._rounds, self._last_s = self._eeg.rounds, live.now_s
        if self._stuck_s > STUCK_S or live.computing_s > COMPUTING_S:
            raise RuntimeError("A thread has hung or died.")
        if self._frames % PIN_FRAMES == 0:
            self._pin = self._eeg.pin
        session, opening = self._session, self._opening
        self._pause = self._pause if live.running else None
        now = (self._pin, live.running, session.model is None, session.alarm, self._pause)
        if now != self._reported:
            self._reported = now
            self._line.send(
                Message("standing", standing=Standing(self._user, opening.language, opening.settings, *now))
            )
