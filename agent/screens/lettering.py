"""Text as pictures, fitted to the room that there is."""

from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

import pygame

Colour = tuple[int, int, int]


@lru_cache(maxsize=64)
def font(pixels: int) -> pygame.font.Font:
    """DejaVu Sans, which matplotlib carries, so that every system draws the same letters."""
    spec = find_spec("matplotlib")
    path = Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf" if spec and spec.origin else None
    return pygame.font.Font(path if path and path.is_file() else None, max(6, pixels))


@lru_cache(maxsize=512)
def fitted(text: str, pixels: int, colour: Colour, room: tuple[int, int]) -> pygame.Surface:
    """Centred lines, wrapped at spaces, and smaller than `pixels` if they would not fit in `room`."""
    while True:
        face = font(pixels)
        face.align = pygame.FONT_CENTER
        picture = face.render(text, True, colour, wraplength=room[0])
        widest = max((face.size(word)[0] for word in text.split()), default=0)
        if pixels <= 6 or (widest <= room[0] and picture.get_height() <= room[1]):
            return picture
        pixels = pixels * 9 // 10


def tail(text: str, pixels: int, colour: Colour, width: int) -> pygame.Surface:
    """One line, without as much of its start as does not fit."""
    face, shown = font(pixels), text[-200:]
    while len(shown) > 2 and face.size(shown)[0] > width:
        shown = "…" + shown[2:]
    return face.render(shown, True, colour)


def forget() -> None:
    """Fonts do not survive `pygame.quit`."""
    font.cache_clear()
    fitted.cache_clear()
