"""What a virtual user wants to select, from the markers that they have seen."""

from agent.markers import Marker
from agent.symbols import DELETE, DELETE_WORD, WAKE, symbol_for, written

WANTS_REST = 0.25  # the fatigue from which an offered rest is taken


class Intent:
    """Attends each cue, writes `goal`, deletes mistakes and wakes the speller. After that it wants nothing."""

    def __init__(self, goal: str) -> None:
        self.goal = goal
        self.target: str | None = None
        self.resting = False

    def see(self, marker: Marker, fatigue: float) -> None:
        match marker["event"]:
            case "cue":
                self.target = marker["symbol"]
            case "ready":
                self.target = self._next(marker["text"])
            case "pause":
                self.resting = marker.get("kind") == "rest" and fatigue >= WANTS_REST
                self.target = None if self.target is None else WAKE
            case "resume":
                self.resting = False

    def _next(self, text: str) -> str | None:
        if self.goal.startswith(text):
            return symbol_for(self.goal[len(text)]) if text != self.goal else None
        # Deleting the word is quicker once that spares more deletions than it costs letters.
        right, kept = correct_length(text, self.goal), len(written(text, DELETE_WORD))
        return DELETE_WORD if 1 + max(0, right - kept) < len(text) - max(right, kept) else DELETE


def correct_length(text: str, goal: str) -> int:
    """
    >>> correct_length("HELP", "HELLO")
    3
    """
    return next(
        (i for i, (one, other) in enumerate(zip(text, goal, strict=False)) if one != other), min(len(text), len(goal))
    )
