"""Write a file so that a crash at any moment leaves either the old one or the new."""

import os
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, TypeVar

from states.errors import InputError

Content = TypeVar("Content")


class DamagedError(InputError):
    """A stored file cannot be read."""


def check_version(version: object, newest: int, path: Path) -> None:
    if not isinstance(version, int) or version < 1:
        raise DamagedError(f"{path} has no format version.")
    if version > newest:
        raise InputError(f"{path} was written by a newer Heedful, and has been left as it is. Update Heedful.")


def previous(path: Path) -> Path:
    return path.with_name(f"{path.stem}.previous{path.suffix}")


def _open_private(path: Path, mode: str) -> IO[bytes]:
    for folder in reversed([folder for folder in path.parents if not folder.exists()]):
        folder.mkdir(mode=0o700, exist_ok=True)
    return open(path, mode, opener=lambda name, flags: os.open(name, flags, 0o600))


def append(path: Path, data: bytes) -> None:
    with _open_private(path, "ab") as file:
        file.write(data)


def save(path: Path, data: bytes) -> None:
    """Replace `path`, and keep what it held as `previous(path)`."""
    fresh = path.with_name(f"{path.name}.new")
    with _open_private(fresh, "wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if path.exists():
        path.replace(previous(path))
    fresh.replace(path)


def load(path: Path, read: Callable[[Path], Content], notes: list[str]) -> Content | None:
    """The newest readable version of a saved file. A damaged one is copied aside before anything can replace it."""
    # A crash between the two renames leaves a whole new file and no current one.
    candidates = [path if path.exists() else path.with_name(f"{path.name}.new"), previous(path)]
    for candidate in filter(Path.exists, candidates):
        try:
            return read(candidate)
        except DamagedError:
            data = candidate.read_bytes()
            aside = path.with_name(f"{path.name}.damaged-{zlib.crc32(data):08x}")
            if not aside.exists():
                save(aside, data)
            notes.append(f"{candidate} is damaged, and is kept as {aside.name}. The last good version is used, if any.")
    return None
