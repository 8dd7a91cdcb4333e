"""Decoders tell a target's epoch from the others. Each is a scikit-learn estimator."""

from states.decoders.base import Decoder
from states.decoders.lda import ShrinkageLDA
from states.decoders.matched import MatchedFilter
from states.decoders.riemann import XdawnTangent
from states.decoders.swlda import SWLDA
from states.errors import InputError

__all__ = ["DECODERS", "SWLDA", "Decoder", "MatchedFilter", "ShrinkageLDA", "XdawnTangent", "decoder_named"]

DECODERS: dict[str, type[Decoder]] = {
    "matched": MatchedFilter,
    "riemann": XdawnTangent,
    "lda": ShrinkageLDA,
    "swlda": SWLDA,
}
_OTHER_NAMES = {"default": "matched", "xdawn": "riemann", "shrinkage-lda": "lda"}


def decoder_named(name: str) -> Decoder:
    key = name.strip().lower().replace("_", "-")
    if (kind := DECODERS.get(_OTHER_NAMES.get(key, key))) is None:
        raise InputError(f"There is no decoder called {name!r}. Choose from: {', '.join(DECODERS)}.")
    return kind()
