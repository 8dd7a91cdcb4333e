"""The live driver: a window, a source of EEG and the real clock."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from agent.calls import FINISHED, GENTLE, TEST, USER_CALLS
from agent.events import Acted, Called, Decided, Event, Paused
from agent.journal.calls import Call, Conductor
from agent.journal.recorder import Recorder
from agent.live.display import Display
from agent.live.outputs import ByEar, Outputs
from agent.live.seams import Listener, Screen, Source
from agent.live.worker import Worker
from agent.loop import Output
from agent.programs.copying import Task
from agent.screens.scene import Scene
from agent.screens.window import Action
from agent.session import Session
from agent.sounds.kit import Kit
from agent.view import View
from states.arrays import Floats

CLOSING_S = 4.0
STEP_S = 0.25  # the longest that the loop is left alone while nothing is due
FLASH_WARNING = "The letters will flash quickly. Do not go on if anyone watching has photosensitive epilepsy."
CLOSING = "Press Esc again to close Heedful."


class Live:
    def __init__(
        self,
        session: Session,
        source: Source,
        window: Screen,
        listener: Listener,
        *,
        heading: str = "Heedful",
        language: str = "en",
        recorder: Recorder | None = None,
        paused: Paused | None = None,
        task: Task | None = None,
        worker: Executor | None = None,
        kit: Kit | None = None,
        heard: bool = True,  # by a person, who cannot do without the sounds
    ) -> None:
        self._session, self._source, self._window, self._listener = session, source, window, listener
        self._conductor, self._recorder = Conductor(session, paused, task), recorder
        self._loop, self.display = self._conductor.loop, Display(session, listener.warn)
        by_ear = (
            ByEar(session.paradigm, kit, window.frames.clock, heard and session.paradigm.signal != "Gaze")
            if session.paradigm.steps
            else None
        )
        self.outputs = Outputs(session.settings, language, window.copy, by_ear)
        self._worker = Worker(worker)
        self._events: list[Event] = []  # those that do not come from the loop
        self._chunks: list[tuple[Floats, Floats]] = []  # that the loop has not been fed
        self._lit: tuple[str, ...] = ()
        self._said = True  # nothing that the loop has to say is still waiting for a step
        self._lit_until_s = self._closing_until_s = self._step_s = -math.inf
        self.now_s = self.heard_s = window.frames.next_s
        self.warnings: Sequence[str] = ()  # for the carer, besides those of the outputs
        self._loop.view = self._idle_view(heading)

    @property
    def running(self) -> bool:
        return self._loop.running

    @property
    def view(self) -> View:
        return self._loop.view

    @property
    def computing_s(self) -> float:
        """For how long the loop has been waiting for a computation."""
        return self._worker.busy_s(self.now_s)

    @property
    def button(self) -> str:
        if self._session.alarm:
            return "Answer"
        return "Stop" if self._loop.running else "Calibrate" if self._session.model is None else "Start"

    def press(self) -> None:
        if alarm := self._session.alarm:
            self._obey(Call("alarm", self.now_s))
            self.tell(Acted("answer", "The carer has answered."))
        if self._loop.running and alarm in ("", FINISHED):
            self._obey(Call("stop", self.now_s))
            self._loop.view = self._idle_view("Stopped")
            self.tell(Acted("stop", "The carer has pressed Stop."))
        elif not alarm:
            self._obey(Call("start", self.now_s))
            self.tell(Acted("start", "The session has started."))

    def tell(self, event: Event) -> None:
        self._events.append(event)

    def call(self, reason: str) -> None:
        """For what the loop cannot know of. It does not displace a more urgent call."""
        alarm = self._session.alarm
        if not alarm or (reason not in GENTLE and alarm not in (reason, USER_CALLS)):
            self._obey(Call("alarm", self.now_s, text=reason))
            self.tell(Called(reason, reason not in GENTLE))

    def withdraw(self, reason: str) -> None:
        if self._session.alarm == reason:
            self._obey(Call("alarm", self.now_s))

    def slept(self) -> None:
        self._obey(Call("slept", self.now_s))

    def frame(self) -> bool:
        """Run one frame. Returns False once the carer has closed the window."""
        if not all(self._heed(action) for action in self._window.actions()):
            return False
        frames = self._window.frames
        # What falls due within half a frame of the coming flip belongs to it.
        horizon_s = self._listen(frames.next_s + frames.period_s / 2)
        output, made_s = self._advance(horizon_s), frames.clock()
        news = [self.outputs.news.popleft() for _ in range(len(self.outputs.news))]
        events, self._events = [*self._events, *output.events, *news], []
        for event in events:
            self._listener.before(event)
            self.outputs.tell(event)
            self.display.hear(event, self.now_s)
        self.outputs.ring(self._session.alarm, self.now_s)

        onset_s = None
        if output.stimulus is not None and (ear := self.outputs.ear) is not None:
            onset_s = ear.present(output.stimulus, self._loop.due_s, self.now_s, self._loop.view.dim)
        elif output.stimulus is not None:
            self._lit = output.stimulus.symbols
        elif horizon_s >= self._lit_until_s:
            self._lit = ()
        late, self.now_s = frames.late, self._window.show(self._scene(), self._lit)
        if output.work is not None:
            self._worker.submit(output.work.job, self.now_s)
        timed = [(event, self.now_s) for event in events]
        if output.stimulus is not None:
            onset_s = self.now_s + self._session.paradigm.lag_s if onset_s is None else onset_s
            self._lit_until_s = onset_s + output.stimulus.duration_s
            timed.append((output.stimulus, onset_s))
            self._obey(Call("shown", onset_s))
        for event, time_s in timed:
            self._listener.after(event, time_s)
        if self._recorder is not None:
            for event, time_s in timed:
                self._recorder.event(event, time_s, made_s - event.decided_at_s if isinstance(event, Decided) else 0.0)
            self._recorder.frame(self.now_s, frames.late > late)
        return True

    def close(self) -> None:
        """Samples that still wait go to the recording, and decide nothing."""
        if self._recorder is not None:
            self._gather()
            self._recorder.call(Call("stop", self.now_s), self._taken())
        self._worker.close()
        self.outputs.close()

    def _listen(self, horizon_s: float) -> float:
        """Tell the loop how the sound stands. A stimulus that comes late must be known ahead, by a later horizon."""
        if (ear := self.outputs.ear) is None:
            return horizon_s + self._session.paradigm.lag_s
        if (obstacle := ear.obstacle(self.now_s)) != self._session.obstacle:
            self._obey(Call("obstacle", self.now_s, text=obstacle))
        if not self.running:
            ear.hush()
        horizon_s += ear.lead_s
        if ear.tend() and self._loop.awaits_quiet and self._said:
            self._obey(Call("quiet", horizon_s))
        return horizon_s

    def _advance(self, horizon_s: float) -> Output:
        self._gather()
        for result in self._worker.results():
            self._obey(Call("deliver", self.now_s), result)
        whole = bool(self._chunks) and self._chunks[-1][0][-1] >= self._loop.awaited_s
        if not whole and horizon_s < min(self._loop.due_s, self._step_s):
            return Output([], None, None)
        self._step_s, chunk, self._said = horizon_s + STEP_S, self._taken(), True
        if self._recorder is not None:
            self._recorder.call(Call("step", horizon_s, len(chunk[0])), chunk)
        self.display.feed(*chunk, self.now_s)
        return self._conductor.step(horizon_s, *chunk)

    def _gather(self) -> None:
        if len((chunk := self._source.read(self.now_s))[0]):
            self._chunks.append(chunk)
            self.heard_s = self.now_s

    def _taken(self) -> tuple[Floats, Floats]:
        """Rounded as the recording will hold them, so that a replay sees the very same numbers."""
        chunks, self._chunks = self._chunks or [(np.empty(0), np.empty((0, len(self._session.montage.channels))))], []
        times_s, uv = map(np.concatenate, zip(*chunks, strict=True))
        with np.errstate(over="ignore"):
            return times_s, uv.astype(np.float32).astype(float)

    def _obey(self, call: Call, result: object = None) -> None:
        if self._recorder is not None:
            self._recorder.call(call)
        self._conductor.obey(call, result)
        if call.kind != "shown":
            self._step_s, self._said = -math.inf, False

    def _heed(self, action: Action) -> bool:
        if action is Action.PRESS:
            self.press()
        elif action is Action.PANEL:
            self.display.panel_shown = not self.display.panel_shown
        elif action is Action.TEST_ALARM and not self._session.alarm:
            self.call(TEST)
        elif action is Action.ESCAPE and self.running and self.now_s > self._closing_until_s:
            self._closing_until_s = self.now_s + CLOSING_S
        elif action in (Action.ESCAPE, Action.QUIT):
            return False
        return True

    def _scene(self) -> Scene:
        alarm = CLOSING if self.now_s < self._closing_until_s else self._session.alarm
        warnings = [*self.outputs.troubles.values(), *self.warnings]
        urgent = alarm not in (*GENTLE, CLOSING)
        return self.display.scene(self._loop.view, self.running, warnings, self.now_s, self.button, alarm, urgent)

    def _idle_view(self, heading: str) -> View:
        message = f"Press “{self.button}”, or the space bar.\n\n{FLASH_WARNING}"
        return View(message, heading, self._session.text, cap=self._session.paradigm.signal != "Gaze")
