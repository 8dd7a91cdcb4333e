"""What the live driver needs of a screen, of a source of samples, and of whoever listens."""

from typing import Protocol

from agent.events import Event
from agent.screens.frames import Frames
from agent.screens.scene import Scene
from agent.screens.window import Action
from states.arrays import Floats


class Screen(Protocol):
    frames: Frames

    def actions(self) -> list[Action]: ...

    def show(self, scene: Scene, lit: tuple[str, ...] = ()) -> float: ...

    def copy(self, text: str) -> bool: ...


class Source(Protocol):
    def read(self, until_s: float) -> tuple[Floats, Floats]:
        """The times and samples that are new, without waiting."""
        ...


class Listener(Protocol):
    def before(self, event: Event) -> None:
        """Ahead of the frame that shows it."""

    def after(self, event: Event, time_s: float) -> None:
        """With the time of that frame."""

    def warn(self, message: str) -> None: ...
