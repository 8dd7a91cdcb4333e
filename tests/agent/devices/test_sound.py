"""Through a real sound server, recorded at its output."""

import numpy as np
import pytest

from tests.parts import HEARD_HZ, child, finish, missing

PLAY = "import sys; from agent.devices.sound import *; sound = Sound(print); sound.{}; sys.stdin.read(); sound.close()"


def pitches(output):
    """Each new pitch as it is heard, for up to a minute."""
    last = None
    for _ in range(600):
        block = np.frombuffer(output.read(4 * HEARD_HZ // 10), np.float32)
        if np.abs(block).max() > 0.05 and (hz := 10 * np.abs(np.fft.rfft(block)).argmax()) != last:
            yield (last := hz)


@pytest.mark.parametrize(("call", "expected"), [("chime()", [523, 659, 784]), ("ring(ALARM)", [988, 740] * 3)])
def test_the_chime_sounds_and_the_alarm_repeats(loudspeaker, call, expected):
    """Other pitches may come between them, where a block straddles two notes or a busy machine breaks one up."""
    with child("-c", PLAY.format(call)) as player:
        heard = pitches(loudspeaker)
        assert all(any(abs(hz - note) < 15 for hz in heard) for note in expected)
        assert finish(player).out == ""


def test_no_sound_device_is_reported_and_stops_nothing():
    with child(
        "-c", "import sounddevice; sounddevice.default.device = 'absent';" + PLAY.format("ring(ALARM)")
    ) as player:
        result = finish(player)
    if "PortAudio library not found" in result.err:
        missing("PortAudio is not installed")
    assert (result.status, "alarm is silent" in result.out) == (0, True)
