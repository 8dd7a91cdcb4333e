"""One block through the live driver, recorded like any session."""

import secrets
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from agent.events import Acted, Calibrated, Event, explanation
from agent.journal.opening import Opening
from agent.journal.recorder import Recorder
from agent.language.own import Taught
from agent.live.driver import Live
from agent.markers import marker_for
from agent.session import Session
from agent.sounds.kit import kit_for
from agent.storage.given.settings_file import changed
from agent.storage.person_file import Remembered
from agent.writing.page import Page
from sims.experiments.experiment import Block
from sims.experiments.protocol import Happening
from sims.experiments.rooms import Room
from sims.experiments.stagehand import AGAIN, LOOK_AWAY, Stagehand
from sims.unattended import AtOnce
from states.arrays import Floats
from states.erp.model import ErpModel
from states.errors import InputError

READING_S = 4.0  # for the instruction, where nobody has to press the button
GOES_ON = "The same command goes on at this block."


class Closed(Exception):
    """The window was closed."""


@dataclass
class _Audience:
    room: Room
    say: Callable[[str], None]
    stopped: bool = False
    verdict: str = ""

    def before(self, event: Event) -> None:
        """A block is saved by its recording."""

    def after(self, event: Event, time_s: float) -> None:
        if (marker := marker_for(event)) is not None:
            self.room.publish(marker, time_s)
        if (acted := explanation(event)) is not None and acted.action != "start":
            self.say(f"  {acted.action}: {acted.reason}")
        self.stopped |= isinstance(event, Acted) and event.action == "stop"
        self.verdict = event.message if isinstance(event, Calibrated) else self.verdict

    def warn(self, message: str) -> None:
        if self.room.real_time:
            self.say(f"warning: {message}")


@dataclass(frozen=True)
class Stage:
    room: Room
    say: Callable[[str], None]
    start: bool  # press the button for the participant
    name: str
    seed: int  # for a rehearsal


@dataclass(frozen=True)
class Performance:
    stage: Stage
    block: Block
    folder: Path
    heading: str
    model: ErpModel | None = None
    remembered: Remembered | None = None
    sounds: Mapping[Happening, Floats] = field(default_factory=dict)

    def run(self) -> tuple[str, Session]:
        """Until it has worked. Returns the name of its recording, and the session as it ended."""
        notice = self.block.instruction
        while True:
            name, session, audience = self._attempt(notice)
            failed = session.model is None and self.block.task.kind != "rest"
            if failed and self.stage.start and not audience.stopped:
                raise InputError(f"{audience.verdict} {GOES_ON}")
            if not (failed or audience.stopped):
                return name, session
            notice = f"{AGAIN if audience.stopped else audience.verdict}\n\n{self.block.instruction}".strip()

    def _attempt(self, notice: str) -> tuple[str, Session, _Audience]:
        room, block, opening = self.stage.room, self.block, self._opening()
        session, audience = opening.session(self.model), _Audience(room, self.stage.say)
        kit = (
            kit_for(block.paradigm, block.settings, room.language) if block.paradigm.steps and room.real_time else None
        )
        room.ready_for(block.paradigm)
        with closing(Recorder(self.folder, opening, session)) as recorder:
            live = Live(
                session,
                room.source,
                room.window,
                audience,
                heading=self.heading,
                language=room.language,
                recorder=recorder,
                task=block.task,
                worker=None if room.real_time else AtOnce(),
                kit=kit,
                heard=room.real_time,
            )
            with closing(live):
                live.display.notice = notice
                self._perform(live, recorder)
        return recorder.folder.name, session, audience

    def _perform(self, live: Live, recorder: Recorder) -> None:
        needs_sound = bool(self.sounds) or any(event.kind == LOOK_AWAY for event in self.block.events)
        sound, press_s = live.outputs.sound if needs_sound else None, live.now_s + READING_S

        def frame() -> None:
            if not live.frame():
                raise Closed
            if trouble := recorder.trouble or (sound and sound.trouble):
                cure = (
                    "Free some disk space." if recorder.trouble else "This block needs sound: connect the headphones."
                )
                raise InputError(f"{trouble.partition('. ')[0].rstrip('.')}. {cure} {GOES_ON}")

        while not live.running:
            frame()
            if self.stage.start and not live.running and live.now_s >= press_s and (sound is None or sound.started):
                live.press()
        stagehand = Stagehand(live, self.block, self.sounds)
        while live.running and stagehand.tend():
            frame()
        stagehand.close()
        frame()

    def _opening(self) -> Opening:
        room, block, now = self.stage.room, self.block, datetime.now().astimezone()
        if missing := [
            name for name in (self.model.channels if self.model else ()) if name not in room.montage.channels
        ]:
            raise InputError(f"The stream lacks the calibrated electrodes {' '.join(missing)}. Use the same amplifier.")
        quiet = {"speech": {"enabled": False}} | ({} if room.real_time else {"sound": {"enabled": False}})
        return Opening(
            started=now.isoformat(timespec="seconds"),
            started_at=now.timestamp(),
            name=self.stage.name,
            language=room.language,
            seed=secrets.randbits(53) if room.real_time else 1000 * self.stage.seed + block.number,
            montage=room.montage,
            paradigm=block.paradigm.on_frames(room.window.frames.period_s),
            settings=changed(block.settings, quiet, "settings"),
            stopping=block.stopping,
            policy=block.policy,
            decoder=block.paradigm.decoder,
            page=Page(),
            taught=Taught(),
            phrases=(),
            remembered=self.remembered,
            has_model=self.model is not None,
            task=block.task,
        )
