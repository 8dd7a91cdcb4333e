"""What a session begins with. A live session and its replay are both built from this."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from agent.events import Paused
from agent.language.names import Language
from agent.language.own import Taught
from agent.language.sources import general
from agent.paradigms.paradigm import Paradigm
from agent.plugins import Recipe
from agent.programs.copying import Task
from agent.session import Session
from agent.storage import atomic, documents
from agent.storage.given.photo_folder import PhotoFolder
from agent.storage.model_file import model_bytes, read_model
from agent.storage.person_file import Remembered
from agent.writing.page import Page
from agent.writing.writer import Writer
from policies.settings import Settings
from states.decoders import decoder_named
from states.erp.model import ErpModel
from states.errors import InputError
from states.signals.channels import Montage

DOCUMENT, MODEL, RECORD = "opening.json", "model.npz", "session.xdf"


@dataclass(frozen=True)
class Opening:
    started: str  # ISO 8601, with the offset of the time zone
    started_at: float  # seconds since 1970
    name: str
    language: Language
    seed: int
    montage: Montage
    paradigm: Paradigm  # with its times rounded to the screen's frames
    settings: Settings
    stopping: str
    decoder: str
    page: Page
    taught: Taught
    phrases: tuple[str, ...]
    remembered: Remembered | None
    has_model: bool
    paused: Paused | None = None
    restarted: bool = False  # after a crash or a hang
    policy: str = "default"
    task: Task | None = None  # in an experiment

    def __post_init__(self) -> None:
        paradigm, timing, window = self.paradigm, self.paradigm.timing, self.paradigm.window
        times = 0.01 <= timing.soa_s <= 60 and 0 <= timing.gap_s <= 600 and -5 < window.start_s < window.end_s < 5
        counts = all(0 < n <= 1000 for n in (paradigm.max_sequences, paradigm.calibration_sequences, window.rate_hz))
        band = 0 <= window.band_hz[0] < window.band_hz[1] < self.montage.rate_hz
        if not (times and counts and band and self.seed >= 0 and paradigm.board and all(map(any, paradigm.board))):
            raise ValueError("it describes no possible session")

    def session(self, model: ErpModel | None) -> Session:
        """This runs any code of a researcher's that it names."""
        settings, rng = self.settings, np.random.default_rng(self.seed)
        writer = Writer(self.page, general(self.language), self.taught, self.phrases, settings.writing.learn)
        failures, decoder = list[str](), decoder_named(self.decoder)
        rule, policy = (
            Recipe.read(self.stopping).rule(failures.append),
            Recipe.read(self.policy).policy(failures.append),
        )
        session = Session(
            self.paradigm, self.montage, rng, model, rule, settings, decoder, writer, policy=policy, failures=failures
        )
        session.album = PhotoFolder(Path(settings.photos.folder)) if self.paradigm.script == "photos" else None
        if self.remembered is not None:
            self.remembered.restore(session.person, self.started_at)
            session.new_day = session.settings.model.daily_check and self.remembered.is_stale(self.started_at)
        return session

    def save(self, folder: Path, model: ErpModel | None) -> None:
        """The model holds EEG, and so comes only with a recording that does."""
        if model is not None:
            atomic.save(folder / MODEL, model_bytes(model))
        documents.save(folder / DOCUMENT, self)


def read_opening(folder: Path) -> Opening:
    if not (folder / DOCUMENT).is_file():
        raise InputError(f"{folder} is not a session: it has no {DOCUMENT}. `heedful sessions` lists them.")
    return documents.read(folder / DOCUMENT, Opening)


def read_first_model(folder: Path, opening: Opening) -> ErpModel | None:
    if opening.has_model and not (folder / MODEL).is_file():
        raise InputError(
            f"{folder} has no {MODEL}, so it cannot be replayed. It was recorded without EEG, or copied in part."
        )
    return read_model(folder / MODEL) if opening.has_model else None
