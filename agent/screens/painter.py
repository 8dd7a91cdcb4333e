"""Draws a view. It knows nothing of time."""

from typing import NamedTuple

import pygame

from agent.paradigm import Grid
from agent.screens.lettering import Colour, fitted, tail
from agent.symbols import is_blank
from agent.view import View

BACKGROUND = (0, 0, 0)
PANEL = (24, 28, 34)
BRIGHT = (255, 255, 255)
QUIET = (190, 196, 204)
ACCENT = (255, 200, 60)
BUTTON = (28, 88, 160)
ALARM = (176, 32, 32)


class _Palette(NamedTuple):
    resting: Colour
    lit: Colour
    glow: Colour  # behind a lit symbol, so that a full stop flashes as clearly as a W


_USUAL = _Palette((112, 112, 112), BRIGHT, (72, 72, 72))
_DIM = _Palette((96, 80, 60), (190, 160, 120), (40, 32, 24))


def label(symbol: str) -> str:
    """
    >>> label("<delete-word>"), label("<")
    ('delete word', '<')
    """
    if is_blank(symbol):
        return "·"
    return symbol[1:-1].replace("-", " ") if len(symbol) > 2 and symbol[0] == "<" else symbol


class Painter:
    """Keeps the view as a picture, so that a flash only has to repaint its own cells."""

    def __init__(self, size: tuple[int, int]) -> None:
        width, height = self.size = size
        self._unit = unit = max(4, height // 36)
        self._top = pygame.Rect(0, 0, width, 4 * unit)
        self._bottom = pygame.Rect(0, height - 3 * unit, width, 3 * unit)
        self._middle = pygame.Rect(0, self._top.bottom, width, self._bottom.top - self._top.bottom).inflate(
            -unit, -unit
        )
        self.button = pygame.Rect(0, 0, 8 * unit, 2 * unit)
        self.button.midright = (width - unit // 2, self._bottom.centery)
        self._still = pygame.Surface(size)
        self._cells: dict[str, pygame.Rect] = {}
        self._drawn: tuple[View, str] | None = None
        self._palette = _USUAL
        self._lit: tuple[str, ...] = ()

    def paint(self, surface: pygame.Surface, view: View, button: str, lit: tuple[str, ...]) -> list[pygame.Rect]:
        """Returns the parts that changed."""
        changed = []
        if (view, button) != self._drawn:
            self._drawn, self._lit = (view, button), ()
            self._draw(view, button)
            changed.append(surface.blit(self._still, (0, 0)))
        if lit != self._lit:
            for symbol in self._lit:
                changed.append(surface.blit(self._still, self._cells[symbol], self._cells[symbol]))
            self._lit = tuple(symbol for symbol in lit if symbol in self._cells)
            for symbol in self._lit:
                changed.append(surface.fill(BACKGROUND, cell := self._cells[symbol]))
                pygame.draw.rect(
                    surface,
                    self._palette.glow,
                    cell.inflate(-self._unit, -self._unit // 2),
                    border_radius=self._unit // 2,
                )
                self._symbol(surface, symbol, self._palette.lit, 1.15)
        return changed

    def _draw(self, view: View, button: str) -> None:
        self._still.fill(BACKGROUND)
        self._cells, self._palette, unit = {}, _DIM if view.dim else _USUAL, self._unit
        if view.dim and view.grid is not None:
            self._grid(view.grid, None, self._middle.scale_by(0.5, 0.12))
            return
        self._still.fill(PANEL, self._bottom)
        self._draw_top(view)
        if view.grid is not None and not view.heading:
            self._grid(view.grid, view.marked, self._middle)
            room = self._bottom.inflate(-2 * self.button.width - 2 * unit, 0)
            self._centred(view.message, 5 * unit // 4, QUIET, room)
        else:
            left, top, width, height = self._middle.inflate(-self.size[0] // 6, -2 * unit)
            quarter = height // 4
            self._centred(view.heading, 3 * unit, ACCENT, pygame.Rect(left, top, width, quarter))
            words = pygame.Rect(left, top + quarter, width, (3 * quarter // 2 if view.grid else 3 * quarter))
            self._centred(view.message, 7 * unit // 4, QUIET if view.grid else BRIGHT, words)
            if view.grid is not None:
                self._grid(view.grid, None, pygame.Rect(left, top + 11 * quarter // 4, width, quarter))
        if button:
            pygame.draw.rect(self._still, ALARM if view.alarm else BUTTON, self.button, border_radius=unit // 3)
            self._centred(button, 5 * unit // 4, BRIGHT, self.button)

    def _draw_top(self, view: View) -> None:
        still, unit, room = self._still, self._unit, self._top.copy()
        still.fill(PANEL, room)
        if view.alarm:
            room.width //= 2
            self._centred(
                view.alarm, 3 * unit // 2, BRIGHT, still.fill(ALARM, room.move(room.width, 0)).inflate(-unit, 0)
            )
        if view.progress is not None:
            bar = room.inflate(-room.width // 3, -3 * unit)
            still.fill(ACCENT, (*bar.topleft, round(bar.width * view.progress), bar.height))
            pygame.draw.rect(still, QUIET, bar, max(1, unit // 12))
        elif view.text or view.grid:
            line = tail(f"{view.text}_", 5 * unit // 2, BRIGHT, room.width - 2 * unit)
            still.blit(line, line.get_rect(midleft=(unit, room.centery)))

    def _grid(self, grid: Grid, marked: str | None, room: pygame.Rect) -> None:
        height = room.height // len(grid.rows)
        width = min(room.width // len(grid.columns), 7 * height // 4)
        left = room.centerx - width * len(grid.columns) // 2
        for y, row in enumerate(grid.rows):
            for x, symbol in enumerate(row):
                cell = self._cells[symbol] = pygame.Rect(left + x * width, room.top + y * height, width, height)
                self._symbol(self._still, symbol, ACCENT if symbol == marked else self._palette.resting, 1.0)
                if symbol == marked:
                    pygame.draw.rect(self._still, ACCENT, cell, max(2, self._unit // 5), border_radius=self._unit // 2)

    def _symbol(self, surface: pygame.Surface, symbol: str, colour: Colour, scale: float) -> None:
        cell, text = self._cells[symbol], label(symbol)
        picture = fitted(text, round(cell.height * scale * (0.66 if len(text) == 1 else 0.33)), colour, cell.size)
        surface.blit(picture, picture.get_rect(center=cell.center))

    def _centred(self, text: str, pixels: int, colour: Colour, room: pygame.Rect) -> None:
        if text:
            picture = fitted(text, pixels, colour, (max(1, room.width), room.height))
            self._still.blit(picture, picture.get_rect(center=room.center))
