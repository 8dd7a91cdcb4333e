"""Through a real sound server, recorded at its output."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

from tests.parts import child, finish, missing, until

PLAY = (
    "import sys; from agent.devices.sound import Sound; sound = Sound(print); sound.{}; sys.stdin.read(); sound.close()"
)
RATE_HZ = 8000


@pytest.fixture
def loudspeaker(monkeypatch):
    if not (shutil.which("pulseaudio") and shutil.which("parec")):
        missing("PulseAudio is not installed")
    with tempfile.TemporaryDirectory() as folder:  # short, since a socket's path has a limit
        for name in ("XDG_RUNTIME_DIR", "HOME"):
            monkeypatch.setenv(name, folder)
        monkeypatch.delenv("PULSE_SERVER", raising=False)
        modules = ["-L", "module-native-protocol-unix", "-L", "module-null-sink sink_name=n"]
        with subprocess.Popen(
            ["pulseaudio", "-n", "--exit-idle-time=-1", *modules], stderr=subprocess.DEVNULL
        ) as server:
            try:
                until(Path(folder, "pulse/native").exists)
                listen = [
                    "parec",
                    "-d",
                    "n.monitor",
                    "--format=float32le",
                    f"--rate={RATE_HZ}",
                    "--channels=1",
                    "--latency-msec=50",
                ]
                with subprocess.Popen(listen, stdout=subprocess.PIPE) as recorder:
                    yield recorder.stdout
                    recorder.kill()
            finally:
                server.kill()


def pitches(output):
    """Each new pitch as it is heard, for up to a minute."""
    last = None
    for _ in range(600):
        block = np.frombuffer(output.read(4 * RATE_HZ // 10), np.float32)
        if np.abs(block).max() > 0.05 and (hz := 10 * np.abs(np.fft.rfft(block)).argmax()) != last:
            yield (last := hz)


@pytest.mark.parametrize(("call", "expected"), [("chime()", [520, 660, 780]), ("ring(True)", [990, 740] * 3)])
def test_the_chime_sounds_and_the_alarm_repeats(loudspeaker, call, expected):
    with child("-c", PLAY.format(call)) as player:
        heard = [hz for _, hz in zip(expected, pitches(loudspeaker), strict=False)]
        assert finish(player).out == ""
    assert heard == pytest.approx(expected, abs=15)


def test_no_sound_device_is_reported_and_stops_nothing():
    with child(
        "-c", "import sounddevice; sounddevice.default.device = 'absent';" + PLAY.format("ring(True)")
    ) as player:
        result = finish(player)
    if "PortAudio library not found" in result.err:
        missing("PortAudio is not installed")
    assert (result.status, "alarm is silent" in result.out) == (0, True)
