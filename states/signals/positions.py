"""Roughly where an electrode sits, from its name in the 10-10 system."""

import math
import re

_NAME = re.compile(r"(Fp|AF|FT|FC|TP|CP|PO|F|T|C|P|O|I)(z|\d{1,2})")
# Each row's midline electrode, and the angle from the nose of its electrode 7 on the ring through Fpz, T7 and Oz.
_ROWS = {
    "Fp": (1.0, 18), "AF": (0.75, 36), "F": (0.5, 54), "FC": (0.25, 72), "FT": (0.25, 72), "C": (0.0, 90),
    "T": (0.0, 90), "CP": (-0.25, 108), "TP": (-0.25, 108), "P": (-0.5, 126), "PO": (-0.75, 144), "O": (-1.0, 162),
    "I": (-1.2, 162),
}  # fmt: skip


def position(name: str) -> tuple[float, float] | None:
    """(right, front) seen from above, with Cz at the centre and Fpz, T7 and Oz on the unit circle.

    >>> position("Pz"), position("T8"), position("7")
    ((0.0, -0.5), (1.0, 0.0), None)
    """
    if (match := _NAME.fullmatch(name)) is None:
        return None
    front, degrees = _ROWS[match[1]]
    if match[2] == "z":
        return 0.0, front
    number = int(match[2])
    out = 1.0 if abs(front) >= 1 else (number + 1) // 2 / 4
    right, ring_front = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    return round(out * right * (-1 if number % 2 else 1), 3), round(front + out**2 * (ring_front - front), 3)
