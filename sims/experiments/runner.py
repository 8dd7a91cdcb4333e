"""Take one participant through what is left of their blocks and questionnaires."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from agent.sounds.audio_files import read_sound
from agent.sounds.loudness import matched
from agent.sounds.mixer import ramped
from agent.storage.person_file import Remembered
from sims.experiments import stories
from sims.experiments.archive import Answers, Done, Participant
from sims.experiments.block import Closed, Performance, Stage
from sims.experiments.experiment import Block, Experiment
from sims.experiments.protocol import Happening
from sims.experiments.stagehand import LOOK_AWAY
from states.arrays import Floats


@dataclass(frozen=True)
class Runner:
    experiment: Experiment
    participant: Participant
    stage: Stage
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
                    self._perform(block, blocks)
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
                self.stage.say(f"Questionnaire: {form.title}")
                if (places := self.stage.room.ask(questions)) is None:
                    raise Closed
                said = tuple(
                    (q.prompt if q.ends else f"{q.prompt} {' / '.join(q.answers)}", q.answers[i])
                    for q, i in zip(questions, places, strict=True)
                )
                self.participant.answer(place, Answers(Path(name).stem, when, said, form.scores(questions, places)))

    def _perform(self, block: Block, blocks: Sequence[Block]) -> None:
        heading, person = f"Block {block.number} of {len(blocks) - 1}", self.participant
        self.stage.say(f"{heading}: {block.condition}")
        model, remembered = person.after(block.number - 1) if block.number else (None, None)
        heading, sounds = heading if block.number else "Calibration", self._sounds(block, blocks)
        name, session = Performance(
            self.stage, block, person.place(block.number), heading, model, remembered, sounds
        ).run()
        assert session.model is not None
        person.finish(
            Done(name, block.number, block.condition), session.model, Remembered.of(session.person, time.time())
        )

    def _sounds(self, block: Block, blocks: Sequence[Block]) -> dict[Happening, Floats]:
        """The stories go on from where the last block left them."""
        sounds: dict[Happening, Floats] = {}
        told_s = sum(e.seconds for earlier in blocks[: block.number] for e in earlier.events if e.kind == "stories")
        for event in block.events if self.stage.room.real_time and block.settings.sound.enabled else ():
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
