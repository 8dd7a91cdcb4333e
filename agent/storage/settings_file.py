"""Read the settings that a person typed."""

import difflib
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from agent.textfile import read_text
from policies.settings import Settings
from states.errors import InputError

MAX_BYTES = 1_000_000
_SWITCH = re.compile(r"(?im)(=[ \t]*)(true|false|yes|no|on|off)(?=[ \t]*(#.*)?$)")


def read_settings(path: Path) -> Settings:
    if not path.is_file():
        raise InputError(f"There is no settings file {path}. Check the name.")
    text = read_text(path, MAX_BYTES, []).translate(str.maketrans("“”„\u00a0", '""" '))  # what word processors put in
    try:
        content = tomllib.loads(_SWITCH.sub(lambda m: m[1] + str(m[2].lower() in ("true", "yes", "on")).lower(), text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f'{path} is not valid TOML: {error}. Write lines such as minutes = 2.5 or order = "checkerboard".'
        ) from error
    try:
        return Settings.model_validate(_plain(content))
    except ValidationError as error:
        first = error.errors()[0]
        place = [str(part) for part in first["loc"]]
        problem = f"is {first['input']!r}. {first['msg']}."
        if first["type"] == "extra_forbidden":
            problem = f"is not a setting. {_instead(place)}"
        elif first["type"] == "model_type":
            problem = f"is a section. Write [{place[0]}] on a line of its own, with its settings below."
        raise InputError(f"{path}: {'.'.join(place)} {problem}") from error


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.strip().lower().replace("-", "_"): _plain(item) for key, item in value.items()}
    return value.strip().lower() if isinstance(value, str) else value


def _instead(place: list[str]) -> str:
    sections = Settings().model_dump()
    names = {f"{section}.{name}": name for section, values in sections.items() for name in values} | {
        s: s for s in sections
    }
    near = difflib.get_close_matches(".".join(place), names, 1, 0.75) or [
        full for full in names if names[full] == place[-1]
    ]
    return f"Did you mean {near[0]}?" if near else f"Choose from: {', '.join(sections.get(place[0], sections))}."
