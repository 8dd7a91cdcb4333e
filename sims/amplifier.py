"""A virtual user behind an LSL amplifier, for trying `heedful run` without hardware.

python -m sims.amplifier "Hello there." &
heedful run --user trial --markers --start
"""

import os
import sys
import time

from agent.devices.lsl import load_lsl
from agent.devices.marker_listener import MarkerListener
from agent.devices.outlets import eeg_outlet
from sims.users.brain import STANDARD_CHANNELS
from sims.users.traits import Traits
from sims.users.virtual import VirtualUser
from states.signals.channels import Montage

MONTAGE = Montage(STANDARD_CHANNELS, 250.0)
STEP_S = 0.02


def serve(
    goal: str,
    name: str = "virtual-user",
    traits: Traits | None = None,
    kind: type[VirtualUser] = VirtualUser,
    seconds: float = 3600.0,
) -> None:
    """Stream EEG that answers whichever Heedful publishes markers on this machine."""
    lsl = load_lsl(network=False)
    outlet, markers, start_s = eeg_outlet(lsl, name, MONTAGE), MarkerListener(lsl), lsl.local_clock()
    user = kind(goal, traits, seed=1, montage=MONTAGE, start_s=start_s, sitting=os.getpid())
    while (now_s := lsl.local_clock()) < start_s + seconds:
        for marker, time_s in markers.read():
            user.see(marker, time_s)
        times_s, uv = user.read(now_s)
        outlet.push_chunk(uv, times_s.tolist())
        time.sleep(STEP_S)


if __name__ == "__main__":
    try:
        serve(" ".join(sys.argv[1:]) or "Hello")
    except KeyboardInterrupt:
        sys.exit(0)
