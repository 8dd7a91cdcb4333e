"""What should be on the screen, apart from the stimulus of the moment."""

from dataclasses import dataclass

from agent.paradigm import Grid


@dataclass(frozen=True)
class View:
    message: str = ""
    heading: str = ""  # on a page, which may have one row of symbols below it
    text: str = ""
    grid: Grid | None = None
    marked: str | None = None  # the cued symbol, or the one just chosen
    progress: float | None = None
    alarm: str = ""
    dim: bool = False  # dark, with only that row left, and small
