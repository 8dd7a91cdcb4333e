"""A virtual user behind an LSL amplifier, for trying `heedful run` without hardware.

python -m sims.amplifier "HELLO" &
heedful run --user trial --markers --start
"""

import json
import sys
import time

from agent.devices.lsl import load_lsl
from agent.devices.outlets import MARKER_STREAM, eeg_outlet
from sims.brain import STANDARD_CHANNELS
from sims.user import Traits, VirtualUser
from states.signals.channels import Montage

MONTAGE = Montage(STANDARD_CHANNELS, 250.0)
STEP_S = 0.02


def serve(goal: str, name: str = "virtual-user", traits: Traits | None = None, seconds: float = 3600.0) -> None:
    """Stream EEG that answers whichever Heedful publishes markers on this machine."""
    lsl = load_lsl(network=False)
    outlet, resolver, inlet = eeg_outlet(lsl, name, MONTAGE), lsl.ContinuousResolver("name", MARKER_STREAM), None
    start_s = lsl.local_clock()
    tried: set[str] = set()  # the resolver goes on listing a stream for a while after it has gone
    user = VirtualUser(goal, traits, montage=MONTAGE, start_s=start_s)
    while (now_s := lsl.local_clock()) < start_s + seconds:
        if inlet is None and (found := [info for info in resolver.results() if info.uid() not in tried]):
            inlet = lsl.StreamInlet(found[0], recover=False)
            tried.add(found[0].uid())
        try:
            for (marker,), time_s in zip(*inlet.pull_chunk(), strict=True) if inlet else ():
                user.see(json.loads(marker), time_s)
        except lsl.util.LostError:
            inlet = None
        times_s, uv = user.read(now_s)
        outlet.push_chunk(uv, times_s.tolist())
        time.sleep(STEP_S)


if __name__ == "__main__":
    try:
        serve(" ".join(sys.argv[1:]).upper() or "HELLO")
    except KeyboardInterrupt:
        sys.exit(0)
