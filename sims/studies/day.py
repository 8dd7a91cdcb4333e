"""One virtual user's day at the speller, under one arm."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from agent.language.sources import general
from agent.paradigm import DEFAULT
from agent.programs.calibrate import calibrate
from agent.programs.spell import spell
from agent.session import Session
from agent.steps import Program
from agent.writing.writer import Writer
from policies.calibration import MOST_SELECTIONS
from policies.settings import PLAIN, Settings
from policies.stopping import rule_named
from sims.monitoring import baseline_of
from sims.recorded_calibration import calibrate as calibrate_on
from sims.simulation import simulate
from sims.studies.tally import Day, Tally
from sims.users.recorder import record
from sims.users.traits import Doing, Episode, Traits
from sims.users.virtual import STANDARD_MONTAGE, VirtualUser
from states.erp.model import ErpModel
from states.mind.baseline import Baseline

GOAL = (
    "GOOD MORNING. I SLEPT WELL, BUT MY LEFT ARM IS COLD. COULD YOU OPEN THE WINDOW A LITTLE? I WOULD LIKE TO HEAR "
    "THE NEWS BEFORE LUNCH. PLEASE TELL MY SISTER THAT SUNDAY SUITS ME, AND ASK HER TO BRING THE BLUE ALBUM. THE "
    "GARDEN LOOKS DRY. THANK YOU FOR MOVING THE PILLOW, THAT IS MUCH BETTER! WHAT DID THE DOCTOR SAY ABOUT THE "
    "NEW MASK? "
)
ABSENCES_PER_HOUR = 4
ABSENCE_S = (60.0, 240.0)
ABSENCES = (Doing.LOOKING_AWAY, Doing.LOOKING_AWAY, Doing.STARING, Doing.DOZING)
LONG_ABSENCE_S = 1200.0
DISTRACTION_S = 300.0
APART_S = 60.0
CARER_S = 120.0  # to come and answer the alarm. The virtual carer does nothing else

Scenario = Callable[[float, np.random.Generator], tuple[Episode, ...]]


@dataclass(frozen=True)
class Arm:
    name: str
    stopping: str = "default"
    settings: Settings = PLAIN
    useless_model: bool = False  # start with a model fitted on EEG without any response


@dataclass(frozen=True, eq=False)
class Morning:
    """The calibration that every arm starts from."""

    model: ErpModel
    baseline: Baseline | None


def home_episodes(seconds: float, rng: np.random.Generator) -> tuple[Episode, ...]:
    """In each hour, four absences of one to four minutes and two distractions of five, in any order."""
    episodes = []
    for hour_s in np.arange(0.0, seconds, 3600.0):
        kinds = [*ABSENCES, Doing.MEDIUM_LOAD, Doing.HIGH_LOAD]
        lengths_s = np.array([*rng.uniform(*ABSENCE_S, ABSENCES_PER_HOUR), DISTRACTION_S, DISTRACTION_S])
        spare_s = 3600 - lengths_s.sum() - APART_S * (len(kinds) + 1)
        start_s = float(hour_s)
        for i, gap_s in zip(
            rng.permutation(len(kinds)), spare_s * rng.dirichlet(np.ones(len(kinds) + 1)), strict=False
        ):
            start_s = float(round(start_s + APART_S + gap_s))
            episodes.append(Episode(kinds[i], start_s, start_s := start_s + round(lengths_s[i])))
    return tuple(replace(e, end_s=min(e.end_s, seconds)) for e in episodes if e.start_s < seconds)


def no_episodes(seconds: float, rng: np.random.Generator) -> tuple[Episode, ...]:
    return ()


def long_absence(seconds: float, rng: np.random.Generator) -> tuple[Episode, ...]:
    """Away from the first minute to the last, in each way by turns."""
    starts_s = np.arange(APART_S, seconds, LONG_ABSENCE_S).tolist()
    first = int(rng.integers(len(ABSENCES)))
    return tuple(
        Episode(ABSENCES[i % len(ABSENCES)], start_s, min(start_s + LONG_ABSENCE_S, seconds))
        for i, start_s in enumerate(starts_s, first)
    )


def morning(traits: Traits, seed: int) -> Morning:
    """The speller's own calibration. A user whom it turns down still takes part, with a model from as many letters."""
    fresh = replace(traits, drift=0.0, lost_electrode=None)
    settings = PLAIN.model_copy(update={"states": Settings().states})
    session = Session(DEFAULT, STANDARD_MONTAGE, np.random.default_rng([seed, 1]), settings=settings)

    def program() -> Program[None]:
        yield from calibrate(session)

    for _ in simulate(session, program(), VirtualUser("", fresh, seed, sitting=0), np.inf):
        pass
    assert session.person.rhythms is not None
    if session.model is not None:
        return Morning(session.model, session.person.rhythms.baseline)
    recording = record(session.paradigm.calibration_text[:MOST_SELECTIONS], traits=fresh, seed=seed)
    return Morning(calibrate_on([recording]), baseline_of(recording))


def live_day(
    traits: Traits,
    seed: int,
    start: Morning,
    arm: Arm,
    seconds: float,
    text: str = GOAL,
    scenario: Scenario = home_episodes,
) -> Day:
    episodes = scenario(seconds, np.random.default_rng([seed, 2]))
    goal = text * (1 + round(seconds / len(text)))
    user = VirtualUser(goal, traits, seed, episodes=episodes, sitting=1)
    model = useless(start.model, seed) if arm.useless_model else start.model
    rule, rng = rule_named(arm.stopping), np.random.default_rng([seed, 3])
    writer = Writer(language=general("en"), learn=False)  # the goal repeats, and would soon be known by heart
    session = Session(DEFAULT, user.montage, rng, model, rule, arm.settings, writer=writer)
    if session.person.rhythms is not None:
        session.person.rhythms.use(start.baseline)
    tally, answer_s = Tally(user, seconds), np.inf
    for time_s, event in simulate(session, spell(session), user, seconds):
        tally.count(event, time_s)
        answer_s = min(answer_s, time_s + CARER_S) if session.alarm else np.inf
        if time_s >= answer_s:
            session.alarm = ""
    return tally.day(session.text)


def useless(model: ErpModel, seed: int) -> ErpModel:
    """As sure of itself as `model`, but with a decoder that has learnt only noise."""
    noise = calibrate_on([record("BRAIN", traits=Traits(response=0.0), seed=seed)])
    return replace(
        noise,
        evidence=replace(model.evidence, centre=noise.evidence.centre, spread=noise.evidence.spread),
        summary=model.summary,
    )
