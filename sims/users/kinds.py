"""The kind of virtual user that each paradigm needs."""

from agent.paradigm import Paradigm
from sims.users.listener import Listener, SyllableListener
from sims.users.virtual import VirtualUser


def user_for(paradigm: Paradigm) -> type[VirtualUser]:
    if paradigm.stimulus != "sound":
        return VirtualUser
    return SyllableListener if paradigm.script == "kana" else Listener
