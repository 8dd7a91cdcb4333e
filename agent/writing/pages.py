"""The pages of symbols: the matrix, the menu, signs and phrases. Each has the call for help, or the menu."""

from collections.abc import Sequence
from dataclasses import dataclass

from agent import symbols as s
from agent.language.tokens import sentence_start
from agent.paradigm import Grid, Paradigm
from agent.writing.prior import prior_over, weights_from, with_corrections
from agent.writing.writer import Writer
from policies.settings import Settings
from states.arrays import Floats

SUGGESTIONS = 6
PHRASES_A_PAGE = 12
LIKELY_IN_MENU = {".": 20.0, "?": 6.0, ",": 4.0, s.SPEAK: 2.0, s.PHRASES: 3.0, s.CALL: 3.0, s.BACK: 2.0}
LIKELY_BETWEEN_SENTENCES = {
    s.PHRASES: 10.0,
    s.SPEAK: 3.0,
    s.CALL: 4.0,
    s.PAUSE: 3.0,
    s.COPY: 2.0,
    s.SEND: 2.0,
    s.BACK: 2.0,
}
ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_SIGNS = "1234567890ÄÖÜßÉ.,:;-'\"()/@+=&%?!"


@dataclass(frozen=True, eq=False)
class Offer:
    grid: Grid
    prior: Floats
    prompt: str
    labels: tuple[tuple[str, str], ...] = ()  # for symbols whose names do not show how they are spelt
    reading: float = 0.0  # in units of the setting `reading_seconds`
    literal: bool = False
    word_column: bool = False


def matrix(paradigm: Paradigm, writer: Writer, settings: Settings, recent: Sequence[tuple[str, float]]) -> Offer:
    prompt, wanted = "Look at a letter and count its flashes.", settings.writing
    count = min(SUGGESTIONS, len(paradigm.board)) * wanted.suggestions
    if not (wanted.suggestions or wanted.prior) or (forecast := writer.forecast(count)) is None:
        return Offer(paradigm.grid, prior_over(paradigm.grid.symbols), prompt)
    labels = tuple((s.suggestion(word), writer.spelling(word)) for word in forecast.words)
    grid = paradigm.offering([symbol for symbol, _ in labels]) if count else paradigm.grid
    weights = with_corrections(weights_from(forecast, grid.symbols, writer.text), recent, writer.text)
    prior = prior_over(grid.symbols, weights if wanted.prior else None)
    return Offer(grid, prior, prompt, labels, reading=bool(labels), word_column=bool(count))


def menu(settings: Settings, text: str) -> Offer:
    """`<back>` lies where `<menu>` did, so that eyes that linger there do no harm."""
    send = s.SEND if settings.writing.send_command else None
    pause = s.PAUSE if settings.pause.on_request else None
    grid = Grid.filled(
        [
            [".", ",", "?", "!", "'", s.CALL],
            [s.SPEAK, s.PHRASES, s.SIGNS, s.UNDO, s.CAPITAL, pause],
            [s.COPY, send, s.FORGET, s.CLEAR, s.LEAVE, s.BACK],
        ]
    )
    likely = LIKELY_IN_MENU if sentence_start(text) < len(text) else LIKELY_BETWEEN_SENTENCES
    weights = {symbol: likely.get(symbol, 1.0) for symbol in grid.symbols if not s.is_blank(symbol)}
    return Offer(grid, prior_over(grid.symbols, weights), "Choose from the menu.")


def signs(paradigm: Paradigm) -> Offer:
    """With any letters that the board lacks."""
    absent = [letter for letter in ALPHABET if not any(letter in row for row in paradigm.board)]
    cells = [*_SIGNS, *absent, s.SPACE, s.DELETE, s.CALL, s.BACK]
    width = 6 if not absent else 8
    grid = Grid.filled([cells[i : i + width] for i in range(0, len(cells), width)])
    return Offer(grid, prior_over(grid.symbols), "Choose a digit or a sign.", reading=1.0, literal=True)


def phrases(writer: Writer, page: int) -> Offer:
    every = writer.phrases
    pages = max(1, -(-len(every) // PHRASES_A_PAGE))
    shown = [s.PHRASE + phrase for phrase in every[page % pages * PHRASES_A_PAGE :][:PHRASES_A_PAGE]]
    rows: list[Sequence[str | None]] = [shown[i : i + 3] for i in range(0, PHRASES_A_PAGE, 3)]
    grid = Grid.filled([*rows, [s.CALL, s.MORE if pages > 1 else None, s.BACK]])
    return Offer(grid, prior_over(grid.symbols), "Choose a phrase.", reading=3.0)
