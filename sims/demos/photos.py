"""Drawn pictures, for a demo that needs no files."""

import colorsys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

FOLDERS = {"": 9, "Garden": 6, "Holiday": 8}
NAMES = [f"{folder}/{i + 1}.jpg".lstrip("/") for folder, count in FOLDERS.items() for i in range(count)]


def draw_album(folder: Path) -> None:
    for seed, name in enumerate(NAMES):
        hue = (rng := np.random.default_rng(seed)).random()
        draw = ImageDraw.Draw(picture := Image.new("RGB", (800, 600), _colour(hue, 0.95)))
        draw.circle((rng.uniform(100, 700), rng.uniform(80, 200)), 55, "lightyellow")
        for depth in (0.7, 0.5, 0.3):
            ridge = [(x, 650 - 500 * depth + rng.uniform(-60, 60)) for x in range(0, 900, 100)]
            draw.polygon([(0, 600), *ridge, (800, 600)], _colour(hue, depth))
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        picture.save(folder / name)


def _colour(hue: float, value: float) -> tuple[int, ...]:
    return tuple(round(255 * part) for part in colorsys.hsv_to_rgb((hue + value / 4) % 1, 0.9 - value / 2, value))
