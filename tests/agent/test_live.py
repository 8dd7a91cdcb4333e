"""The live driver in a real window."""

import contextlib
import threading
import time

import numpy as np
import pygame
import pytest

from agent.events import Acted, Stimulus
from agent.live import Live
from agent.paradigm import PARADIGMS
from agent.screens.painter import ALARM
from agent.screens.window import Window
from agent.session import Session
from agent.steps import Work
from policies.settings import Settings
from sims.users.virtual import VirtualUser
from tests.parts import until


@pytest.fixture
def live(display, model):
    user, events = VirtualUser("", seed=1, start_s=time.perf_counter()), []
    session = Session(
        PARADIGMS["matrix"], user.montage, np.random.default_rng(0), model, settings=Settings(sound={"enabled": False})
    )
    with contextlib.closing(Window(time.perf_counter)) as window:
        live = Live(session, user, window, lambda _: None, lambda event, _: events.append(event), print)
        with contextlib.closing(live):
            yield live, events, session


def lit_cells():
    """The cells of the 6×6 that have pure white in them, read from the window's own pixels."""
    white = (pygame.surfarray.array3d(pygame.display.get_surface())[:, 90:648] == 255).all(axis=2)[154:1126]
    lit = white.reshape(6, 162, 6, 93).any(axis=(1, 3)).T
    return {symbol for symbol, on in zip(PARADIGMS["matrix"].grid.symbols, lit.ravel(), strict=True) if on}


def test_the_cells_that_light_up_are_those_reported_and_they_go_dark_again(live):
    live, events, _ = live
    live.press()
    for _ in range(12):
        events.clear()
        until(lambda: live.frame() and any(isinstance(event, Stimulus) for event in events))
        assert lit_cells() == set(events[-1].symbols)
    until(lambda: live.frame() and not lit_cells())


def test_the_button_answers_to_real_keys_and_clicks(live, xdotool):
    live, *_ = live
    assert live.button == "Start"
    xdotool("mousemove", 1190, 690, "click", 1)
    until(lambda: live.frame() and live.button == "Stop")
    xdotool("key", "space")
    until(lambda: live.frame() and live.button == "Start")
    xdotool("key", "Escape")
    until(lambda: not live.frame())


def test_an_alarm_shows_until_the_carer_answers_and_writing_goes_on(live, xdotool):
    live, _, session = live
    live.press()
    session.alarm = "The user is calling for help."
    live.frame()
    assert (live.button, pygame.display.get_surface().get_at((1270, 5))[:3]) == ("Answer", ALARM)
    xdotool("mousemove", 600, 300, "key", "Return")
    until(lambda: live.frame() and not session.alarm)
    assert live.button == "Stop"


def test_frames_go_on_while_a_model_is_fitted(live, monkeypatch):
    live, events, _ = live
    release = threading.Event()

    def program(session):
        yield Acted("done", (yield Work(lambda: release.wait(30) and "fitted")))

    monkeypatch.setattr("agent.live.calibrate_and_spell", program)
    live.press()
    assert all(live.frame() for _ in range(10))
    assert events == []
    release.set()
    until(lambda: live.frame() and events == [Acted("done", "fitted")])
