"""What the two processes tell each other, as a line of JSON each."""

from dataclasses import dataclass
from typing import Any, Literal

from agent.live.options import Options
from agent.streams.pin import Pin
from policies.settings import Settings

GO, QUIT = "go", "quit"  # all that the supervisor says, after the brief


@dataclass(frozen=True)
class Standing:
    """What is not on disk, yet has to outlive a crash."""

    user: str
    language: str
    settings: Settings
    pin: Pin
    running: bool
    uncalibrated: bool
    alarm: str
    pause: tuple[str, str] | None  # its kind and reason


@dataclass(frozen=True)
class Brief:
    options: Options
    standing: Standing | None = None  # None at the first start


@dataclass(frozen=True)
class Ending:
    text: str = ""
    frames: int = 0
    late_frames: int = 0
    session: str | None = None  # the folder of its recording


@dataclass(frozen=True)
class Message:
    kind: Literal["pulse", "say", "claim", "standing", "marker", "closing", "ending", "refused"]
    text: str = ""
    standing: Standing | None = None
    ending: Ending | None = None
    marker: dict[str, Any] | None = None
    time_s: float = 0.0
