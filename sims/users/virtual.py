"""A virtual user. It sees only the markers, and answers only with EEG."""

from dataclasses import dataclass

import numpy as np

from agent.markers import Marker
from agent.symbols import DELETE, symbol_for
from sims.brain import BLINK, STANDARD_CHANNELS, Brain, Component, Rhythm
from states.arrays import Floats
from states.signals.channels import Montage

# Sizes and latencies of the N170 and P300 are Kaufmann's (2011) and Käthner's (2014). The rest is ours.
TARGET_RESPONSE = (
    Component(-0.7, 0.159, 0.025, (0.0, -0.9), 0.7),
    Component(1.6, 0.253, 0.035, (0.0, 0.0), 0.6),
    Component(3.5, 0.425, 0.070, (0.0, -0.5), 0.6),
)
FLASH_RESPONSE = (Component(0.8, 0.10, 0.02, (0.0, -1.0), 0.5), Component(-0.8, 0.17, 0.03, (0.0, -1.0), 0.5))
LATENCY_SD_S = 0.012
AMPLITUDE_SD = 0.25
STANDARD_MONTAGE = Montage(STANDARD_CHANNELS, 128.0)


@dataclass(frozen=True)
class Traits:
    response: float = 2.5  # times the published sizes
    background_uv: float = 7.0
    alpha_hz: float = 10.0
    blinks_per_minute: float = 10.0


class VirtualUser:
    """Attends each cue, then writes `goal`, deleting mistakes. With the goal written it attends nothing."""

    def __init__(
        self,
        goal: str,
        traits: Traits | None = None,
        seed: int = 0,
        montage: Montage = STANDARD_MONTAGE,
        start_s: float = 0.0,
    ) -> None:
        self.goal = goal
        self.montage = montage
        self._traits = traits = traits or Traits()
        background, self._rng, self._blinking = np.random.default_rng(seed).spawn(3)
        rhythms = (Rhythm(traits.alpha_hz, 4.0, (0.0, -0.8), 0.6), Rhythm(6.0, 2.0, (0.0, 0.5), 0.5))
        self._brain = Brain(montage, traits.background_uv, rhythms, background, start_s)
        self._to_target, self._to_flash, self._blink = map(
            self._brain.prepare, (TARGET_RESPONSE, FLASH_RESPONSE, [BLINK])
        )
        self._next_blink_s = start_s
        self._target: str | None = None

    def see(self, marker: Marker, time_s: float) -> None:
        match marker["event"]:
            case "cue":
                self._target = marker["symbol"]
            case "ready":
                self._target = self._wanted(marker["text"])
            case "stimulus":
                self._brain.respond(self._to_flash, time_s)
                if self._target in marker["symbols"]:
                    gain = self._traits.response * self._rng.normal(1.0, AMPLITUDE_SD)
                    self._brain.respond(self._to_target, time_s + self._rng.normal(0.0, LATENCY_SD_S), gain)

    def read(self, until_s: float) -> tuple[Floats, Floats]:
        while self._next_blink_s <= until_s:
            self._brain.respond(self._blink, self._next_blink_s)
            self._next_blink_s += self._blinking.exponential(60 / self._traits.blinks_per_minute)
        return self._brain.read(until_s)

    def _wanted(self, text: str) -> str | None:
        if not self.goal.startswith(text):
            return DELETE
        return symbol_for(self.goal[len(text)]) if text != self.goal else None
