"""What has been learnt about a person, as JSON."""

import json
from dataclasses import astuple, replace
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from agent.storage.atomic import DamagedError, check_version
from states.errors import InputError
from states.mind.attention import Attention
from states.mind.baseline import FEATURES, Baseline
from states.mind.person import Person
from states.mind.rhythms import SPANS_S
from states.mind.strength import LEAST_LEVEL

FORMAT = 1
NEW_DAY_S = 4 * 3600.0  # after so long the cap has most likely been off

_Moderate = Annotated[float, Field(ge=-1e6, le=1e6)]


class _Part(BaseModel):
    model_config = ConfigDict(ser_json_inf_nan="constants")


class _Baseline(_Part):
    channels: tuple[str, ...]
    alpha_hz: float = Field(ge=5, le=16)
    log_power: list[tuple[float, float, float, float, float]]
    slow_peak_uv: list[float]
    spelling: bool
    sums: list[list[_Moderate]]  # the running averages over it
    weights: list[list[Annotated[float, Field(ge=0, le=1e6)]]]

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        averages = {np.shape(self.sums), np.shape(self.weights)} == {(len(SPANS_S), len(FEATURES))}
        if not averages or not 0 < len(self.channels) == len(self.log_power) == len(self.slow_peak_uv):
            raise ValueError("its sizes disagree")
        return self


class Remembered(_Part):
    format: int = FORMAT
    saved_at: float  # seconds since 1970
    attention: Attention
    level: float = Field(ge=-1e3, le=1e3)
    usual: tuple[_Moderate, _Moderate, _Moderate]
    credit: _Moderate
    lessons: list[tuple[_Moderate, _Moderate, _Moderate, _Moderate]]
    baseline: _Baseline | None

    @model_validator(mode="after")
    def _attention_is_possible(self) -> Self:
        away, *counts = astuple(self.attention)
        if not (0 <= away <= 1 and all(0.5 <= count <= 1e6 for count in counts)):
            raise ValueError("its attention is impossible")
        return self

    @classmethod
    def of(cls, person: Person, saved_at: float) -> "Remembered":
        baseline, rhythms, strength = None, person.rhythms, person.strength
        if rhythms is not None and (b := rhythms.baseline) is not None:
            baseline = _Baseline(
                channels=b.channels,
                alpha_hz=b.alpha_hz,
                log_power=b.log_power.tolist(),
                slow_peak_uv=b.slow_peak_uv.tolist(),
                spelling=b.spelling,
                sums=rhythms.sums.tolist(),
                weights=rhythms.weights.tolist(),
            )
        return cls.model_validate(
            {
                "saved_at": saved_at,
                "attention": replace(person.attention),
                "level": strength.level,
                "usual": strength.usual.tolist(),
                "credit": strength.credit,
                "lessons": list(strength.lessons),
                "baseline": baseline,
            }
        )

    def is_stale(self, now: float) -> bool:
        return not 0 <= now - self.saved_at < NEW_DAY_S

    def restore(self, person: Person, now: float) -> None:
        """What is true of the person always comes back. How they were just then comes back only on the same day."""
        strength, same_day = person.strength, not self.is_stale(now)
        person.attention = replace(self.attention, away=Attention.away)
        strength.credit = self.credit
        strength.lessons.extend(self.lessons)
        strength.relearn()
        if same_day:
            strength.level, strength.usual = max(self.level, LEAST_LEVEL), np.array(self.usual)
        if person.rhythms is not None and (b := self.baseline) is not None:
            person.rhythms.use(
                Baseline(b.channels, b.alpha_hz, np.array(b.log_power), np.array(b.slow_peak_uv), b.spelling)
            )
            if same_day:
                person.rhythms.sums, person.rhythms.weights = np.array(b.sums), np.array(b.weights)


def read_person(path: Path) -> Remembered:
    try:
        document = json.loads(path.read_bytes())
        check_version(document["format"], FORMAT, path)
        return Remembered.model_validate(document)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise DamagedError(f"{path} is damaged.") from error
