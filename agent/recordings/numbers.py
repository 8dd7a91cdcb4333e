"""Columns of numbers, as a person or a spreadsheet saved them."""

import csv
import re
from pathlib import Path

import numpy as np

from agent.storage.given.textfile import read_text
from states.arrays import Floats
from states.errors import InputError

MAX_BYTES = 200_000_000  # some hours of ECG at 1 kHz
TITLE_LINES = 100
_WORDS = (
    {"": "nan", "n/a": "nan", "na": "nan", "-": "nan"}
    | dict.fromkeys(["true", "yes", "x", "wahr", "ja"], "1")
    | dict.fromkeys(["false", "no", "falsch", "nein"], "0")
)
_NUMERIC = re.compile(
    r"""[\s"';,|]*[-+−]?[.,]?\d[-+−\d.,;|eE\s"']*+(?i:ms|s|true|false|yes|no|x|wahr|falsch|ja|nein|nan|n/a)?[-\d.,;|\s"']*"""
)


def read_columns(path: Path, notes: list[str]) -> tuple[list[str], Floats]:
    """The names, which are empty without a header, and (rows, columns). An empty cell is NaN."""
    text = read_text(path, MAX_BYTES, notes).replace("\u00a0", " ").replace("−", "-")
    lines = [
        (n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(' \t;,|"') and not line.startswith("sep=")
    ]
    numeric = [bool(_NUMERIC.fullmatch(line)) for _, line in lines[:TITLE_LINES]]
    if not any(numeric):
        raise InputError("It holds no numbers. Give one interval, or one sample of ECG, on each line.")
    first = numeric.index(True)
    header = lines[first - 1][1].lstrip("# ") if first else ""
    lines = [(n, line) for n, line in lines[first:] if not line.lstrip(' "').startswith("#") and line != header]
    separator = _separator(header, [line for _, line in lines[:200]])
    rows = [_cells(line, separator) for _, line in lines]
    if not header and (len(rows) == 1 or len(rows[0]) > 4):  # a list that runs along its lines
        lines, rows = (
            [each for each, row in zip(lines, rows, strict=True) for cell in row if cell],
            [[c] for row in rows for c in row if c],
        )
    width = max(map(len, rows))
    values = np.full((len(rows), width), np.nan)
    for i, row in enumerate(rows):
        try:
            values[i, : len(row)] = [_number(cell) for cell in row]
        except ValueError:
            number, line = lines[i]
            raise InputError(
                f"Line {number}, “{line.strip()[:40]}”, is not all numbers. Correct it, or take it out."
            ) from None
    names = [name.lower() for name in (_cells(header, separator) if width > 1 else [header])]
    names = names if len(names) >= width else [""] * width
    filled = [i for i in range(width) if names[i] or not np.isnan(values[:, i]).all()]
    return [names[i] for i in filled], values[:, filled]


def _separator(header: str, lines: list[str]) -> str | None:
    """None for spaces. A comma separates only where it cannot be a decimal one."""
    if marks := [mark for mark in "\t;|" if any(mark in line for line in lines)]:
        return marks[0]
    if any(re.search(r'\..*,|,.*\.|,\S*,|, |",|,"|,[-a-zA-Z]|,$|^,', line) for line in lines):
        return ","
    if not all(line.count(",") == 1 and " " not in line.strip() for line in lines):
        return None
    counted = np.diff([int(digits) if (digits := line.partition(",")[0].strip()).isdecimal() else 0 for line in lines])
    return "," if (counted > 0).all() or re.search(r"\S,\S", header) else None


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return [cell.strip("\"'") for cell in line.split() if cell.lower() not in ("ms", "s")]
    cells = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else line.split(separator)
    )
    return [cell.strip() for cell in cells]


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        word = _WORDS.get(cell.lower(), cell.lower().lstrip("'").rstrip("ms "))
        if "," in word and "." in word:  # the first groups thousands
            word = word.replace(min(",.", key=word.index), "")
        return float(word.replace(",", "."))
