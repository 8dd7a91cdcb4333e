"""What a symbol does beyond changing the text, and which page comes next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from agent import symbols as s
from agent.events import Acted, PauseKind, Quoted, Shared, Way
from agent.language.tokens import last_sentence, sentence_start
from agent.paradigms.paradigm import Paradigm
from agent.programs.pause import pause
from agent.programs.selecting.asking import call_if_confirmed, confirmed
from agent.programs.selecting.telling import READ_BACK, introduce, read_back, tell
from agent.session import Session
from agent.steps import Program, Work
from agent.writing import pages
from agent.writing.writer import Writer
from policies.settings import Settings

STAY_WITH_SIGNS = (*"0123456789", s.DELETE)  # a number usually has more than one digit


@dataclass(frozen=True)
class Place:
    opened_by: str = ""  # the symbol that leads to this page; empty for the matrix
    page: int = 0
    folder: str = ""  # among photos


def offer_at(
    place: Place, paradigm: Paradigm, writer: Writer, settings: Settings, recent: Sequence[tuple[str, float]] = ()
) -> pages.Offer:
    match place.opened_by:
        case s.MENU:
            return pages.menu(paradigm, settings, writer.text)
        case s.SIGNS:
            return pages.signs(paradigm)
        case s.PHRASES:
            return pages.phrases(writer, place.page)
    return pages.matrix(paradigm, writer, settings, recent)


def place_after(symbol: str, place: Place) -> Place:
    if symbol in (s.MENU, s.SIGNS, s.PHRASES):
        return Place(symbol)
    if symbol == s.MORE:
        return replace(place, page=place.page + 1)
    return place if symbol in STAY_WITH_SIGNS else Place()


def offer(session: Session, place: Place) -> Program[pages.Offer]:
    recent = tuple(session.recent)
    result: pages.Offer = yield Work(
        partial(offer_at, place, session.paradigm, session.writer, session.settings, recent)
    )
    return result


def follow(session: Session, symbol: str, place: Place) -> Program[Place]:
    yield from carry_out(session, symbol)
    return place_after(symbol, place)


def carry_out(session: Session, symbol: str) -> Program[None]:
    match symbol:
        case s.CALL:
            yield from call_if_confirmed(session)
        case s.PAUSE if session.settings.pause.on_request:
            yield from pause(session, PauseKind.ASKED, "You asked for a pause.")
        case s.CLEAR:
            yield from _clear(session)
        case s.LEAVE:
            if (yield from confirmed(session, symbol, "Finish for now?", "Count the flashes of “finish” once more.")):
                yield from pause(session, PauseKind.FINISHED, "Your carer has been asked to come.")
        case s.READ:
            yield from read_back(session)
        case s.HELP:
            yield from introduce(session)
        case s.FORGET:
            yield Acted("forget", "The last word will not be suggested again.")
        case s.SPEAK | s.COPY | s.SEND:
            yield from _share(session, symbol)
        case _ if symbol.startswith(s.PHRASE):
            yield from _speak(session, symbol.removeprefix(s.PHRASE))
        case "。" if session.settings.speech.sentences:
            yield from _share(session, s.SPEAK)
        case "." | "?" | "!" if session.settings.speech.sentences and sentence_start(session.text) == len(session.text):
            yield from _share(session, s.SPEAK)


def _clear(session: Session) -> Program[None]:
    message = "Count the flashes of “clear” once more. The text is kept, and “undo” brings it back."
    if (yield from confirmed(session, s.CLEAR, "Clear the screen?", message, session.writer.write)):
        yield Acted("clear", "The screen is cleared. The text is kept.")


def _speak(session: Session, sentence: str) -> Program[None]:
    yield Shared(Way.SPEECH, sentence)
    yield from tell(session, Quoted(sentence[-READ_BACK:]))


def _share(session: Session, symbol: str) -> Program[None]:
    if not (sentence := last_sentence(session.text)):
        yield Acted("share", "There is no sentence yet.")
    elif symbol == s.SPEAK:
        yield from _speak(session, sentence)
    elif symbol == s.COPY:
        yield Shared(Way.CLIPBOARD, sentence)
    elif (yield from confirmed(session, symbol, "Send the last sentence?", "Count the flashes of “send” once more.")):
        yield Shared(Way.COMMAND, sentence)
