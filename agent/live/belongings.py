"""Take a user's stored things, and make a session of them."""

import secrets
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from agent.journal.opening import Opening
from agent.language.names import language_named
from agent.live.options import Options
from agent.paradigms.paradigm import Paradigm
from agent.paradigms.presets import paradigm_named
from agent.plugins import Recipe
from agent.sounds.kit import Kit, kit_for
from agent.storage.given.own_files import read_own_files
from agent.storage.profile import Profile
from policies.settings import Photos, Settings
from states.decoders import decoder_named
from states.erp.model import ErpModel
from states.errors import InputError
from states.signals.channels import Montage

PACES = (0.5, 5.0)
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
        self.paradigm = paradigm = self._paradigm()
        self.kit: Kit | None = None
        if paradigm.steps is not None and heard:
            self._prepare_sounds(profile)
        if paradigm.script == "photos":
            self._find_photos(profile)
        if options.decoder and paradigm.signal != "EEG":
            raise InputError(
                f"The paradigm {paradigm.name} reads the eyes, with a decoder of its own. Leave --decoder out."
            )
        Recipe.read(options.stopping).rule()
        Recipe.read(options.policy).policy()
        decoder_named(options.decoder or paradigm.decoder)
        self.page, self._taught = profile.page(), profile.taught()
        self._model, self._remembered = profile.model(paradigm.name), profile.person(paradigm.name)

    def _paradigm(self) -> Paradigm:
        identity, screen = self.identity, self.settings.screen
        paradigm = paradigm_named(self._options.paradigm or screen.paradigm or identity.paradigm, identity.language)
        pace = self.settings.sequences.pace or (identity.pace if paradigm.name == identity.paradigm else 1.0)
        return replace(
            paradigm.at_pace(min(max(pace, PACES[0]), PACES[1])),
            board=self.files.board if paradigm.first_column else paradigm.board,
            lag_s=paradigm.lag_s if screen.lag_ms < 0 else screen.lag_ms / 1000,
        )

    def _prepare_sounds(self, profile: Profile) -> None:
        """An eye tracker can do without them."""
        try:
            if not self.settings.sound.enabled:
                raise InputError(f"The paradigm {self.paradigm.name} needs sound. Set sound.enabled to true.")
            self.kit = kit_for(self.paradigm, self.settings, self.identity.language, profile.folder / "sounds")
            self.files.problems.extend(self.kit.problems)
        except InputError:
            if self.paradigm.signal != "Gaze":
                raise

    def _find_photos(self, profile: Profile) -> None:
        given = self.settings.photos
        folder = (
            Path(self._options.photos).absolute()
            if self._options.photos
            else profile.folder / Path(given.folder or "photos").expanduser()
        )
        if not folder.is_dir():
            raise InputError(f"There is no folder {folder}. Put photos there, or name their folder with --photos.")
        photos = Photos(folder=str(folder), outbox=str(profile.folder / Path(given.outbox or "outbox").expanduser()))
        self.settings = self.settings.model_copy(update={"photos": photos})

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
