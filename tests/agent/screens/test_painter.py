from dataclasses import replace
from functools import partial

import numpy as np
import pygame
import pytest

from agent.language.sources import general
from agent.paradigms.paradigm import DEFAULT
from agent.screens import lettering
from agent.screens.head import draw_head
from agent.screens.painter import Painter
from agent.screens.scene import Cap, Gauge, Panel, Scene
from agent.screens.translation import translated
from agent.storage.given.photo import default_face
from agent.view import View
from agent.writing import pages
from agent.writing.page import Page
from agent.writing.writer import Writer
from policies.settings import Settings
from states.signals.quality import Fault


@pytest.fixture(autouse=True)
def _fonts():
    pygame.font.init()
    yield
    lettering.forget()


def pixels(surface):
    return pygame.surfarray.array3d(surface)


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1200), (3840, 2160), (720, 1280), (200, 120)])
@pytest.mark.parametrize("face", [None, default_face()])
def test_every_page_fits_and_a_flash_leaves_no_trace(size, face):
    writer = Writer(Page("Sehr langer Text. " * 50 + "Geschwindigkeitsbe"), general("de"), phrases=["Lang " * 40])
    painter, surface = Painter(size, face, partial(translated, "de")), pygame.Surface(size)
    for offer in (
        pages.matrix(DEFAULT, writer, Settings(), []),
        pages.menu(DEFAULT, Settings(), ""),
        pages.phrases(writer, 0),
    ):
        view = View(offer.prompt, text=writer.text, grid=offer.grid, labels=offer.labels, word_column=offer.word_column)
        scene = Scene(view, "Stop", panel=Panel((Gauge("Fatigue", 0.5),), "The rest is over."))
        painter.paint(surface, scene, ())
        still, cells = surface.copy(), list(painter.cells.places.values())
        assert all(
            surface.get_rect().contains(cell) and len(cell.collidelistall([*cells, painter.button])) == 1
            for cell in cells
        )
        painter.paint(surface, scene, offer.grid.symbols)
        assert surface.get_buffer().raw != still.get_buffer().raw
        painter.paint(surface, scene, ())
        assert surface.get_buffer().raw == still.get_buffer().raw


@pytest.mark.parametrize("channels", [("Cz",), ("Fz", "Cz", "7"), tuple(map(str, range(128)))])
def test_a_bad_electrode_differs_in_shape_and_not_only_in_colour(channels):
    good = Cap(channels, (None,) * len(channels), "")
    shapes = []
    for cap in (good, replace(good, faults=(Fault.NOISY, *good.faults[1:]))):
        draw_head(surface := pygame.Surface((500, 500)), cap, surface.get_rect(), str)
        shapes.append(pixels(surface).any(axis=2))
    assert np.sum(shapes[0] != shapes[1]) > 100
