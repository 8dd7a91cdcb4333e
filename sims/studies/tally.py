"""Count what happened in a simulated day, against what the virtual user really did."""

from collections import Counter
from dataclasses import dataclass

from agent.events import Acted, Called, Decided, Event, Paused, PauseKind, Resumed
from agent.symbols import WAKE
from sims.users.intent import correct_length
from sims.users.traits import Episode
from sims.users.virtual import VirtualUser

TRAPPED_S = 600.0
AFTERMATH_S = 5.0  # a pause this soon after the user's return rests on evidence from their absence


@dataclass(frozen=True)
class Day:
    hours: float
    hours_away: float
    hours_attentive: float  # neither away nor distracted
    correct: int  # characters of the final text, up to its first mistake
    selections: int
    wrong: int  # while the user was there
    unintended: int  # while they were away, other than the symbol that they had been attending
    needless_pauses: int
    false_wakes: int
    to_pause_s: tuple[float, ...]  # for each absence; its whole length where no pause came
    to_wake_s: tuple[float, ...]  # from each return to a pause, until the user ended it
    trapped: int  # spells of trying for ten minutes with no right symbol and no call
    actions: dict[str, int]


class Tally:
    def __init__(self, user: VirtualUser, seconds: float) -> None:
        self._user, self._seconds = user, seconds
        self._absences = [episode for episode in user.episodes if episode.doing.away]
        self._counts: Counter[str] = Counter()
        self._actions: Counter[str] = Counter()
        self._pauses: list[tuple[float, float]] = []
        self._paused_s: float | None = None
        self._progress_s = 0.0

    def count(self, event: Event, time_s: float) -> None:
        doing = self._user.doing
        match event:
            case Decided(symbol) if self._paused_s is not None:
                self._counts["false wakes"] += symbol == WAKE and doing.away
            case Decided(str(symbol)):
                self._counts["selections"] += 1
                if symbol == self._user.intent.target:
                    self._progress(time_s)
                else:
                    self._counts["unintended" if doing.away else "wrong"] += 1
            case Paused(kind, _, False):
                self._paused_s = time_s
                self._actions[f"pause: {kind}"] += 1
                excused = any(e.start_s <= time_s < e.end_s + AFTERMATH_S for e in self._user.episodes)
                self._counts["needless"] += kind in (PauseKind.ABSENCE, PauseKind.SIGNAL) and not excused
            case Resumed() if self._paused_s is not None:
                self._pauses.append((self._paused_s, time_s))
                self._paused_s = None
            case Called(_, urgent):
                self._actions["call" if urgent else "look in"] += 1
                self._progress(time_s)
            case Acted(action):
                self._actions[action] += 1

    def day(self, text: str) -> Day:
        self._progress(self._seconds)
        pauses = self._pauses + ([] if self._paused_s is None else [(self._paused_s, self._seconds)])
        to_pause_s = [
            min([max(0.0, start - e.start_s) for start, end in pauses if end > e.start_s] + [e.end_s - e.start_s])
            for e in self._absences
        ]
        to_wake_s = [end - e.end_s for e in self._absences for start, end in pauses if start < e.end_s < end]
        away_s, other_s = (_within(each, 0.0, self._seconds) for each in (self._absences, self._user.episodes))
        return Day(
            hours=self._seconds / 3600,
            hours_away=away_s / 3600,
            hours_attentive=(self._seconds - other_s) / 3600,
            correct=correct_length(text, self._user.intent.goal),
            selections=self._counts["selections"],
            wrong=self._counts["wrong"],
            unintended=self._counts["unintended"],
            needless_pauses=self._counts["needless"],
            false_wakes=self._counts["false wakes"],
            to_pause_s=tuple(to_pause_s),
            to_wake_s=tuple(to_wake_s),
            trapped=self._counts["trapped"],
            actions=dict(self._actions),
        )

    def _progress(self, time_s: float) -> None:
        trying_s = time_s - self._progress_s - _within(self._absences, self._progress_s, time_s)
        self._counts["trapped"] += trying_s >= TRAPPED_S
        self._progress_s = time_s


def _within(episodes: list[Episode] | tuple[Episode, ...], start_s: float, end_s: float) -> float:
    return sum(max(0.0, min(e.end_s, end_s) - max(e.start_s, start_s)) for e in episodes)
