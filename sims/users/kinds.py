"""The kind of virtual user that each paradigm needs."""

from agent.paradigms.paradigm import Paradigm
from sims.users.eyes import Gazer, Glancer
from sims.users.listener import Listener, SyllableListener
from sims.users.viewer import Viewer
from sims.users.virtual import VirtualUser


def user_for(paradigm: Paradigm) -> type[VirtualUser]:
    if paradigm.signal != "EEG":
        return Glancer if paradigm.signal == "EOG" else Gazer
    if paradigm.stimulus == "sound":
        return SyllableListener if paradigm.script == "kana" else Listener
    return Viewer if paradigm.script == "photos" else VirtualUser
