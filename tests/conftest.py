import os
import shutil
import subprocess
import tempfile
import uuid
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

import heedful
from sims.monitoring import baseline_of
from sims.users.recorder import record
from tests.parts import HEARD_HZ, SESSION_CONFIG, missing, until

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _sealed(tmp_path_factory):
    """No test sees a stream of the person running it, or of a test in another process, or leaves this machine."""
    config = tmp_path_factory.mktemp("lsl") / "lsl_api.cfg"
    config.write_text(SESSION_CONFIG.format(session=uuid.uuid4()))
    os.environ.update(LSLAPICFG=str(config), OPENBLAS_NUM_THREADS="1", PYGAME_HIDE_SUPPORT_PROMPT="1")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"):
        os.environ.pop(name, None)
    with threadpool_limits(1):
        yield


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HEEDFUL_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def data():
    if not DATA.parent.is_dir():
        pytest.skip("the real recordings in ../shared/data are absent")
    return DATA


@pytest.fixture(scope="session")
def lsl(_sealed):
    from agent.devices.lsl import load_lsl

    try:
        return load_lsl(network=False)
    except heedful.InputError as error:
        missing(str(error))


@pytest.fixture
def display(monkeypatch):
    if not shutil.which("Xvfb"):
        missing("Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        monkeypatch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
        yield
        server.terminate()


@pytest.fixture
def xdotool(display):
    if not shutil.which("xdotool"):
        missing("xdotool is not installed")
    return lambda *arguments: subprocess.run(
        ["xdotool", *map(str, arguments)], check=True, timeout=30, capture_output=True
    )


@pytest.fixture
def loudspeaker(monkeypatch):
    if not (shutil.which("pulseaudio") and shutil.which("parec")):
        missing("PulseAudio is not installed")
    with tempfile.TemporaryDirectory() as folder:  # short, since a socket's path has a limit
        for name in ("XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"):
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
                    f"--rate={HEARD_HZ}",
                    "--channels=1",
                    "--latency-msec=50",
                ]
                with subprocess.Popen(listen, stdout=subprocess.PIPE) as recorder:
                    yield recorder.stdout
                    recorder.kill()
            finally:
                server.kill()


@pytest.fixture(scope="session")
def calibration():
    return record("BRAINPOW", seed=1)


@pytest.fixture(scope="session")
def model(calibration):
    return heedful.calibrate([calibration])


@pytest.fixture(scope="session")
def run():
    """The same simulated person as in `calibration`, later on."""
    return record("YES_NO", 15, seed=1, sitting=2)


@pytest.fixture(scope="session")
def baseline(calibration):
    return baseline_of(calibration)
