"""One sitting at the speller, from opening the window to closing it."""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace

from agent.devices.discovery import find_stream
from agent.devices.eeg_stream import EegStream
from agent.devices.lsl import load_lsl
from agent.devices.outlets import MarkerOutlet
from agent.events import Event, explanation
from agent.language.names import language_named, system_language
from agent.live.arrival import Closed, enrol, keep_trying, meanwhile
from agent.live.belongings import Belongings
from agent.live.driver import Live
from agent.live.options import Options
from agent.screens.window import Window
from agent.storage.documents import Identity
from agent.storage.keeper import Keeper
from agent.storage.profile import Profile
from agent.view import View

LISTENER_PATIENCE_S = 2.0  # a recorder that is already searching gets the first marker


@dataclass(frozen=True)
class Ending:
    text: str = ""
    frames: int = 0
    late_frames: int = 0


@dataclass(frozen=True)
class _Listener:
    keeper: Keeper
    outlet: MarkerOutlet | None
    say: Callable[[str], None]

    def before(self, event: Event) -> None:
        self.keeper.keep(event)

    def after(self, event: Event, time_s: float) -> None:
        if self.outlet is not None:
            self.outlet.publish(event, time_s)
        if (acted := explanation(event)) is not None:  # never the text, since terminals are often logged
            self.say(f"{acted.action}: {acted.reason}")

    def warn(self, message: str) -> None:
        self.say(f"warning: {message}")


class Sitting:
    def __init__(self, options: Options, say: Callable[[str], None]) -> None:
        self._options, self._say, self._stack = options, say, ExitStack()
        self._window: Window | None = None
        self._end_s = math.inf
        self._ending = Ending()

    def run(self) -> Ending:
        with self._stack, suppress(Closed, KeyboardInterrupt):
            self._run()
        return self._ending

    def _run(self) -> None:
        options, stack = self._options, self._stack
        profile = self._choose_user()
        belongings = Belongings(profile, options)
        self._ending = Ending(belongings.page.text)
        lsl, stream = load_lsl(options.network), options.stream or belongings.identity.stream
        outlet = None

        def connect() -> EegStream:
            return EegStream(lsl, find_stream(lsl, stream, options.network), options.channels, options.microvolts)

        if options.markers:
            outlet = stack.enter_context(closing(MarkerOutlet(lsl)))
        # A carer who started it from an icon has no terminal in which to read that the amplifier is off.
        if options.wait or options.user is None:
            self._start_the_clock()
            eeg = stack.enter_context(closing(keep_trying(self._open(belongings), connect, self._warn, self._over)))
        else:
            eeg = stack.enter_context(closing(connect()))
        window = self._open(belongings)
        profile.save_identity(belongings.identity)  # fails now, not at the first letter, if the folder is not writable
        session = meanwhile(window, View(heading="Heedful"), lambda: belongings.session(eeg.montage, self._warn), bool)
        if outlet is not None:
            outlet.await_listener(LISTENER_PATIENCE_S)
        for note in profile.notes:
            self._warn(note)
        self._say(f"Listening to {eeg.name!r}: {' '.join(eeg.montage.channels)} at {eeg.montage.rate_hz:g} Hz.")
        if not window.frames.locked:
            self._warn("The screen does not report its frames, so flashes are timed by the clock.")
        keeper = stack.enter_context(closing(Keeper(profile, session, self._warn)))
        name, language = belongings.identity.name, belongings.identity.language
        listener = _Listener(keeper, outlet, self._say)
        live = stack.enter_context(
            closing(Live(session, eeg, window, listener, name, language, belongings.files.problems))
        )
        window.frames.restart()
        self._start_the_clock()
        if options.start:
            live.press()
        try:
            while not self._over() and live.frame():
                live.display.notice = keeper.trouble
        finally:
            self._ending = Ending(session.text, window.frames.count, window.frames.late)

    def _choose_user(self) -> Profile:
        options = self._options
        profile = Profile.last() if options.user is None else Profile(options.user)
        if profile is not None and not options.setup:
            return profile
        start = Identity("", system_language()) if profile is None else profile.identity()
        if options.language is not None:
            start = replace(start, language=language_named(options.language))
            self._options = replace(options, language=None)  # the form has the last word
        return enrol(self._open(None), load_lsl(options.network), start)

    def _open(self, belongings: Belongings | None) -> Window:
        if self._window is None:
            fullscreen = self._options.fullscreen or (belongings is not None and belongings.settings.screen.fullscreen)
            clock = load_lsl(self._options.network).local_clock
            self._window = self._stack.enter_context(closing(Window(clock, fullscreen)))
        if belongings is not None:
            face = belongings.files.face if belongings.paradigm.stimulus == "face" else None
            self._window.dress(belongings.identity.language, face)
        return self._window

    def _start_the_clock(self) -> None:
        self._end_s = time.monotonic() + 60 * (self._options.minutes or math.inf)

    def _over(self) -> bool:
        return time.monotonic() >= self._end_s

    def _warn(self, message: str) -> None:
        self._say(f"warning: {message}")
