"""The live driver, with its saving and recording, on a virtual clock. It shows in minutes what hours would do."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import closing
from dataclasses import dataclass, replace
from typing import ParamSpec, TypeVar

from agent.events import Event
from agent.journal.recorder import Recorder
from agent.live.belongings import Belongings
from agent.live.driver import Live
from agent.live.options import Options
from agent.markers import marker_for
from agent.screens.frames import Frames
from agent.screens.scene import Scene
from agent.screens.window import Action
from agent.session import Session
from agent.storage.keeper import Keeper
from agent.storage.profile import Profile
from sims.users.virtual import VirtualUser

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

FRAME_S = 0.0625


class NoScreen:
    def __init__(self) -> None:
        self._now_s = 0.0
        self.frames = Frames(FRAME_S, locked=True, clock=lambda: self._now_s)

    def actions(self) -> list[Action]:
        return []

    def show(self, scene: Scene, lit: tuple[str, ...] = ()) -> float:
        self._now_s += FRAME_S
        return self.frames.flip(lambda: None)

    def copy(self, text: str) -> bool:
        return False


class AtOnce(Executor):
    def submit(
        self, fn: Callable[Arguments, Result], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Result]:
        future: Future[Result] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


@dataclass(eq=False)
class Unattended:
    """What one frame brought, and the parts that made it."""

    live: Live
    session: Session
    keeper: Keeper
    recorder: Recorder
    events: list[Event]


def unattended(
    profile: Profile, user: VirtualUser, seconds: float = math.inf, seed: int = 0, options: Options | None = None
) -> Iterator[Unattended]:
    """Presses the button, and yields after every frame. It makes no sound."""
    belongings, events = Belongings(profile, options or Options(), heard=False), list[Event]()
    opening, model = belongings.opening(user.montage, FRAME_S, lambda _: None)
    silent = {
        name: getattr(opening.settings, name).model_copy(update={"enabled": False}) for name in ("sound", "speech")
    }
    opening = replace(opening, seed=seed, settings=opening.settings.model_copy(update=silent))
    session = opening.session(model)
    profile.save_identity(belongings.identity)

    class Listener:
        def before(self, event: Event) -> None:
            keeper.keep(event)

        def after(self, event: Event, time_s: float) -> None:
            events.append(event)
            if (marker := marker_for(event)) is not None:
                user.see(marker, time_s)

        def warn(self, message: str) -> None:
            """The parts themselves say what their trouble is."""

    with (
        closing(Keeper(profile, session, lambda _: None)) as keeper,
        closing(Recorder(profile.folder / "sessions", opening, session)) as recorder,
        closing(Live(session, user, NoScreen(), Listener(), recorder=recorder, worker=AtOnce(), heard=False)) as live,
    ):
        live.press()
        now = Unattended(live, session, keeper, recorder, events)
        while live.now_s < seconds and live.frame():
            yield now
            events.clear()
