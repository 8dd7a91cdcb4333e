"""The chime that ends a rest, and the alarm for the carer."""

import threading
import time
from contextlib import suppress
from typing import Any

import numpy as np

from agent.calls import SOUND_LOST
from states.arrays import Floats

RATE_HZ = 48_000
RAMP_S = 0.01
BLOCK = 2400
STALL_S = 4.0  # a sound server that has been idle can take two seconds to ask for more
RETRY_S = 2.0
NO_PORTAUDIO = "There is no sound, so the alarm is silent. Install PortAudio (libportaudio2)."
NO_DEVICE = "There is no sound, so the alarm is silent. Connect a loudspeaker."


def notes(pitches_hz: tuple[float, ...], seconds: float, volume: float, silence_s: float) -> Floats:
    times_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    envelope = volume * np.minimum(1.0, np.minimum(times_s, seconds - times_s) / RAMP_S)
    tones = [envelope * np.sin(2 * np.pi * hz * times_s) for hz in pitches_hz]
    return np.concatenate([*tones, np.zeros(round(silence_s * RATE_HZ))]).astype(np.float32)


CHIME = notes((523.0, 659.0, 784.0), 0.3, 0.25, 0.2)  # a rising major chord, which does not startle
ALARM = notes((988.0, 740.0, 988.0, 740.0), 0.25, 0.7, 0.7)
DOORBELL = notes((659.0, 523.0), 0.5, 0.5, 14.0)


class Sound:
    """One stream that never stops, since only a running stream shows that the loudspeaker has gone.

    A thread opens it, and opens it again by name. Meanwhile any other output stands in, and `trouble` says so.
    """

    def __init__(self, device: str = "") -> None:
        self.name = device
        self._problem, self._has_worked = "", False
        self._ringing: Floats | None = None
        self._playing: tuple[Floats, bool] | None = None  # the sound, and whether it repeats
        self._position = 0
        self._heard = threading.Event()
        self._tried, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._keep_open, name="sound", daemon=True)
        self._thread.start()

    @property
    def trouble(self) -> str:
        return self._problem

    def chime(self) -> None:
        if self._ringing is None:
            self._position, self._playing = 0, (CHIME, False)

    def ring(self, bell: Floats | None) -> None:
        """Repeat a sound until another, or None, takes its place."""
        if bell is not self._ringing:
            self._ringing, self._position, self._playing = bell, 0, None if bell is None else (bell, True)

    def finish(self) -> None:
        """Wait until a chime has ended, or it is clear that there is no sound."""
        self._tried.wait(5 * STALL_S)
        while self._playing is not None and not self._problem and self._tried.is_set():
            time.sleep(0.05)
        time.sleep(0.3)  # what the device still holds

    def close(self) -> None:
        self._closing.set()
        self._heard.set()
        self._thread.join(1.0)  # a lost device can hang the call that closes it

    def _keep_open(self) -> None:
        try:
            import sounddevice
        except OSError:
            self._fail(NO_PORTAUDIO)
            return
        while not self._closing.is_set():
            with suppress(sounddevice.PortAudioError, ValueError):
                self._play_on(sounddevice)
            if self._closing.is_set():
                return
            self._fail(SOUND_LOST if self._has_worked else NO_DEVICE)
            if not self._closing.wait(RETRY_S):
                # PortAudio lists the devices only once, and sounddevice has no public way to ask again.
                with suppress(sounddevice.PortAudioError):
                    sounddevice._terminate()
                with suppress(sounddevice.PortAudioError):
                    sounddevice._initialize()

    def _play_on(self, sounddevice: Any) -> None:
        """Returns when the device stalls, or when a stand-in has been idle for a while."""
        self.name = self.name or sounddevice.query_devices(kind="output")["name"]
        outputs = [d for d in sounddevice.query_devices() if d["max_output_channels"]]
        named = [d for d in outputs if d["name"] == self.name] or [
            d for d in outputs if self.name.lower() in d["name"].lower()
        ]
        if not named and self._ringing is None:
            return
        if not named:
            self._fail(SOUND_LOST if self._has_worked else NO_DEVICE)
        device = named[0]["index"] if named else None
        stream = sounddevice.OutputStream(RATE_HZ, BLOCK, device, 1, "float32", "high", callback=self._fill)
        try:
            stream.start()
            while not self._closing.is_set() and (named or self._ringing is not None):
                self._heard.clear()
                if not self._heard.wait(STALL_S):
                    self._fail(SOUND_LOST if self._has_worked else NO_DEVICE)
                    return
                if named:
                    self._problem, self._has_worked = "", True
                self._tried.set()
                self._closing.wait(0.5)
        finally:
            stream.close()

    def _fail(self, problem: str) -> None:
        self._problem = problem
        self._tried.set()

    def _fill(self, out: Floats, frames: int, _time: object, _status: object) -> None:
        self._heard.set()
        out.fill(0)
        if (playing := self._playing) is not None:
            sound, repeats = playing
            piece = sound[self._position : self._position + frames]
            out[: len(piece), 0] = piece
            self._position += frames
            if self._position >= len(sound):
                self._position = 0
                if not repeats and self._playing is playing:
                    self._playing = None
