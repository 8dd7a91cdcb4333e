"""Where an experiment takes place: with a person over LSL, or with a virtual user in a window or without one."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

import numpy as np

from agent.devices.discovery import find_stream
from agent.devices.eeg_stream import connect
from agent.devices.lsl import load_lsl
from agent.devices.outlets import MarkerOutlet
from agent.language.names import language_named
from agent.live.driver import Screen, Source
from agent.live.options import Options
from agent.markers import Marker
from agent.screens.questions import Question, ask
from agent.screens.window import Window
from agent.storage.photo import default_face
from sims.experiments.experiment import Experiment
from sims.unattended import NoScreen
from sims.users.cohort import cohort
from sims.users.kinds import user_for
from states.signals.channels import Montage

COHORT = 20
MIDDLE_FIRST = 7  # steps through the cohort, so that the first few rehearsals are not of its weakest


@dataclass(frozen=True)
class Room:
    window: Screen
    source: Source
    montage: Montage
    publish: Callable[[Marker, float], None]
    ask: Callable[[Sequence[Question]], list[int] | None]
    real_time: bool = True


@contextmanager
def laboratory(experiment: Experiment, options: Options) -> Iterator[Room]:
    lsl = load_lsl(options.network)
    with ExitStack() as stack:
        outlet = stack.enter_context(closing(MarkerOutlet(lsl))) if options.markers else None
        info = find_stream(lsl, options.stream, options.network)
        eeg = stack.enter_context(closing(connect(lsl, info, options.channels, options.microvolts)))
        window = stack.enter_context(closing(_window(experiment, lsl.local_clock, options.fullscreen)))
        publish = outlet.publish if outlet else lambda *_: None
        yield Room(window, eeg, eeg.montage, publish, _asking(experiment, window))


@contextmanager
def rehearsal(experiment: Experiment, participant: int, sitting: int, options: Options | None) -> Iterator[Room]:
    """With `options` it runs in the window, in real time, and whoever watches answers the questions."""
    traits = cohort(COHORT, 0)[(COHORT // 2 + MIDDLE_FIRST * (participant - 1)) % COHORT]
    if options is None:
        user, rng = (
            user_for(experiment.paradigm)("", traits, participant, sitting=sitting),
            np.random.default_rng([participant, sitting]),
        )

        def at_random(questions: Sequence[Question]) -> list[int]:
            return [int(rng.integers(len(question.answers))) for question in questions]

        yield Room(NoScreen(), user, user.montage, user.see, at_random, real_time=False)
        return
    with closing(_window(experiment, time.perf_counter, options.fullscreen)) as window:
        user = user_for(experiment.paradigm)("", traits, participant, start_s=time.perf_counter(), sitting=sitting)
        yield Room(window, user, user.montage, user.see, _asking(experiment, window))


def _window(experiment: Experiment, clock: Callable[[], float], fullscreen: bool) -> Window:
    window = Window(clock, fullscreen)
    face = default_face() if experiment.paradigm.stimulus == "face" else None
    window.dress(language_named(experiment.protocol.language), face, experiment.paradigm.wording)
    return window


def _asking(experiment: Experiment, window: Window) -> Callable[[Sequence[Question]], list[int] | None]:
    def asking(questions: Sequence[Question]) -> list[int] | None:
        answers = ask(window, questions, language_named(experiment.protocol.language))
        window.repaint()
        return answers

    return asking
