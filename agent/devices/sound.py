"""The chime that ends a rest, and the alarm for the carer."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from states.arrays import Floats

RATE_HZ = 48_000
RAMP_S = 0.01


def notes(pitches_hz: tuple[float, ...], seconds: float, volume: float, silence_s: float) -> Floats:
    times_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    envelope = volume * np.minimum(1.0, np.minimum(times_s, seconds - times_s) / RAMP_S)
    tones = [envelope * np.sin(2 * np.pi * hz * times_s) for hz in pitches_hz]
    return np.concatenate([*tones, np.zeros(round(silence_s * RATE_HZ))]).astype(np.float32)


CHIME = notes((523.0, 659.0, 784.0), 0.3, 0.25, 0.2)  # a rising major chord, which does not startle
ALARM = notes((988.0, 740.0, 988.0, 740.0), 0.25, 0.7, 0.7)
DOORBELL = notes((659.0, 523.0), 0.5, 0.5, 14.0)


class Sound:
    """Opening a device can take many frames, so a thread does it. Without one, `on_failure` hears why."""

    def __init__(self, on_failure: Callable[[str], None]) -> None:
        self._on_failure = on_failure
        self._ringing: Floats | None = None
        self._worker = ThreadPoolExecutor(1, "sound")
        self._worker.submit(self._play, None, False)  # finds out now, while a carer is still in the room

    def chime(self) -> None:
        if self._ringing is None:
            self._worker.submit(self._play, CHIME, False)

    def ring(self, bell: Floats | None) -> None:
        """Repeat a sound until another, or None, takes its place."""
        if bell is not self._ringing:
            self._ringing = bell
            self._worker.submit(self._play, bell, True)

    def finish(self) -> None:
        """Wait until a chime has ended."""
        self._worker.submit(time.sleep, len(CHIME) / RATE_HZ).result()

    def close(self) -> None:
        self.ring(None)
        self._worker.shutdown()

    def _play(self, sound: Floats | None, repeat: bool) -> None:
        try:
            import sounddevice
        except OSError:
            return self._on_failure("There is no sound, so the alarm is silent. Install PortAudio (libportaudio2).")
        try:
            sounddevice.stop()
            sounddevice.check_output_settings(samplerate=RATE_HZ, channels=1)
            if sound is not None:
                sounddevice.play(sound, RATE_HZ, loop=repeat)
        except (sounddevice.PortAudioError, ValueError):
            self._on_failure("There is no sound, so the alarm is silent. Connect a loudspeaker, and start again.")
        return None
