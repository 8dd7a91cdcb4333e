"""`heedful text`."""

from heedful.commands.common import Json, User, print_json, warn
from states.errors import InputError


def text(user: User, as_json: Json = False) -> None:
    """Print what a user has written."""
    from agent.storage.profile import Profile, home

    profile = Profile(user)
    if not profile.folder.is_dir():
        cure = f"Choose from: {', '.join(names)}." if (names := Profile.names()) else "`heedful run` makes one."
        raise InputError(f"There is no user called {user!r} in {home()}. {cure}")
    written = profile.text()
    for note in profile.notes:
        warn(note)
    if as_json:
        print_json({"text": written})
    else:
        print(written)
