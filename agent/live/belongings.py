"""Take a user's stored things, and make a session of them."""

import secrets
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from agent.journal.opening import Opening
from agent.language.names import language_named
from agent.live.options import Options
from agent.plugins import Recipe
from agent.presets import paradigm_named
from agent.sounds.kit import Kit, kit_for
from agent.storage.own_files import read_own_files
from agent.storage.profile import Profile
from policies.settings import Settings
from states.decoders import decoder_named
from states.erp.model import ErpModel
from states.errors import InputError
from states.signals.channels import Montage

MISSING_SHARE = 0.25  # of a model's electrodes, which can be filled in from the others


class Belongings:
    """Reads everything at once, so that bad input is reported before any search for a stream."""

    def __init__(
        self, profile: Profile, options: Options, settings: Settings | None = None, heard: bool = True
    ) -> None:
        self._options, self.identity = options, profile.identity()
        if options.language is not None:
            self.identity = replace(self.identity, language=language_named(options.language))
        self.settings = settings or profile.settings(None if options.settings is None else Path(options.settings))
        self.files = read_own_files(profile.folder, self.identity.language)
        paradigm = paradigm_named(options.paradigm or self.settings.screen.paradigm, self.identity.language)
        self.paradigm = replace(paradigm, board=self.files.board) if paradigm.first_column else paradigm
        self.kit: Kit | None = None
        if paradigm.steps is not None and heard:
            if not self.settings.sound.enabled:
                raise InputError(f"The paradigm {paradigm.name} needs sound. Set sound.enabled to true.")
            self.kit = kit_for(paradigm, self.settings, self.identity.language, profile.folder / "sounds")
            self.files.problems.extend(self.kit.problems)
        Recipe.read(options.stopping).rule()
        Recipe.read(options.policy).policy()
        decoder_named(options.decoder or paradigm.decoder)
        self.page, self._taught = profile.page(), profile.taught()
        self._model, self._remembered = profile.model(paradigm.name), profile.person(paradigm.name)

    def opening(self, montage: Montage, frame_s: float, warn: Callable[[str], None]) -> tuple[Opening, ErpModel | None]:
        options, now = self._options, datetime.now().astimezone()
        model, self._model = None if options.recalibrate else self._model, None
        if model is not None and (missing := [name for name in model.channels if name not in montage.channels]):
            usable = len(missing) <= MISSING_SHARE * len(model.channels)
            outcome = "Writing goes on with the others." if usable else "A new calibration is needed."
            warn(f"The stream lacks the calibrated electrodes {' '.join(missing)}. {outcome}")
            model = model if usable else None
        opening = Opening(
            started=now.isoformat(timespec="seconds"),
            started_at=now.timestamp(),
            name=self.identity.name,
            language=self.identity.language,
            seed=secrets.randbits(53),
            montage=montage,
            paradigm=self.paradigm.on_frames(frame_s),
            settings=self.settings,
            stopping=options.stopping,
            policy=options.policy,
            decoder=options.decoder or self.paradigm.decoder,
            page=self.page,
            taught=self._taught,
            phrases=tuple(self.files.phrases),
            remembered=self._remembered,
            has_model=model is not None,
        )
        return opening, model
