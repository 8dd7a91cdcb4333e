"""Puts a session's text and model on disk as they change."""

from collections.abc import Callable

from agent.events import Calibrated, Decided, Event
from agent.storage.profile import Profile
from states.model import ErpModel


class Keeper:
    """A failed write never stops the session. It is reported, and tried again at the next selection."""

    def __init__(self, profile: Profile, paradigm: str, warn: Callable[[str], None]) -> None:
        self._profile, self._paradigm, self._warn = profile, paradigm, warn
        self._text: str | None = None
        self._model: ErpModel | None = None
        self.trouble = ""

    def keep(self, event: Event) -> None:
        if isinstance(event, Calibrated) and event.model is not None:
            self._model = event.model
        elif isinstance(event, Decided) and event.symbol is not None:
            self._text = event.text
        elif not isinstance(event, Decided):
            return
        self.flush()

    def flush(self) -> None:
        try:
            if self._text is not None:
                self._profile.save_text(self._text)
                self._text = None
            if self._model is not None:
                self._profile.save_model(self._paradigm, self._model)
                self._model = None
            self.trouble = ""
        except OSError as error:
            if not self.trouble:
                self.trouble = (
                    f"Saving fails ({error.strerror}). Free some disk space; it is tried again at every letter."
                )
                self._warn(self.trouble)
