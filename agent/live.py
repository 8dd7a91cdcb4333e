"""The live driver: a window, a source of EEG and the real clock."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Protocol

from agent.events import Event
from agent.loop import Loop
from agent.programs.session import Session
from agent.programs.spell import calibrate_and_spell
from agent.screens.window import Action, Window
from agent.steps import Work
from agent.view import View
from states.arrays import Floats

FLASH_WARNING = "The letters will flash quickly. Do not go on if anyone watching has photosensitive epilepsy."


class Source(Protocol):
    def read(self, until_s: float) -> tuple[Floats, Floats]:
        """The times and samples that are new, without waiting."""
        ...


class Live:
    """`before` hears of each event ahead of the frame that shows it, and `after` with the time of that frame."""

    def __init__(
        self,
        session: Session,
        source: Source,
        window: Window,
        before: Callable[[Event], None],
        after: Callable[[Event, float], None],
    ) -> None:
        session.paradigm = replace(session.paradigm, timing=session.paradigm.timing.on_frames(window.frames.period_s))
        self._session, self._source, self._window, self._before, self._after = session, source, window, before, after
        self._loop = Loop(session.montage, (session.model or session.paradigm).window, session.model)
        self._loop.view = self._idle_view("Heedful")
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
        return "Stop" if self._loop.running else "Calibrate" if self._session.model is None else "Start"

    def press(self) -> None:
        if self._loop.running:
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
            self._jobs.append((output.work, self._worker.submit(output.work.job)))
        for event in output.events:
            self._before(event)

        if output.stimulus is not None:
            self._lit = output.stimulus.symbols
        elif horizon_s >= self._lit_until_s:
            self._lit = ()
        view = replace(loop.view, message=self.notice) if self.notice else loop.view
        self.now_s = self._window.show(view, self.button, self._lit)
        if output.stimulus is not None:
            self._lit_until_s = self.now_s + output.stimulus.duration_s
            loop.shown(output.stimulus, self.now_s)
            output.events.append(output.stimulus)
        for event in output.events:
            self._after(event, self.now_s)
        return True

    def close(self) -> None:
        self._worker.shutdown(cancel_futures=True)

    def _idle_view(self, heading: str) -> View:
        message = f"Press {self.button}, or the space bar. Esc closes the window.\n\n{FLASH_WARNING}"
        return View(message, heading, self._session.text)
