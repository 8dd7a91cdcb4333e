"""Take one participant through what is left of their blocks and questionnaires."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from agent.events import Acted, Calibrated, Event, explanation
from agent.journal.opening import Opening
from agent.journal.recorder import Recorder
from agent.language.names import language_named
from agent.language.own import Taught
from agent.live.driver import FLASH_WARNING, Live
from agent.markers import marker_for
from agent.sounds.audio_files import read_sound
from agent.sounds.kit import kit_for
from agent.sounds.loudness import matched
from agent.sounds.mixer import ramped
from agent.storage.person_file import Remembered
from agent.storage.settings_file import changed
from agent.writing.page import Page
from sims.experiments import stories
from sims.experiments.archive import Answers, Done, Participant
from sims.experiments.experiment import Block, Experiment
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
class Runner:
    experiment: Experiment
    participant: Participant
    room: Room
    say: Callable[[str], None]
    start: bool  # press the button for the participant
    spoken: Sequence[Path] = ()  # the default stories

    def run(self, most_blocks: int | None) -> bool:
        """Returns whether the participant has finished."""
        blocks, protocol, ran = self.experiment.blocks(self.participant.number), self.experiment.protocol, 0
        try:
            self._ask("before", protocol.before)
            for block in blocks:
                if not self.participant.has_done(block.number):
                    if ran == most_blocks:
                        return False
                    self.say(f"Block {block.number} of {len(blocks) - 1}: {block.condition}")
                    sounds, problem = self._sounds(block, blocks), self._notice(block)
                    while problem := self._attempt(block, len(blocks) - 1, sounds, problem):
                        problem = f"{problem}\n\n{block.instruction}".strip()
                    ran += block.number > 0
                self._ask(str(block.number), block.questionnaires)
            self._ask("after", protocol.after)
        except Closed:
            return False
        return True

    def _ask(self, when: str, names: Sequence[str]) -> None:
        for place, name in enumerate(names):
            if not self.participant.has_answered(when, place):
                form = self.experiment.forms[name]
                questions = form.questions(np.random.default_rng([self.participant.number, *when.encode()]))
                self.say(f"Questionnaire: {form.title}")
                if (places := self.room.ask(questions)) is None:
                    raise Closed
                said = tuple(
                    (q.prompt if q.ends else f"{q.prompt} {' / '.join(q.answers)}", q.answers[i])
                    for q, i in zip(questions, places, strict=True)
                )
                self.participant.answer(place, Answers(Path(name).stem, when, said, form.scores(questions, places)))

    def _notice(self, block: Block) -> str:
        return block.instruction if block.number else FLASH_WARNING

    def _attempt(self, block: Block, count: int, sounds: Mapping[Happening, Floats], notice: str) -> str:
        """Returns why it has to be done again, if it has."""
        room, (opening, model) = self.room, self._opening(block)
        session, audience = opening.session(model), _Audience(room, self.say)
        heading = f"Block {block.number} of {count}" if block.number else "Calibration"
        room.source.read(room.window.frames.clock())  # what came during the questionnaires
        room.window.frames.restart()
        worker = None if room.real_time else AtOnce()
        with (
            closing(Recorder(self.participant.place(block.number), opening, session)) as recorder,
            closing(
                Live(
                    session,
                    room.source,
                    room.window,
                    audience,
                    heading=heading,
                    language=opening.language,
                    recorder=recorder,
                    task=block.task,
                    worker=worker,
                    kit=kit_for(opening.paradigm, opening.settings, opening.language)
                    if opening.paradigm.steps and room.real_time
                    else None,
                    heard=room.real_time,
                )
            ) as live,
        ):
            live.display.notice = notice
            needs_sound = bool(sounds) or any(event.kind == LOOK_AWAY for event in block.events)
            sound, press_s = live.outputs.sound if needs_sound else None, live.now_s + READING_S

            def frame() -> None:
                if not live.frame():
                    raise Closed
                if trouble := recorder.trouble or (sound and sound.trouble):
                    cure = (
                        "Free some disk space."
                        if recorder.trouble
                        else "This block needs sound: connect the headphones."
                    )
                    raise InputError(f"{trouble.partition('. ')[0].rstrip('.')}. {cure} {GOES_ON}")

            while not live.running:
                frame()
                if self.start and not live.running and live.now_s >= press_s and (sound is None or sound.started):
                    live.press()
            stagehand = Stagehand(live, block, sounds)
            while live.running and stagehand.tend():
                frame()
            stagehand.close()
            frame()
        if audience.stopped:
            return AGAIN
        if session.model is None:
            if self.start:
                raise InputError(f"{audience.verdict} {GOES_ON}")
            return audience.verdict
        done = Done(recorder.folder.name, block.number, block.condition)
        self.participant.finish(done, session.model, Remembered.of(session.person, opening.started_at))
        return ""

    def _opening(self, block: Block) -> tuple[Opening, ErpModel | None]:
        protocol, room, now = self.experiment.protocol, self.room, datetime.now().astimezone()
        model, remembered = self.participant.after(block.number - 1) if block.number else (None, None)
        if model is not None and (missing := [name for name in model.channels if name not in room.montage.channels]):
            raise InputError(f"The stream lacks the calibrated electrodes {' '.join(missing)}. Use the same amplifier.")
        quiet = {"speech": {"enabled": False}} | ({} if room.real_time else {"sound": {"enabled": False}})
        opening = Opening(
            started=now.isoformat(timespec="seconds"),
            started_at=now.timestamp(),
            name=f"Participant {self.participant.number}",
            language=language_named(protocol.language),
            seed=secrets.randbits(53) if room.real_time else 1000 * self.participant.number + block.number,
            montage=room.montage,
            paradigm=self.experiment.paradigm.on_frames(room.window.frames.period_s),
            settings=changed(block.settings, quiet, "settings"),
            stopping=block.stopping,
            policy=block.policy,
            decoder=protocol.decoder or self.experiment.paradigm.decoder,
            page=Page(),
            taught=Taught(),
            phrases=(),
            remembered=remembered,
            has_model=model is not None,
            task=block.task,
        )
        return opening, model

    def _sounds(self, block: Block, blocks: Sequence[Block]) -> dict[Happening, Floats]:
        """The stories go on from where the last block left them."""
        sounds: dict[Happening, Floats] = {}
        told_s = sum(e.seconds for earlier in blocks[: block.number] for e in earlier.events if e.kind == "stories")
        for event in block.events if self.room.real_time and block.settings.sound.enabled else ():
            if event.sound is not None:
                samples = read_sound(
                    self.experiment.file(event.sound), 0.0, None if event.kind == LOOK_AWAY else event.seconds
                )
                sounds[event] = ramped(matched([samples], stories.LEVEL)[0])
            elif event.kind == "stories":
                own = self.experiment.stories
                sounds[event] = stories.dichotic(
                    own or list(self.spoken), told_s, event.seconds, (1.0, 1.0) if own else stories.SPEEDS
                )
                told_s += event.seconds
        return sounds
