"""What should be on the screen, apart from the stimulus of the moment."""

from dataclasses import dataclass

from agent.paradigm import Grid


@dataclass(frozen=True)
class View:
    message: str = ""
    heading: str = ""  # on a screen without a grid
    text: str = ""
    grid: Grid | None = None
    marked: str | None = None  # the cued symbol, or the one just chosen
    progress: float | None = None
