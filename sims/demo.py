"""A virtual user calibrates and writes a sentence, on the virtual clock or in the real window."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from agent.events import Acted, Calibrated, Decided, Event, Paused, Ready
from agent.language.names import Language
from agent.language.sources import general
from agent.markers import marker_for
from agent.paradigm import Paradigm
from agent.programs.spell import calibrate_and_spell
from agent.session import Session
from agent.storage.own_files import default_phrases
from agent.writing.writer import Writer
from sims.simulation import simulate
from sims.studies.typist import selections_for
from sims.users.intent import is_written
from sims.users.traits import Doing, Episode
from sims.users.virtual import STANDARD_MONTAGE, VirtualUser
from states.errors import InputError

TEXTS = {"en": "Please open the window.", "de": "Bitte öffne das Fenster."}
MAX_CHARACTERS = 1000
ALLOWANCE_S = (900.0, 120.0)  # for calibration, and for each character: far more than the virtual user needs
WARNING_S = 5.0  # to read the warning of flashing light
VISIT_S = 12.0
LONGEST_VISIT_S = 90.0
LINGER_S = 3.0

Listener = Callable[[Event, float], None]


@dataclass(frozen=True)
class DemoResult:
    target: str
    text: str
    minutes: float


class Demo:
    def __init__(self, paradigm: Paradigm, text: str | None, seed: int, language: Language = "en") -> None:
        text = " ".join((TEXTS[language] if text is None else text).split())
        if not 0 < len(text) <= MAX_CHARACTERS:
            raise InputError(f"The text has {len(text)} characters. Give between 1 and {MAX_CHARACTERS}.")
        selections_for(text, rehearsal := Writer(language=general(language)))
        self.target = rehearsal.text.rstrip()  # with the capitals that Heedful gives it
        self._seed, self._language = seed, language
        writer = Writer(language=general(language), phrases=default_phrases(language))
        self._session = Session(paradigm, STANDARD_MONTAGE, np.random.default_rng([seed, 1]), writer=writer)
        self._allowed_s = ALLOWANCE_S[0] + ALLOWANCE_S[1] * len(self.target)

    def headless(self, listener: Listener) -> DemoResult:
        session, user, time_s = self._session, VirtualUser(self.target, seed=self._seed), 0.0
        for time_s, event in simulate(session, calibrate_and_spell(session), user, self._allowed_s):
            listener(event, time_s)
            if story := self._direct(user, event, time_s):
                listener(Acted("scene", story), time_s)
            if isinstance(event, Decided) and is_written(event.text, self.target):
                break
        return DemoResult(self.target, session.text.rstrip(), time_s / 60)

    def _direct(self, user: VirtualUser, event: Event, time_s: float) -> str:
        """Halfway through, a visitor takes the user's eyes off the screen until a while after the speller pauses."""
        if isinstance(event, Ready) and not user.episodes and len(event.text) >= len(self.target) // 2:
            user.episodes = (Episode(Doing.LOOKING_AWAY, time_s, time_s + LONGEST_VISIT_S),)
            return "A visitor comes in, and the user looks away."
        if isinstance(event, Paused) and user.doing.away:
            user.episodes = (replace(user.episodes[0], end_s=time_s + VISIT_S),)
            return f"The visitor stays another {VISIT_S:g} seconds. Then the user attends “wake”."
        return ""

    def in_window(self, listener: Listener) -> DemoResult:
        from agent.live.driver import FLASH_WARNING, Live
        from agent.screens.window import Window
        from agent.storage.photo import default_face

        session, window, direct, target = self._session, Window(time.perf_counter), self._direct, self.target
        window.dress(self._language, default_face() if session.paradigm.stimulus == "face" else None)
        session.paradigm = session.paradigm.on_frames(window.frames.period_s)
        start_s = time.perf_counter()
        user, end_s = VirtualUser(target, seed=self._seed, start_s=start_s), start_s + self._allowed_s

        class Audience:
            def before(self, event: Event) -> None:
                """The demo stores nothing."""

            def warn(self, message: str) -> None:
                listener(Acted("warning", message), live.now_s - start_s)

            def after(self, event: Event, time_s: float) -> None:
                nonlocal end_s
                if (marker := marker_for(event)) is not None:
                    user.see(marker, time_s)
                if is_written(session.text, target) or (isinstance(event, Calibrated) and not event.worked):
                    end_s = min(end_s, time_s + LINGER_S)
                listener(event, time_s - start_s)
                if story := direct(user, event, time_s):
                    listener(Acted("scene", story), time_s - start_s)
                    live.display.notice = story if isinstance(event, Ready) else ""
                elif isinstance(event, Ready) and not user.doing.away:
                    live.display.notice = ""

        live, waiting = Live(session, user, window, Audience(), language=self._language), True
        live.display.notice = f"A virtual user will calibrate, and then write this:\n{target}\n\n{FLASH_WARNING}"
        with closing(window), closing(live):
            while live.now_s < end_s and live.frame():
                if waiting and (live.running or live.now_s > start_s + WARNING_S):
                    waiting, live.display.notice = False, ""
                    if not live.running:
                        live.press()
        return DemoResult(target, session.text.rstrip(), (live.now_s - start_s) / 60)
