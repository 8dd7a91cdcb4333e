"""A paradigm is data: the symbols, how they are grouped, and the timing."""

from dataclasses import dataclass, field, replace

from agent.symbols import CALL, CANCEL, DELETE, DELETE_WORD, PAUSE, SPACE, WAKE, blank
from policies.order import Group
from states.errors import InputError
from states.signals.epoching import Window


@dataclass(frozen=True)
class Grid:
    rows: tuple[Group, ...]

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


@dataclass(frozen=True)
class Paradigm:
    name: str
    grid: Grid
    timing: Timing
    max_sequences: int = 15
    calibration_sequences: int = 10
    calibration_text: str = (
        "BRAINPOWERQUICKLY"  # opens with Kaufmann's word, and reaches every row and column of letters
    )
    window: Window = field(default_factory=Window)


_LETTERS = Grid(
    (
        tuple("ABCDEF"),
        tuple("GHIJKL"),
        tuple("MNOPQR"),
        tuple("STUVWX"),
        tuple("YZ.,?!"),
        (SPACE, "'", "-", PAUSE, DELETE, DELETE_WORD),
    )
)

PAUSE_ROW = Grid(((blank(1), WAKE, blank(2), CALL, blank(3)),))
# The call has moved, so that eyes resting on it cannot also confirm it.
CONFIRM_CALL_ROW = Grid(((CALL, blank(1), CANCEL, blank(2), blank(3)),))

# The flashes are Käthner's (2014). The gap is ours: with the last epoch it leaves about his 3 s between letters.
PARADIGMS = {"matrix": Paradigm("matrix", _LETTERS, Timing(on_s=0.0625, soa_s=0.1875, gap_s=2.0))}


def paradigm_named(name: str) -> Paradigm:
    if (paradigm := PARADIGMS.get(name.strip().lower())) is None:
        raise InputError(f"There is no paradigm called {name!r}. Choose from: {', '.join(PARADIGMS)}.")
    return paradigm
