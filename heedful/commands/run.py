"""`heedful run`."""

import math
import time
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Annotated

import typer

from heedful.commands.common import (
    Channels,
    DecoderName,
    Json,
    Minutes,
    Network,
    ParadigmName,
    RuleName,
    SettingsFile,
    Stream,
    User,
    listed,
    narrate,
    print_json,
    say,
    warn,
)
from states.errors import InputError

if TYPE_CHECKING:
    from states.erp.model import ErpModel
    from states.signals.channels import Montage

LISTENER_PATIENCE_S = 2.0  # a recorder that is already searching gets the first marker
MISSING_SHARE = 0.25  # of a model's electrodes, which can be filled in from the others


def run(
    user: User,
    stream: Stream = None,
    paradigm: ParadigmName = "matrix",
    start: Annotated[bool, typer.Option("--start", help="Press the button: calibrate if need be, then spell.")] = False,
    minutes: Minutes = None,
    markers: Annotated[bool, typer.Option("--markers", help="Publish events, and so the text, over LSL.")] = False,
    network: Network = False,
    settings_file: SettingsFile = None,
    recalibrate: Annotated[bool, typer.Option("--recalibrate", help="Calibrate even if a model is stored.")] = False,
    fullscreen: Annotated[bool, typer.Option("--fullscreen", help="Fill the screen.")] = False,
    stopping: RuleName = "default",
    decoder: DecoderName = "matched",
    channels: Channels = "",
    unit: Annotated[
        str | None, typer.Option(metavar="U", help="V, mV, uV, or microvolts per count.", show_default="detected")
    ] = None,
    as_json: Json = False,
) -> None:
    """Spell with EEG from an LSL stream."""
    import numpy as np

    from agent.devices.discovery import find_stream
    from agent.devices.eeg_stream import EegStream
    from agent.devices.lsl import load_lsl
    from agent.devices.outlets import MarkerOutlet
    from agent.events import Event
    from agent.live import Live
    from agent.paradigm import paradigm_named
    from agent.screens.window import Window
    from agent.session import Session
    from agent.storage.keeper import Keeper
    from agent.storage.profile import Profile
    from policies.stopping import rule_named
    from states.decoders import decoder_named

    chosen, rule, estimator = paradigm_named(paradigm), rule_named(stopping), decoder_named(decoder)
    microvolts, profile = _microvolts(unit), Profile(user)
    settings, text = profile.settings(settings_file), profile.text()
    model, remembered = profile.model(chosen.name), profile.person(chosen.name)
    lsl = load_lsl(network)
    with ExitStack() as stack:
        info = find_stream(lsl, stream, network)
        outlet = MarkerOutlet(lsl) if markers else None
        eeg = EegStream(lsl, info, listed(channels), microvolts)
        stack.callback(eeg.close)
        if outlet is not None:
            stack.callback(outlet.close)
            outlet.await_listener(LISTENER_PATIENCE_S)
        window = Window(lsl.local_clock, fullscreen)
        stack.callback(window.close)
        profile.save_text(text)  # fails now, rather than after the first letter, if the folder is not writable
        for note in profile.notes:
            warn(note)
        say(f"Listening to {eeg.name!r}: {' '.join(eeg.montage.channels)} at {eeg.montage.rate_hz:g} Hz.")
        if not window.frames.locked:
            warn("The screen does not report its frames, so flashes are timed by the clock.")
        model = None if recalibrate else _usable(model, eeg.montage)
        session = Session(chosen, eeg.montage, np.random.default_rng(), model, rule, settings, estimator, text)
        if remembered is not None:
            remembered.restore(session.person, time.time())
            session.new_day = settings.model.daily_check and remembered.is_stale(time.time())
        keeper = Keeper(profile, session, warn)
        stack.callback(keeper.close)

        def after(event: Event, time_s: float) -> None:
            if outlet is not None:
                outlet.publish(event, time_s)
            narrate(event)

        live = Live(session, eeg, window, keeper.keep, after, warn)
        stack.callback(live.close)
        end_s = live.now_s + 60 * (minutes or math.inf)
        if start:
            live.press()
        with suppress(KeyboardInterrupt):
            while live.now_s < end_s and live.frame():
                live.notice = keeper.trouble
    say(f"{window.frames.late} of {window.frames.count} frames were late.")
    if as_json:
        print_json({"text": session.text, "frames": window.frames.count, "late_frames": window.frames.late})
    else:
        print(session.text)


def _microvolts(unit: str | None) -> float | None:
    from states.signals.units import microvolts_per

    if unit is None:
        return None
    with suppress(ValueError):
        if 0 < (factor := microvolts_per(unit) or float(unit.replace(",", "."))) < math.inf:
            return factor
    raise InputError(f"--unit is {unit!r}. Give V, mV, uV, or the microvolts in one count, such as 0.02.")


def _usable(model: "ErpModel | None", montage: "Montage") -> "ErpModel | None":
    if model is None:
        return None
    missing = [name for name in model.channels if name not in montage.channels]
    usable = len(missing) <= MISSING_SHARE * len(model.channels)
    if missing:
        outcome = "Writing goes on with the others." if usable else "A new calibration is needed."
        warn(f"The stream lacks the calibrated electrodes {' '.join(missing)}. {outcome}")
    return model if usable else None
