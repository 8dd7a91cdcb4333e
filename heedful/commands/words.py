"""`heedful words`."""

from pathlib import Path
from typing import Annotated

import typer

from heedful.commands.common import Json, User, expanded, print_json, warn
from states.errors import InputError

app = typer.Typer(
    help="The user's own words: import, list or forget them.", no_args_is_help=True, rich_markup_mode=None
)


@app.command("import")
def import_(
    paths: Annotated[list[str], typer.Argument(metavar="FILE...", help="Word lists, or texts that the user wrote.")],
    user: User = None,
) -> None:
    """Learn from word lists or texts."""
    from agent.storage.given.word_import import imported
    from agent.storage.profile import Profile

    profile, total = Profile.existing(user), 0
    with profile.claimed():
        taught = profile.taught()
        for path in expanded(paths):
            taught, count = imported(taught, Path(path), profile.notes)
            total += count
        profile.save_taught(taught)
    for note in profile.notes:
        warn(note)
    print(f"Learnt from {total} words.")


@app.command("list")
def list_(user: User = None, as_json: Json = False) -> None:
    """Print the words that only this user has, their favourite sentences, and the forgotten words."""
    from agent.language.own import OwnWords
    from agent.language.sources import general
    from agent.storage.profile import Profile

    profile = Profile.existing(user)
    own = OwnWords(general(profile.identity().language), profile.taught())
    if profile.settings().writing.learn:
        own.follow(profile.page().whole)
    known = {"words": own.unusual(), "phrases": own.phrases(), "forgotten": sorted(own.taught.forgotten)}
    for note in profile.notes:
        warn(note)
    if as_json:
        print_json(known)
    else:
        for title, entries in known.items():
            print(f"{title.capitalize()}:", *(entries or ["(none)"]), sep="\n  ")


@app.command()
def forget(
    words: Annotated[list[str] | None, typer.Argument(metavar="[WORD]...", show_default=False)] = None,
    user: User = None,
    everything: Annotated[bool, typer.Option("--all", help="All that was learnt or imported.")] = False,
) -> None:
    """Stop suggesting words. The user's text stays as it is."""
    from agent.language.own import Taught
    from agent.language.tokens import WORD
    from agent.storage.profile import Profile

    profile, found = Profile.existing(user), WORD.findall(" ".join(words or []).replace("’", "'"))
    if bool(found) == everything:
        raise InputError("Name the words to forget, or give --all, but not both.")
    with profile.claimed():
        taught = profile.taught()  # read in any case, so that a newer format is refused
        profile.save_taught(Taught(learn_from=len(profile.page().whole)) if everything else taught.forgetting(found))
    print("Forgot all of the user's own words." if everything else f"Forgot {', '.join(found)}.")
