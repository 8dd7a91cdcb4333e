"""Take a user's stored things, and make a session of them."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from agent.language.names import language_named
from agent.language.sources import general
from agent.live.options import Options
from agent.paradigm import paradigm_named
from agent.session import Session
from agent.storage.own_files import read_own_files
from agent.storage.profile import Profile
from agent.writing.writer import Writer
from policies.stopping import rule_named
from states.decoders import decoder_named
from states.signals.channels import Montage

MISSING_SHARE = 0.25  # of a model's electrodes, which can be filled in from the others


class Belongings:
    """Reads everything at once, so that bad input is reported before any search for a stream."""

    def __init__(self, profile: Profile, options: Options) -> None:
        self._profile, self._options, self.identity = profile, options, profile.identity()
        if options.language is not None:
            self.identity = replace(self.identity, language=language_named(options.language))
        self.settings = profile.settings(None if options.settings is None else Path(options.settings))
        self.files = read_own_files(profile.folder, self.identity.language)
        paradigm = paradigm_named(options.paradigm or self.settings.screen.paradigm)
        self.paradigm = replace(paradigm, board=self.files.board)
        self._rule, self._decoder = rule_named(options.stopping), decoder_named(options.decoder)
        self.page, self._taught = profile.page(), profile.taught()
        self._model, self._remembered = profile.model(paradigm.name), profile.person(paradigm.name)

    def session(self, montage: Montage, warn: Callable[[str], None]) -> Session:
        model, settings = None if self._options.recalibrate else self._model, self.settings
        if model is not None and (missing := [name for name in model.channels if name not in montage.channels]):
            usable = len(missing) <= MISSING_SHARE * len(model.channels)
            outcome = "Writing goes on with the others." if usable else "A new calibration is needed."
            warn(f"The stream lacks the calibrated electrodes {' '.join(missing)}. {outcome}")
            model = model if usable else None
        language = general(self.identity.language)
        writer = Writer(self.page, language, self._taught, self.files.phrases, settings.writing.learn)
        rng = np.random.default_rng()
        session = Session(self.paradigm, montage, rng, model, self._rule, settings, self._decoder, writer)
        if self._remembered is not None:
            self._remembered.restore(session.person, time.time())
            session.new_day = settings.model.daily_check and self._remembered.is_stale(time.time())
        return session
