"""One sitting at the speller, from opening the window to closing it."""

import math
import sys
import time
from contextlib import ExitStack, closing, suppress
from dataclasses import replace

from agent.devices.connector import SILENT_S, Connector
from agent.events import Paused, PauseKind
from agent.journal.recorder import Recorder
from agent.language.names import language_named, system_language
from agent.live.arrival import Closed, enrol, keep_trying, meanwhile
from agent.live.belongings import Belongings
from agent.live.driver import Live
from agent.live.liaison import Liaison
from agent.live.watch import Watch
from agent.screens.window import Window
from agent.storage.documents import Identity
from agent.storage.keeper import Keeper
from agent.storage.profile import Profile
from agent.streams.discovery import find_stream
from agent.streams.eeg_stream import EegStream, connect
from agent.streams.head import Head
from agent.streams.lsl import load_lsl
from agent.supervision.line import Line
from agent.supervision.messages import Ending, Message
from agent.view import View
from states.errors import InputError, explained

REFUSAL_S = 20.0


class Sitting:
    def __init__(self, line: Line) -> None:
        self._line, self._options, self._before = line, line.brief.options, line.brief.standing
        if (before := self._before) is not None:
            recalibrate = self._options.recalibrate and before.uncalibrated
            self._options = replace(self._options, user=before.user, setup=False, recalibrate=recalibrate)
        self._stack, self._ending = ExitStack(), Ending()
        self._window: Window | None = None
        self._end_s = time.monotonic() + 60 * (self._options.minutes or math.inf)  # should no session ever begin

    def run(self) -> Ending:
        with self._stack, suppress(Closed):
            try:
                self._run()
            except (InputError, OSError) as error:
                self._show_refusal(explained(error))
                raise
            self._line.send(Message("closing"))  # after a crash, tidying up gets no more time than a frame does
        return self._ending

    def _run(self) -> None:
        options, stack, line, before = self._options, self._stack, self._line, self._before
        profile = self._choose_user()
        belongings = Belongings(profile, self._options, None if before is None else before.settings)
        self._ending, connector = Ending(belongings.page.text), Connector(belongings.settings.amplifier.restart_command)
        eeg = stack.enter_context(closing(self._connect(belongings, connector)))
        window = self._open(belongings)
        try:
            profile.make_private()
            profile.save_identity(belongings.identity)
        except OSError as error:
            if not profile.folder.is_dir():  # else the disk may be full, which must not keep the user from writing
                raise
            self._warn(explained(error))
        opening, model = belongings.opening(eeg.montage, window.frames.period_s, self._warn)
        if before is not None:
            paused = before.pause and Paused(PauseKind(before.pause[0]), before.pause[1])
            opening = replace(opening, paused=paused, restarted=True)
        session = meanwhile(
            window, View(heading="Heedful", text=opening.page.text), lambda: opening.session(model), bool
        )
        for note in profile.notes:
            self._warn(note)
        line.say(f"Listening to {eeg.name!r}: {' '.join(eeg.montage.channels)} at {eeg.montage.rate_hz:g} Hz.")
        if not window.frames.locked and belongings.kit is None:
            self._warn("The screen does not report its frames, so flashes are timed by the clock.")

        keeper = stack.enter_context(closing(Keeper(profile, session, self._warn)))
        recorder = None
        if opening.settings.recording.enabled:
            recorder = stack.enter_context(closing(Recorder(profile.folder / "sessions", opening, session)))
        liaison = Liaison(line, keeper, session, opening, eeg, profile.folder.name)
        live = Live(
            session,
            eeg,
            window,
            liaison,
            heading=opening.name,
            language=opening.language,
            recorder=recorder,
            paused=opening.paused,
            kit=belongings.kit,
        )
        stack.enter_context(closing(live))
        if opening.paradigm.view == "single":
            window.follow(stack.enter_context(closing(Head(load_lsl(options.network)))))
        stack.callback(eeg.close)  # first, so that what it has drained is recorded
        window.frames.restart()
        watch = Watch(live, opening.settings, connector, belongings.files.problems)
        liaison.begin(live, before, options.start)
        while not line.quitting.is_set() and live.frame():
            live.display.notice = keeper.trouble
            watch.look(keeper.text_unsaved, [] if recorder is None else [recorder.trouble])
            liaison.report(live)
        folder = None if recorder is None else str(recorder.folder)
        self._ending = Ending(session.text, window.frames.count, window.frames.late, folder)

    def _choose_user(self) -> Profile:
        options = self._options
        profile = Profile.last() if options.user is None else Profile(options.user)
        if profile is not None and not options.setup:
            self._line.claim(profile.folder.name)
            return profile
        start = Identity("", system_language()) if profile is None else profile.identity()
        if options.language is not None:
            start = replace(start, language=language_named(options.language))
            self._options = replace(options, language=None)  # the form has the last word
        window = self._open(None)
        self._line.say("The window asks for a name, a language and the amplifier.")
        identity = enrol(window, load_lsl(options.network), start, self._over)
        self._line.claim(identity.name)
        own = (profile := Profile(identity.name)).identity()  # a newer format is refused before anything replaces it
        profile.save_identity(replace(identity, paradigm=own.paradigm, pace=own.pace))
        return profile

    def _connect(self, belongings: Belongings, connector: Connector) -> EegStream:
        options, lsl = self._options, load_lsl(self._options.network)
        if self._before is not None:
            return EegStream(lsl, self._before.pin, options.microvolts is not None)
        signal = belongings.paradigm.signal
        name = options.stream or (belongings.identity.stream if signal == "EEG" else None)
        factor = belongings.settings.screen.gaze_width_pixels if signal == "Gaze" else options.microvolts

        def attempt() -> EegStream:
            info = find_stream(lsl, name, options.network, kind=signal)
            by_id = name is not None and name.casefold() != info.name().casefold()
            return connect(lsl, info, options.channels, factor, by_id, signal)

        def persist() -> EegStream:
            try:
                return attempt()
            except InputError:
                if done := connector.tend(SILENT_S, lsl.local_clock()):
                    self._line.say(f"connector: {done}")
                raise

        # A carer who started it from an icon has no terminal in which to read that the amplifier is off.
        if options.wait or options.user is None:
            return keep_trying(self._open(belongings), persist, self._warn, self._over)
        return attempt()

    def _open(self, belongings: Belongings | None) -> Window:
        if self._window is None:
            fullscreen = self._options.fullscreen or (belongings is not None and belongings.settings.screen.fullscreen)
            clock = load_lsl(self._options.network).local_clock
            self._window = self._stack.enter_context(closing(Window(clock, fullscreen, self._line.pulse)))
        if belongings is not None:
            self._window.dress(belongings.identity.language, belongings.files.face, belongings.paradigm)
        return self._window

    def _show_refusal(self, message: str) -> None:
        if self._options.user is None and not sys.stderr.isatty():
            with suppress(Closed, InputError):
                view = View(message, "Please check")
                meanwhile(self._open(None), view, lambda: time.sleep(REFUSAL_S), self._over)

    def _over(self) -> bool:
        return self._line.quitting.is_set() or time.monotonic() >= self._end_s

    def _warn(self, message: str) -> None:
        self._line.say(f"warning: {message}")
