"""One virtual user's day at the speller, under one arm."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from agent.language.names import Language
from agent.language.sources import general
from agent.paradigms.presets import paradigm_named
from agent.programs.copying import Task, perform
from agent.programs.spell import spell
from agent.session import Session
from agent.writing.writer import Writer
from policies.calibration import MOST_SELECTIONS
from policies.settings import PLAIN, Settings
from sims.recorded_calibration import calibrate as calibrate_on
from sims.simulation import simulate
from sims.studies.counts import Counts
from sims.studies.plans.arms import Arm
from sims.studies.routes.tally import Tally
from sims.users.kinds import user_for
from sims.users.recorder import record
from sims.users.traits import Episode, Traits
from states.decoders import decoder_named
from states.erp.model import ErpModel
from states.mind.baseline import Baseline

CARER_S = 120.0  # to come and answer the alarm. The virtual carer does nothing else


@dataclass(frozen=True, eq=False)
class Morning:
    """The calibration that every arm starts from."""

    model: ErpModel
    baseline: Baseline | None


@dataclass(frozen=True)
class Day:
    traits: Traits
    head: int  # the seed of the person
    seed: int  # of this day
    seconds: float
    episodes: tuple[Episode, ...]
    text: str
    language: Language

    def under(self, arm: Arm) -> Counts:
        start, goal = morning(self.traits, self.head, arm.paradigm, arm.decoder), self.text
        goal *= 1 + round(self.seconds / len(goal))
        paradigm = paradigm_named(arm.paradigm)
        user = user_for(paradigm)(goal, self.traits, self.head, episodes=self.episodes, sitting=1 + self.seed)
        session = Session(
            paradigm,
            user.montage,
            np.random.default_rng([self.head, 3, self.seed]),
            useless(start.model, self.head) if arm.useless_model else start.model,
            arm.stopping.rule(),
            arm.settings,
            writer=Writer(language=general(self.language), learn=False),  # the goal would soon be known by heart
            policy=arm.policy.policy(),
        )
        if session.person.rhythms is not None:
            session.person.rhythms.use(start.baseline)
        tally, answer_s = Tally(user, self.seconds), np.inf
        for time_s, event in simulate(session, spell(session), user, self.seconds):
            tally.count(event, time_s)
            answer_s = min(answer_s, time_s + CARER_S) if session.alarm else np.inf
            if time_s >= answer_s:
                session.alarm = ""
        return tally.total(session.text)


@lru_cache(maxsize=4)
def morning(traits: Traits, head: int, paradigm: str, decoder: str) -> Morning:
    """The speller's own calibration. A user whom it turns down still takes part, with a model from as many letters."""
    fresh, chosen = replace(traits, drift=0.0, lost_electrode=None), paradigm_named(paradigm)
    settings, kind = PLAIN.model_copy(update={"states": Settings().states}), user_for(chosen)
    session = Session(
        chosen, kind.USUAL_MONTAGE, np.random.default_rng([head, 1]), settings=settings, decoder=decoder_named(decoder)
    )
    for text in ("", chosen.calibration_text[:MOST_SELECTIONS]):
        if session.model is None:
            user = kind("", fresh, head, start_s=session.now_s, sitting=0)
            for _ in simulate(session, perform(session, Task("calibrate", text)), user, np.inf):
                pass
    assert session.model is not None
    return Morning(session.model, None if session.person.rhythms is None else session.person.rhythms.baseline)


def useless(model: ErpModel, seed: int) -> ErpModel:
    """As sure of itself as `model`, but with a decoder that has learnt only noise."""
    noise = calibrate_on([record("BRAIN", traits=Traits(response=0.0), seed=seed)])
    return replace(
        noise,
        evidence=replace(model.evidence, centre=noise.evidence.centre, spread=noise.evidence.spread),
        summary=model.summary,
    )
