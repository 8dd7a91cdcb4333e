"""The live driver: a window, a source of EEG and the real clock."""

import math
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Protocol

from threadpoolctl import threadpool_limits

from agent.events import Acted, Called, Event
from agent.live.display import Display
from agent.live.outputs import Outputs
from agent.loop import Loop
from agent.programs.carer import FINISHED, GENTLE
from agent.programs.spell import calibrate_and_spell
from agent.screens.scene import Scene
from agent.screens.window import Action, Window
from agent.session import Session
from agent.steps import Work
from agent.view import View
from states.arrays import Floats

SWITCH_S = 0.0002
CLOSING_S = 4.0
FILE_WARNING_S = 120.0
FLASH_WARNING = "The letters will flash quickly. Do not go on if anyone watching has photosensitive epilepsy."
TEST = "This is a test of the alarm."
CLOSING = "Press Esc again to close Heedful."


class Source(Protocol):
    def read(self, until_s: float) -> tuple[Floats, Floats]:
        """The times and samples that are new, without waiting."""
        ...


class Listener(Protocol):
    def before(self, event: Event) -> None:
        """Ahead of the frame that shows it."""

    def after(self, event: Event, time_s: float) -> None:
        """With the time of that frame."""

    def warn(self, message: str) -> None: ...


def _gently(job: Callable[[], object]) -> object:
    """Hand Python's lock to the drawing well within a frame."""
    usual_s = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_S)
    try:
        return job()
    finally:
        sys.setswitchinterval(usual_s)


class Live:
    """`problems` were found on starting, such as a file that could not be read."""

    def __init__(
        self,
        session: Session,
        source: Source,
        window: Window,
        listener: Listener,
        heading: str = "Heedful",
        language: str = "en",
        problems: Sequence[str] = (),
    ) -> None:
        session.paradigm = replace(session.paradigm, timing=session.paradigm.timing.on_frames(window.frames.period_s))
        self._session, self._source, self._window, self._listener = session, source, window, listener
        self._loop, self.display = Loop(session), Display(session)
        self.outputs = Outputs(session.settings, language, window.copy)
        self._limits = threadpool_limits(1)  # a fit must leave the drawing a core
        self._worker = ThreadPoolExecutor(1, "fit")
        self._jobs: list[tuple[Work, Future[object]]] = []
        self._events: list[Event] = []  # those that do not come from the loop
        self._lit: tuple[str, ...] = ()
        self._lit_until_s = self._closing_until_s = -math.inf
        self._problems, self._warned = problems, set[str]()
        self.now_s = self._started_s = window.frames.next_s
        self._loop.view = self._idle_view(heading)

    @property
    def running(self) -> bool:
        return self._loop.running

    @property
    def button(self) -> str:
        if self._session.alarm:
            return "Answer"
        return "Stop" if self._loop.running else "Calibrate" if self._session.model is None else "Start"

    def press(self) -> None:
        alarm, self._session.alarm = self._session.alarm, ""
        if alarm:
            self._events.append(Acted("answer", "The carer has answered."))
        if self._loop.running and alarm in ("", FINISHED):
            self._loop.stop()
            self._loop.view = self._idle_view("Stopped")
            self._events.append(Acted("stop", "The carer has pressed Stop."))
        elif not alarm:
            self._loop.run(calibrate_and_spell(self._session), self.now_s)

    def frame(self) -> bool:
        """Run one frame. Returns False once the carer has closed the window."""
        if not all(self._obey(action) for action in self._window.actions()):
            return False
        loop, frames = self._loop, self._window.frames
        # What falls due within half a frame of the coming flip belongs to it.
        horizon_s = frames.next_s + frames.period_s / 2
        chunk = self._source.read(self.now_s)
        loop.feed(*chunk)
        self.display.feed(*chunk, self.now_s)
        while self._jobs and self._jobs[0][1].done():
            work, future = self._jobs.pop(0)
            loop.deliver(work, future.result(), self.now_s)
        output = loop.step(horizon_s)
        news = [self.outputs.news.popleft() for _ in range(len(self.outputs.news))]
        events, self._events = [*self._events, *output.events, *news], []
        for event in events:
            self._listener.before(event)
            self.outputs.tell(event)
            self.display.hear(event, self.now_s)
        self.outputs.ring(self._session.alarm, self.now_s)

        if output.stimulus is not None:
            self._lit = output.stimulus.symbols
        elif horizon_s >= self._lit_until_s:
            self._lit = ()
        self.now_s = self._window.show(self._scene(), self._lit)
        if output.work is not None:
            self._jobs.append((output.work, self._worker.submit(_gently, output.work.job)))
        if output.stimulus is not None:
            self._lit_until_s = self.now_s + output.stimulus.duration_s
            loop.shown(output.stimulus, self.now_s)
            events.append(output.stimulus)
        for event in events:
            self._listener.after(event, self.now_s)
        return True

    def close(self) -> None:
        self._worker.shutdown(cancel_futures=True)
        self.outputs.close()
        self._limits.restore_original_limits()

    def _obey(self, action: Action) -> bool:
        if action is Action.PRESS:
            self.press()
        elif action is Action.PANEL:
            self.display.panel_shown = not self.display.panel_shown
        elif action is Action.TEST_ALARM and not self._session.alarm:
            self._session.alarm = TEST
            self._events.append(Called(TEST))
        elif action is Action.ESCAPE and self.running and self.now_s > self._closing_until_s:
            self._closing_until_s = self.now_s + CLOSING_S
        elif action in (Action.ESCAPE, Action.QUIT):
            return False
        return True

    def _scene(self) -> Scene:
        warnings = [trouble for trouble in self.outputs.troubles.copy().values() if trouble]
        if not self.running or self.now_s < self._started_s + FILE_WARNING_S:
            warnings += self._problems
        for warning in warnings:
            if warning not in self._warned:
                self._warned.add(warning)
                self._listener.warn(warning)
        alarm = CLOSING if self.now_s < self._closing_until_s else self._session.alarm
        scene = self.display.scene(self._loop.view, self.running, warnings, self.now_s)
        return replace(scene, button=self.button, alarm=alarm, urgent=alarm not in (*GENTLE, CLOSING))

    def _idle_view(self, heading: str) -> View:
        message = f"Press “{self.button}”, or the space bar.\n\n{FLASH_WARNING}"
        return View(message, heading, self._session.text, cap=True)
