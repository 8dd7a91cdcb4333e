"""Read the settings that a person typed."""

import difflib
import re
import shlex
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from agent.storage.textfile import read_text
from policies.settings import Settings
from states.errors import InputError

MAX_BYTES = 1_000_000
_SWITCH = re.compile(r"(?im)(=[ \t]*)(true|false|yes|no|on|off)(?=[ \t]*(#.*)?$)")
_WINDOWS_PATH = re.compile(r'(?<=[\s=\[,]")[A-Za-z]:\\[^"\n]*')  # its backslashes are no escapes


def read_settings(path: Path) -> Settings:
    if not path.is_file():
        raise InputError(f"There is no settings file {path}. Check the name.")
    text = read_text(path, MAX_BYTES, []).translate(str.maketrans("“”„\u00a0", '""" '))  # what word processors put in
    text = _WINDOWS_PATH.sub(lambda m: m[0].replace("\\\\", "\\").replace("\\", "\\\\"), text)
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


def _plain(value: Any, name: str = "") -> Any:
    if isinstance(value, dict):
        names = {key: key.strip().lower().replace("-", "_") for key in value}
        return {names[key]: _plain(item, names[key]) for key, item in value.items()}
    if not isinstance(value, str) or name in ("voice", "device"):
        return value
    return _arguments(value, name) if name.endswith("command") else value.strip().lower()


def _arguments(line: str, name: str) -> list[str]:
    """Split at spaces outside quotes. No shell is involved, so nothing else has a meaning."""
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    try:
        return list(words)
    except ValueError as error:
        raise InputError(f"The setting {name} has a quote that is not closed. Close it.") from error


def _instead(place: list[str]) -> str:
    sections = Settings().model_dump()
    names = {f"{section}.{name}": name for section, values in sections.items() for name in values} | {
        s: s for s in sections
    }
    near = difflib.get_close_matches(".".join(place), names, 1, 0.75) or [
        full for full in names if names[full] == place[-1]
    ]
    return f"Did you mean {near[0]}?" if near else f"Choose from: {', '.join(sections.get(place[0], sections))}."
