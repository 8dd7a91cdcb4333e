"""What the loop reports as having happened."""

from dataclasses import dataclass

from states.model import ErpModel


@dataclass(frozen=True)
class Cue:
    """Calibration asks for this symbol."""

    symbol: str


@dataclass(frozen=True)
class Ready:
    """A free selection starts."""

    text: str


@dataclass(frozen=True)
class Stimulus:
    selection: int  # counts the loop's selections from 0
    symbols: tuple[str, ...]
    duration_s: float


@dataclass(frozen=True)
class Scored:
    """A stimulus's epoch has ended. These come in the order of the stimuli, one for each."""

    onset_s: float
    score: float
    reliability: float


@dataclass(frozen=True)
class Decided:
    """A selection has ended, with or without a symbol."""

    symbol: str | None
    text: str
    probability: float  # of the symbol, or of no control where there is none
    decided_at_s: float


@dataclass(frozen=True, eq=False)
class Calibrated:
    model: ErpModel | None  # None where calibration failed
    message: str


@dataclass(frozen=True)
class Paused:
    reason: str


@dataclass(frozen=True)
class Resumed:
    pass


Event = Cue | Ready | Stimulus | Scored | Decided | Calibrated | Paused | Resumed
