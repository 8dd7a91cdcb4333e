"""Say what the screen shows, for a user who cannot see it. Without steps, nothing is said."""

from collections.abc import Sequence
from dataclasses import replace

from agent.events import Named, Part, Quoted, Said
from agent.language.tokens import open_word
from agent.paradigms import stepping
from agent.paradigms.senses import Note
from agent.session import Session
from agent.steps import AwaitQuiet, Option, Program
from agent.symbols import DELETE, DELETE_WORD, PHRASE, SPACE, SPOKEN, UNDO, is_blank, label
from agent.view import View
from agent.writing import kana

READ_BACK = 200  # characters
PART_S, CHARACTER_S = 0.45, 0.06  # about what the voice takes
GROUPS = "First count the sound of your group. These are the groups."
PLACES = "Then count the sound of your place in the group. These are the places, in order."
BACK = "This sound leads back from a wrong group."


def usual_seconds(parts: Sequence[Part]) -> float:
    texts = [p if isinstance(p, str) else p.text if isinstance(p, Quoted) else getattr(p, "symbol", "") for p in parts]
    return sum(PART_S + CHARACTER_S * len(text) for text in texts)


def tell(session: Session, *parts: Part) -> Program[None]:
    """Returns once it has been said. A voice that hangs cannot hold the user up for long."""
    if session.paradigm.steps is not None and (spoken := tuple(part for part in parts if part)):
        yield Said(spoken)
        yield AwaitQuiet(10 + 3 * usual_seconds(spoken))


def dressed(session: Session, view: View) -> View:
    """A row of symbols, with the sound of each."""
    if (steps := session.paradigm.steps) is None or view.grid is None:
        return view
    return replace(view, grid=stepping.pictured_row(stepping.row_options(view.grid, steps)))


def show(session: Session, view: View) -> Program[None]:
    yield dressed(session, view)
    if (steps := session.paradigm.steps) is not None and not view.dim:
        options = () if view.grid is None else stepping.row_options(view.grid, steps)
        yield from tell(session, view.heading, view.message, *legend(options))


def legend(options: Sequence[Option]) -> list[Part]:
    meant = [option for option in options if not is_blank(option.symbols[0])]
    parts: list[Part] = []
    for option in meant:
        itself = option.note.name == SPOKEN + label(option.symbols[0])
        parts += [option.note] if itself else [*map(Named, option.symbols), option.note]
    return parts


def introduce(session: Session) -> Program[None]:
    """Get to know the sounds."""
    if (steps := session.paradigm.steps) is None:
        return
    options = stepping.options_for(stepping.first_groups(session.paradigm.grid, steps), steps, 0)
    if len(steps.notes) == 1:
        yield from tell(session, "These are the sounds.", *legend(options) * (1 if steps.in_order else 2))
        return
    places: Sequence[Note] = steps.notes[1][: len(steps.notes[1]) - steps.back]
    yield from tell(session, GROUPS, *legend(options))
    yield from tell(session, PLACES, *(part for i, note in enumerate(places) for part in (Quoted(str(i + 1)), note)))
    if steps.back:
        yield from tell(session, BACK, steps.notes[1][-1])


def nothing(session: Session) -> str:
    return "No answer." if session.paradigm.script == "answers" else "Nothing was chosen."


def echo(session: Session, symbol: str | None) -> Program[None]:
    """What was chosen, and what that has made of the last word."""
    text = session.text
    if symbol is None:
        yield from tell(session, nothing(session))
    elif symbol in kana.MARKS:
        yield from tell(session, Named(symbol), Quoted(text[-1:]))
    elif symbol in (DELETE, DELETE_WORD, UNDO):
        yield from tell(session, Named(symbol), *_ending(text))
    elif symbol == SPACE and text.strip():
        yield from tell(session, Named(symbol), Quoted(text.split()[-1][-READ_BACK:]))
    elif not symbol.startswith(PHRASE):  # which is spoken aloud
        yield from tell(session, Named(symbol))


def read_back(session: Session) -> Program[None]:
    finished = session.text[: len(session.text) - len(open_word(session.text)) * (not kana.has_kana(session.text[-1:]))]
    recent = finished[-READ_BACK:].partition(" ")[2] if len(finished) > READ_BACK else finished
    yield from tell(session, Quoted(recent or finished[-READ_BACK:]), *_ending(session.text, whole_word=False))


def _ending(text: str, whole_word: bool = True) -> list[Part]:
    """An unfinished word is spelt out."""
    if not text.strip():
        return ["There is no text."]
    if word := open_word(text):
        return [Named(letter.upper()) for letter in word[-8:]]
    return [Quoted(text.split()[-1][-READ_BACK:])] if whole_word else []
