"""The one stream through which every sound goes, with the chime and the alarm."""

import threading
import time
from contextlib import suppress
from typing import Any

import numpy as np

from agent.calls import SOUND_LOST
from agent.devices.mixer import RATE_HZ, Mixer, Playing, ramped
from states.arrays import Floats

BLOCK = 2400
STALL_S = 4.0  # a sound server that has been idle can take two seconds to ask for more
RETRY_S = 2.0
NO_PORTAUDIO = "There is no sound, so the alarm is silent. Install PortAudio (libportaudio2)."
NO_DEVICE = "There is no sound, so the alarm is silent. Connect a loudspeaker."


def notes(pitches_hz: tuple[float, ...], seconds: float, volume: float, silence_s: float) -> Floats:
    times_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    tones = [ramped(volume * np.sin(2 * np.pi * hz * times_s)) for hz in pitches_hz]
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
        self._mixer = Mixer()
        self._ringing: Playing | None = None
        self._last: Playing | None = None
        self._heard = threading.Event()
        self._tried, self._closing = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._keep_open, name="sound", daemon=True)
        self._thread.start()

    @property
    def trouble(self) -> str:
        return self._problem

    @property
    def started(self) -> bool:
        """It is known by now whether there is sound."""
        return self._tried.is_set()

    def play(self, samples: Floats) -> Playing:
        """Without a device it is dropped, since it would make no sense later."""
        self._last = Playing(samples, over=bool(self._problem))
        return self._last if self._last.over else self._mixer.add(self._last)

    def chime(self) -> None:
        if self._ringing is None:
            self.play(CHIME)

    def ring(self, bell: Floats | None) -> None:
        """Repeat a sound until another, or None, takes its place."""
        if self._ringing is not None and self._ringing.samples is not bell:
            self._ringing.over, self._ringing = True, None
        if bell is not None and self._ringing is None:
            self._ringing = self._mixer.add(Playing(bell, repeats=True))

    def finish(self) -> None:
        """Wait until the last sound has ended, or it is clear that there is no sound."""
        self._tried.wait(5 * STALL_S)
        while self._last is not None and not self._last.over and not self._problem and self._tried.is_set():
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
        channels = min(2, sounddevice.query_devices(device, "output")["max_output_channels"])
        stream = sounddevice.OutputStream(RATE_HZ, BLOCK, device, channels, "float32", "high", callback=self._fill)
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
        self._mixer.fill(out)
