"""A user who makes no mistakes, on the real pages, without any EEG."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

from agent import symbols as s
from agent.language.sources import general
from agent.paradigm import DEFAULT
from agent.programs.commands import Place, offer_at, place_after
from agent.storage.textfile import read_text
from agent.writing import pages
from agent.writing.writer import Writer
from policies.settings import Settings
from sims.users.intent import wanted
from states.errors import InputError

MAX_BYTES = 2_000_000
LONGEST_SENTENCE = 2000
_TYPED_AS = str.maketrans("’‘“”„–—", '\'\'"""--')  # noqa: RUF001


def read_sentences(path: Path, notes: list[str]) -> list[str]:
    if not path.is_file():
        raise InputError(f"There is no file {path}. Give a text file with a sentence on each line.")
    text = unicodedata.normalize("NFC", read_text(path, MAX_BYTES, notes)).translate(_TYPED_AS).replace("…", "...")
    if not (lines := [" ".join(line.split()) for line in text.split("\n") if line.strip()]):
        raise InputError(f"{path.name} is empty. Write a sentence on each line.")
    if max(map(len, lines)) > LONGEST_SENTENCE:
        raise InputError(f"{path.name} has a line of over {LONGEST_SENTENCE} characters. Put each sentence on its own.")
    _check(" ".join(lines))
    return lines


def type_each(sentences: Sequence[str], language: str) -> list[list[str]]:
    """Each with a space after it, and each by a new user."""
    return [selections_for(f"{sentence} ", Writer(language=general(language))) for sentence in sentences]


def selections_for(goal: str, writer: Writer) -> list[str]:
    _check(goal)
    place, chosen, settings = Place(), list[str](), Settings()
    while True:
        offer = offer_at(place, DEFAULT, writer, settings)
        if (symbol := wanted(writer.text, goal, set(offer.grid.symbols))) is None:
            return chosen
        assert len(chosen) < 10 * len(goal), "the typist is going round in circles"
        chosen.append(symbol)
        writer.write(symbol, offer.literal)
        place = place_after(symbol, place)


def _check(text: str) -> None:
    present = {*DEFAULT.grid.symbols, *pages.signs(DEFAULT).grid.symbols}
    if absent := sorted({c for c in text if s.symbol_for(c) not in present or s.upper(c).lower() != c.lower()}):
        signs = "".join(sorted(symbol for symbol in present if len(symbol) == 1 and not "A" <= symbol <= "Z"))
        raise InputError(f"The speller has no {' '.join(absent)}. Write with letters, spaces and {signs}")
