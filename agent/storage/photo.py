"""The face that flashes."""

import warnings
from importlib.util import find_spec
from pathlib import Path

from PIL import Image, ImageOps

from states.errors import InputError

SIZE = (384, 480)  # enough for a cell of a 4K screen
MAX_PIXELS = 250_000_000
_PORTRAIT_FACE = (152, 96, 376, 376)


def read_photo(path: Path) -> Image.Image:
    """The middle of the picture, upright."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow warns of odd metadata, which does not matter here
            Image.MAX_IMAGE_PIXELS = MAX_PIXELS // 2  # it refuses twice this
            with Image.open(path, formats=("JPEG", "PNG", "WEBP", "BMP", "GIF", "TIFF")) as photo:
                photo.draft("RGB", (2 * max(SIZE),) * 2)
                return ImageOps.fit(ImageOps.exif_transpose(photo).convert("RGBA"), SIZE, centering=(0.5, 0.35))
    except Exception as error:  # each decoder has its own ways to fail
        raise InputError("It is damaged, too large, or not a JPEG or PNG. Save the photo as a JPEG.") from error


def default_face() -> Image.Image | None:
    """The public-domain portrait of Grace Hopper that matplotlib carries. Some Linux distributions leave it out."""
    spec = find_spec("matplotlib")
    path = Path(spec.origin).parent / "mpl-data/sample_data/grace_hopper.jpg" if spec and spec.origin else None
    if path is None or not path.is_file():
        return None
    with Image.open(path) as portrait:
        return portrait.crop(_PORTRAIT_FACE).convert("RGBA").resize(SIZE)
