"""A paradigm is data: the symbols, how they are grouped, what a stimulus looks like, and the timing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from agent.symbols import DELETE, DELETE_WORD, MENU, SPACE, blank
from policies.order import Group
from states.errors import InputError
from states.signals.epoching import Window

PUNCTUATION = ".,?!'-"  # takes the first column in calibration, and where suggestions are off


@dataclass(frozen=True)
class Grid:
    rows: tuple[Group, ...]

    @classmethod
    def filled(cls, rows: Sequence[Sequence[str | None]]) -> "Grid":
        """With blanks for None, and at the end of short rows.

        >>> Grid.filled([["A", None], ["B"]]).symbols
        ('A', '<blank-1>', 'B', '<blank-2>')
        """
        width, blanks = max(map(len, rows)), map(blank, range(1, 1000))
        return cls(tuple(tuple(s or next(blanks) for s in (*row, *[None] * (width - len(row)))) for row in rows))

    @property
    def symbols(self) -> tuple[str, ...]:
        return tuple(symbol for row in self.rows for symbol in row)

    @property
    def columns(self) -> tuple[Group, ...]:
        return tuple(zip(*self.rows, strict=True))


@dataclass(frozen=True)
class Timing:
    on_s: float
    soa_s: float  # from one onset to the next
    gap_s: float  # from a decision to the next selection's first stimulus

    def on_frames(self, frame_s: float) -> "Timing":
        """The nearest timing that a screen can show.

        >>> timing = Timing(0.0625, 0.1875, 2.0).on_frames(1 / 60)
        >>> round(timing.on_s * 60, 6), round(timing.soa_s * 60, 6)
        (4.0, 11.0)
        """
        on = max(1, round(self.on_s / frame_s))
        return replace(self, on_s=on * frame_s, soa_s=max(on + 1, round(self.soa_s / frame_s)) * frame_s)


Board = tuple[tuple[str | None, ...], ...]  # the matrix without its first column

BOARD: Board = (*map(tuple, ("ABCDE", "FGHIJ", "KLMNO", "PQRST", "UVWXY")), ("Z", SPACE, DELETE, DELETE_WORD, MENU))


@dataclass(frozen=True)
class Paradigm:
    name: str
    timing: Timing
    stimulus: Literal["brightening", "face"] = "brightening"
    board: Board = BOARD
    max_sequences: int = 15
    calibration_sequences: int = 10
    # It opens with Kaufmann's word, and reaches every row and column of letters.
    calibration_text: str = "BRAINPOWERQUICKLY"
    window: Window = field(default_factory=Window)

    @property
    def grid(self) -> Grid:
        """Without suggestions."""
        return self.offering([mark for mark in PUNCTUATION if not any(mark in row for row in self.board)])

    def on_frames(self, frame_s: float) -> "Paradigm":
        return replace(self, timing=self.timing.on_frames(frame_s))

    def offering(self, first_column: Sequence[str]) -> Grid:
        firsts = [*first_column, *[None] * len(self.board)]
        return Grid.filled([(first, *row) for first, row in zip(firsts, self.board, strict=False)])


# The flashes are Käthner's (2014). The gap is ours: with the last epoch it leaves about his 3 s between letters.
_KAETHNER = Timing(on_s=0.0625, soa_s=0.1875, gap_s=2.0)
_KAUFMANN = Timing(on_s=0.03125, soa_s=0.15625, gap_s=3.3)  # with the last epoch and the time to read, his 5 s
PARADIGMS = {
    paradigm.name: paradigm
    for paradigm in (
        Paradigm("faces", _KAETHNER, "face"),
        Paradigm("matrix", _KAETHNER),
        Paradigm("predictive", _KAUFMANN),
    )
}
DEFAULT = PARADIGMS["faces"]


def paradigm_named(name: str) -> Paradigm:
    if (paradigm := PARADIGMS.get(name.strip().lower())) is None:
        raise InputError(f"There is no paradigm called {name!r}. Choose from: {', '.join(PARADIGMS)}.")
    return paradigm
