"""`heedful study`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heedful.commands.common import Json, LanguageName, print_json, say, warn
from states.errors import InputError

if TYPE_CHECKING:
    from sims.studies.summary import Summary

_NAMES = "home-day, ablation, telling-bands, silent-bands, orders, useless-model, language, random-strings or absence."

app = typer.Typer(help="Simulated studies with virtual users.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def run(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_NAMES)],
    quick: Annotated[bool, typer.Option("--quick", help="Two users for a quarter of an hour.")] = False,
    users: Annotated[int | None, typer.Option(metavar="N", min=1, max=999, help="The size of the cohort.")] = None,
    minutes: Annotated[float | None, typer.Option(metavar="M", min=1, max=1440, help="Of writing, for each.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", min=0, help="Another cohort, and other days.")] = None,
    sentences: Annotated[Path | None, typer.Option(metavar="FILE", help="What they write, a line each.")] = None,
    as_json: Json = False,
) -> None:
    """Run a built-in study on all cores. In full, each takes minutes."""
    from sims.studies import home_day
    from sims.studies.summary import summarise
    from sims.studies.typist import read_sentences

    if (study := home_day.STUDIES.get(name.strip().lower())) is None:
        raise InputError(f"There is no study called {name!r}. Choose from: {', '.join(home_day.STUDIES)}.")
    if sentences is not None:
        lines = read_sentences(sentences, [])
        study = replace(study, sentences=tuple(line if line[-1] in ".?!" else f"{line}." for line in lines))
    if quick:
        study = replace(study, users=home_day.QUICK_USERS, minutes=home_day.QUICK_MINUTES)
    study = replace(
        study, users=users or study.users, minutes=minutes or study.minutes, seed=study.seed if seed is None else seed
    )
    say(f"Simulating {study.users} users for {study.minutes:g} minutes in each of {len(study.arms)} arms.")
    results = home_day.run(study, lambda done, total: say(f"{done} of {total} users done"))
    summary = summarise(results, {arm.name: arm.stopping for arm in study.arms})
    if as_json:
        print_json(
            {"simulated": True, "users": study.users, "minutes": study.minutes, "seed": study.seed} | asdict(summary)
        )
    else:
        show(summary)


@app.command()
def typing(
    sentences: Annotated[Path, typer.Argument(metavar="SENTENCES", help="A text file with a sentence on each line.")],
    language: LanguageName = None,
    as_json: Json = False,
) -> None:
    """Count the selections of a new user who makes no mistakes."""
    from agent.language.names import language_named
    from sims.studies.typist import read_sentences, type_each

    code, notes = language_named(language or "en"), list[str]()
    lines = read_sentences(sentences, notes)
    chosen = type_each(lines, code)
    cost = sum(map(len, chosen)) / sum(len(line) + 1 for line in lines)
    for note in notes:
        warn(note)
    if as_json:
        print_json({"sentences": chosen, "selections_per_character": cost})
    else:
        print(f"{cost:.3f} selections per character, over {len(lines)} sentences.")


def show(summary: "Summary") -> None:
    from rich.console import Console
    from rich.table import Table

    rows = {
        "Correct characters an hour": ("correct_per_hour", ".0f"),
        "Accuracy while there": ("accuracy", ".1%"),
        "Unintended, per hour away": ("unintended_per_hour_away", ".2f"),
        "Needless pauses an hour": ("needless_pauses_per_hour", ".2f"),
        "Median s to pause": ("median_to_pause_s", ".1f"),
        "Median s to wake": ("median_to_wake_s", ".1f"),
        "False wakes, per hour away": ("false_wakes_per_hour_away", ".2f"),
        "Times trapped": ("trapped", "d"),
        "False alarms": ("alarms", "d"),
    }
    table = Table("Simulated", *(arm.stopping if arm.name == "threshold" else arm.name for arm in summary.arms))
    for title, (field, form) in rows.items():
        table.add_row(title, *(_shown(getattr(arm, field), form) for arm in summary.arms))
    Console().print(table)
    if summary.comparisons:
        table = Table("Adaptive over", "Users", "Ratio", "95% interval")
        for c in summary.comparisons:
            interval = "-" if c.interval is None else f"{c.interval[0]:.3f} to {c.interval[1]:.3f}"
            table.add_row(c.over, f"{c.group} ({c.users})", _shown(c.ratio, ".3f"), interval)
        Console().print(table)


def _shown(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
