"""All that the user has written, and what helps them to write more."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from agent.language.forecast import Forecast, Forecaster
from agent.language.general import General
from agent.language.own import OwnWords, Taught
from agent.language.tokens import LOOK_BACK, open_word, shared_length, words_from
from agent.symbols import CLEAR, FORGET, SPACE, UNDO
from agent.writing.editing import CLOSING, edited
from agent.writing.page import Page

UNDO_STEPS = 100
OWN_PHRASES = 10


class Writer:
    """Without a language it neither forecasts nor knows capitals. Without `learn` it keeps only what it was taught."""

    def __init__(
        self,
        page: Page | None = None,
        language: General | None = None,
        taught: Taught | None = None,
        phrases: Sequence[str] = (),
        learn: bool = True,
    ) -> None:
        self.page, self._phrases, self._learn = page or Page(), phrases, learn
        self.own = None if language is None else OwnWords(language, taught or Taught())
        self._forecaster = None if self.own is None else Forecaster(self.own)
        # Each step is how much was kept, what came after that, and where the screen began.
        self._undo: deque[tuple[int, str, int]] = deque(maxlen=UNDO_STEPS)
        self._turn(self.page)

    @property
    def text(self) -> str:
        return self.page.text

    @property
    def taught(self) -> Taught | None:
        return None if self.own is None else self.own.taught

    @property
    def phrases(self) -> list[str]:
        """The carer's, and then the user's own favourites."""
        listed = {phrase.lower().rstrip(".") for phrase in self._phrases}
        own = [] if self.own is None else [p for p in self.own.phrases() if p.lower().rstrip(".") not in listed]
        return [*self._phrases, *own[:OWN_PHRASES]]

    def forecast(self, suggestions: int) -> Forecast | None:
        return None if self._forecaster is None else self._forecaster.after(self.text, suggestions)

    def spelling(self, word: str) -> str:
        return word if self.own is None else self.own.spelling(word)

    def write(self, symbol: str, literal: bool = False) -> None:
        if symbol == UNDO and self._undo:
            kept, rest, shown_from = self._undo.pop()
            whole = self.page.whole[:kept] + rest
            self._turn(Page(whole[shown_from:], whole[:shown_from]))
        elif symbol == CLEAR and self.text:
            self.change(Page("", f"{self.page.whole}\n"))
        elif symbol == FORGET:
            self._remember([word for _, word in words_from(self.text[-LOOK_BACK:], 0)][-1:], False)
        else:
            if symbol in (SPACE, *CLOSING):  # a forgotten word that is spelt out is wanted after all
                self._remember([open_word(self.text)], True)
            self.change(replace(self.page, text=edited(self.text, symbol, self.spelling, literal)))

    def change(self, page: Page) -> None:
        if page != self.page:
            kept = shared_length(before := self.page.whole, page.whole)
            self._undo.append((kept, before[kept:], len(self.page.cleared)))
            self._turn(page)

    def _turn(self, page: Page) -> None:
        self.page = page
        if self._learn and self._forecaster is not None and self._forecaster.own.follow(page.whole):
            self._forecaster.changed()

    def _remember(self, words: list[str], wanted: bool) -> None:
        if self._forecaster is not None:
            own, lower = self._forecaster.own, {word.lower() for word in words}
            forgotten = own.taught.forgotten - lower if wanted else own.taught.forgotten | lower
            if forgotten != own.taught.forgotten:
                own.taught = replace(own.taught, forgotten=forgotten)
                self._forecaster.changed()
