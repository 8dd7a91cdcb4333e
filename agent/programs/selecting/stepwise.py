"""Choose a symbol in steps. Each step is a selection like any other, with one sound for each option."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from agent.events import Named, Quoted, Stepped
from agent.paradigms import stepping
from agent.paradigms.paradigm import Steps
from agent.programs.selecting.learning import Learner, as_planned
from agent.programs.selecting.telling import echo, legend, tell
from agent.selection import Outcome
from agent.session import Session
from agent.steps import Option, Program, Select
from agent.symbols import OTHER_GROUP, is_blank
from agent.view import View
from agent.writing.pages import Offer
from agent.writing.prior import REGRETTED
from policies.order import Group, Informative, Listed, shuffled
from policies.sequences import Plan
from policies.stopping import StoppingRule
from states.erp.trial import Trial

SETTLE_S = 0.7  # of silence after the voice
MISHEARD, MOST_DOUBT = 0.04, 0.5  # the chance of a wrong first step, beyond what its own probability says
LEAVES = 0.1  # the chance that the user stops attending between two steps
GAP, RECOVERY = 2, 4.0  # as for flashes, but sounds are twice as far apart
MOST_STEPS = 12  # for one symbol. Then the policy has its say


def request_for(
    session: Session, options: Sequence[Option], limit: int, rule: StoppingRule | None, pace: float = 1.0
) -> Select:
    steps, timing = _steps(session), session.paradigm.timing
    names = tuple(option.symbols[0] for option in options)
    groups: list[Group] = [(name,) for name in names]
    return Select(
        symbols=names,
        per_sequence=len(names),
        limit=limit,
        timing=replace(timing, soa_s=pace * timing.soa_s),
        order=Listed(cycle(groups) if steps.in_order else shuffled([groups], session.rng)),
        rule=rule,
        neighbours=() if steps.in_order else stepping.beside(options),
        options=tuple(options),
        not_before_s=session.now_s + SETTLE_S * (session.paradigm.published is None),
    )


def choose_in_steps(
    session: Session, offer: Offer, plan: Plan, view: View, write: Callable[[str], None]
) -> Program[Outcome]:
    steps, hints = _steps(session), session.settings.sound.hints
    path, weights = [stepping.first_groups(offer.grid, steps)], dict(zip(offer.grid.symbols, offer.prior, strict=True))
    view, learner, outcome = replace(view, grid=stepping.pictured(path[0], steps), marked=None), Learner(session), None
    yield view
    if not offer.known or (hints and len(steps.notes) == 1):
        yield from tell(session, offer.prompt * (not offer.known), *legend(stepping.options_for(path[0], steps, 0)))
    else:
        yield from tell(session, *(part for _, word in offer.labels for part in ("Suggestion", Quoted(word))))
    for left in reversed(range(MOST_STEPS)):
        outcome = yield from _step(
            session, stepping.options_for(path[-1], steps, len(path) - 1), plan, weights, outcome
        )
        chosen = next((group for group in path[-1] if outcome.symbol in group), ())
        if outcome.symbol is None or len(chosen) == 1:
            break
        if not left:
            outcome = replace(outcome, symbol=None)
            break
        if outcome.symbol == OTHER_GROUP:
            weights |= {symbol: REGRETTED * weights[symbol] for group in path.pop() for symbol in stepping.real(group)}
            learner.forget_step(outcome)
        else:
            path.append(stepping.next_groups(chosen, steps))
            learner.step(outcome)
        among = stepping.real([symbol for group in path[-1] for symbol in group])
        yield Stepped(among)
        yield replace(view, outlined=among if len(path) > 1 else ())
        session.next_s = outcome.ended_s + steps.between_s
        if session.paradigm.published is None:
            heard = among if hints else among[:1]
            yield from tell(session, *map(Named, (OTHER_GROUP,) if outcome.symbol == OTHER_GROUP else heard))
    assert outcome is not None
    session.next_s = outcome.ended_s + session.paradigm.timing.gap_s
    yield from learner.finish(outcome, write)
    yield replace(view, text=session.text, marked=outcome.symbol)
    if not outcome.interrupted:
        yield from echo(session, outcome.symbol)
    return outcome


def _step(
    session: Session, options: Sequence[Option], plan: Plan, weights: Mapping[str, float], last: Outcome | None
) -> Program[Outcome]:
    """`last` is the step before, which may have been wrong, and which tells whether anybody is listening."""
    steps, request = _steps(session), request_for(session, options, plan.most * len(options), session.rule, plan.pace)
    prior = np.array([sum(weights.get(symbol, 1e-9) for symbol in option.symbols) for option in options])
    request = replace(
        as_planned(session, request, plan), prior=prior, not_before_s=max(request.not_before_s, session.next_s)
    )
    if last is not None:
        away = min(request.expectation.no_control, LEAVES + last.no_control)
        request = replace(request, expectation=replace(request.expectation, no_control=away))
        if OTHER_GROUP in request.symbols:
            doubt = min(MOST_DOUBT, MISHEARD + 1 - last.probability)
            prior[request.symbols.index(OTHER_GROUP)] = prior.sum() * doubt / (1 - doubt)
    if session.settings.sequences.order == "informative" and not (steps.in_order or steps.fillers or request.pooling):
        request = replace(request, order=Informative([request.symbols], session.rng, GAP, RECOVERY, size=1))
    outcome: Outcome = yield replace(request, provisional=steps.back and any(len(o.symbols) > 1 for o in options))
    return replace(outcome, symbol=None) if is_blank(outcome.symbol or "") else outcome


def copy_in_steps(session: Session, symbol: str, view: View) -> Program[list[Trial] | None]:
    """For calibration. None if the signal stopped."""
    steps, trials = _steps(session), list[Trial]()
    groups = stepping.first_groups(session.paradigm.grid, steps)
    view = replace(view, grid=stepping.pictured(groups, steps), marked=symbol, word_column=False)
    while True:
        options, group = stepping.options_for(groups, steps, len(trials)), next(g for g in groups if symbol in g)
        wanted = next(option for option in options if symbol in option.symbols)
        yield replace(view, outlined=stepping.real(group))
        yield from tell(
            session, "" if trials else Named(symbol), "Count this sound.", *[wanted.note] * (1 if steps.in_order else 2)
        )
        request = request_for(session, options, session.paradigm.calibration_sequences * len(options), None)
        outcome: Outcome = yield replace(request, not_before_s=session.now_s + SETTLE_S)
        if outcome.interrupted:
            return None
        trials.append(outcome.trial(wanted.symbols[0]))
        if len(group) == 1:
            return trials
        groups = stepping.next_groups(group, steps)


def _steps(session: Session) -> Steps:
    assert session.paradigm.steps is not None
    return session.paradigm.steps
