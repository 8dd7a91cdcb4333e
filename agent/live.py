"""The live driver: a window, a source of EEG and the real clock."""

import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Protocol

from threadpoolctl import threadpool_limits

from agent.devices.sound import Sound
from agent.events import Acted, Event, Resumed
from agent.loop import Loop
from agent.programs.spell import calibrate_and_spell
from agent.screens.window import Action, Window
from agent.session import Session
from agent.steps import Work
from agent.view import View
from states.arrays import Floats

SWITCH_S = 0.0002
REASON_S = 5.0
FLASH_WARNING = "The letters will flash quickly. Do not go on if anyone watching has photosensitive epilepsy."


class Source(Protocol):
    def read(self, until_s: float) -> tuple[Floats, Floats]:
        """The times and samples that are new, without waiting."""
        ...


def _gently(job: Callable[[], object]) -> object:
    """Leave the drawing a core, and hand it Python's lock well within a frame."""
    usual_s = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_S)
    try:
        with threadpool_limits(1):
            return job()
    finally:
        sys.setswitchinterval(usual_s)


class Live:
    """`before` hears of each event ahead of the frame that shows it, and `after` with the time of that frame."""

    def __init__(
        self,
        session: Session,
        source: Source,
        window: Window,
        before: Callable[[Event], None],
        after: Callable[[Event, float], None],
        warn: Callable[[str], None],
    ) -> None:
        session.paradigm = replace(session.paradigm, timing=session.paradigm.timing.on_frames(window.frames.period_s))
        self._session, self._source, self._window, self._before, self._after = session, source, window, before, after
        self._loop = Loop(session)
        self._warn, self._silent = warn, ""
        self._reason, self._reason_until_s = "", 0.0
        self._loop.view = self._last_view = self._idle_view("Heedful")
        self._sound = Sound(self._no_sound) if session.settings.sound.enabled else None
        self._worker = ThreadPoolExecutor(1, "fit")
        self._jobs: list[tuple[Work, Future[object]]] = []
        self._lit: tuple[str, ...] = ()
        self._lit_until_s = 0.0
        self.now_s = window.frames.next_s
        self.notice = ""  # shown in place of the loop's message

    @property
    def running(self) -> bool:
        return self._loop.running

    @property
    def button(self) -> str:
        if self._session.alarm:
            return "Answer"
        return "Stop" if self._loop.running else "Calibrate" if self._session.model is None else "Start"

    def press(self) -> None:
        if self._session.alarm:
            self._session.alarm = ""
        elif self._loop.running:
            self._loop.stop()
            self._loop.view = self._idle_view("Stopped")
        else:
            self._loop.run(calibrate_and_spell(self._session), self.now_s)

    def frame(self) -> bool:
        """Run one frame. Returns False once the user has asked to leave."""
        for action in self._window.actions():
            if action is Action.QUIT:
                return False
            self.press()
        loop, frames = self._loop, self._window.frames
        # What falls due within half a frame of the coming flip belongs to it.
        horizon_s = frames.next_s + frames.period_s / 2
        loop.feed(*self._source.read(self.now_s))
        while self._jobs and self._jobs[0][1].done():
            work, future = self._jobs.pop(0)
            loop.deliver(work, future.result(), self.now_s)
        output = loop.step(horizon_s)
        if output.work is not None:
            self._jobs.append((output.work, self._worker.submit(_gently, output.work.job)))
        for event in output.events:
            self._before(event)
            self._announce(event)
        if self._sound is not None:
            self._sound.ring(bool(self._session.alarm))

        if output.stimulus is not None:
            self._lit = output.stimulus.symbols
        elif horizon_s >= self._lit_until_s:
            self._lit = ()
        self.now_s = self._window.show(self._view(), self.button, self._lit)
        if output.stimulus is not None:
            self._lit_until_s = self.now_s + output.stimulus.duration_s
            loop.shown(output.stimulus, self.now_s)
            output.events.append(output.stimulus)
        for event in output.events:
            self._after(event, self.now_s)
        return True

    def close(self) -> None:
        self._worker.shutdown(cancel_futures=True)
        if self._sound is not None:
            self._sound.close()

    def _announce(self, event: Event) -> None:
        if isinstance(event, Acted | Resumed):
            self._reason, self._reason_until_s = event.reason, self.now_s + REASON_S
        if isinstance(event, Resumed) and event.chime and self._sound is not None:
            self._sound.chime()

    def _view(self) -> View:
        view = self._loop.view
        # A line that changed in the middle of the flashing would catch the eye, so it waits for the view to change.
        if view is not self._last_view and self.now_s > self._reason_until_s:
            self._reason = ""
        self._last_view = view
        if self.notice or (self._reason and view.grid is not None and not view.heading and view.progress is None):
            view = replace(view, message=self.notice or self._reason)
        if not self.running and self._silent:
            view = replace(view, message=f"{view.message}\n\n{self._silent}")
        return replace(view, alarm=self._session.alarm, dim=False) if self._session.alarm else view

    def _no_sound(self, message: str) -> None:
        if not self._silent:
            self._warn(message)
        self._silent = message

    def _idle_view(self, heading: str) -> View:
        message = f"Press {self.button}, or the space bar. Esc closes the window.\n\n{FLASH_WARNING}"
        return View(message, heading, self._session.text)
