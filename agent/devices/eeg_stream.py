"""EEG from LSL. A thread of its own makes every call, so that a dead stream never holds up a frame."""

import threading
from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np

from agent.devices.conditioning import ClockAligner, UnitTracker
from agent.devices.discovery import ROUND_S, Description
from states.arrays import Floats
from states.errors import InputError
from states.signals.channels import Montage, electrode_names, pick_eeg
from states.signals.units import microvolts_per

CALL_TIMEOUT_S = 3.0
PULL_S = 0.01
WATCHDOG_S = 3.0  # a dead stream may raise nothing, so silence is the only sure sign
FIRST_LOOK_S = 1.0  # of samples, to tell EEG from counters and volts from microvolts
BUFFER_S = 10
CHUNK_S = 0.02
CLOCK_CHECK_S = 5.0


class EegStream:
    """Connects at once. If the stream is lost it reconnects by itself, to the same name, computer and channels."""

    def __init__(self, lsl: Any, info: Any, channels: Sequence[str] = (), microvolts: float | None = None) -> None:
        self._lsl, self._identity, self.name = lsl, _identity(info), str(info.name())
        self._lsl_errors = (lsl.util.LostError, lsl.util.TimeoutError, lsl.util.InternalError)
        rate_hz = float(info.nominal_srate())
        try:
            inlet, self._description = self._open(info)
            first = self._first_look(inlet, rate_hz)
        except self._lsl_errors as error:
            raise InputError(
                f"The stream {self.name!r} was found, but sends no samples. Check that the amplifier is on, and "
                "restart its LSL program."
            ) from error
        self._picks = pick_eeg(self._description.labels, first, channels)
        names = electrode_names(self._description.labels)
        self.montage = Montage(tuple(names[i] for i in self._picks), rate_hz)
        self._microvolts = microvolts
        self._units = UnitTracker(rate_hz, microvolts_per(self._description.unit), first[:, self._picks])
        self._chunks: deque[tuple[Floats, Floats]] = deque()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._listen, args=(inlet,), name="eeg", daemon=True)
        self._thread.start()

    def read(self, until_s: float) -> tuple[Floats, Floats]:
        """Whatever has arrived since the last read, in microvolts on the LSL clock. It never waits."""
        chunks = [self._chunks.popleft() for _ in range(len(self._chunks))]
        if not chunks:
            return np.empty(0), np.empty((0, len(self._picks)))
        return np.concatenate([c[0] for c in chunks]), np.concatenate([c[1] for c in chunks])

    def close(self) -> None:
        self._closing.set()
        self._thread.join(CALL_TIMEOUT_S)

    def _open(self, info: Any) -> tuple[Any, Description]:
        chunk = max(1, round(CHUNK_S * info.nominal_srate()))
        inlet = self._lsl.StreamInlet(info, max_buflen=BUFFER_S, max_chunklen=chunk, recover=False, as_numpy=True)
        description = Description.of(inlet.info(CALL_TIMEOUT_S))
        inlet.open_stream(CALL_TIMEOUT_S)
        return inlet, description

    def _first_look(self, inlet: Any, rate_hz: float) -> Floats:
        self._clock_offset_s(inlet, 0.0, timeout_s=0.0)  # starts the measurement, which then runs meanwhile
        samples, _ = inlet.pull_chunk(CALL_TIMEOUT_S + FIRST_LOOK_S, max(32, round(FIRST_LOOK_S * rate_hz)))
        if not len(samples):
            raise self._lsl.util.TimeoutError
        return np.asarray(samples, dtype=float)

    def _clock_offset_s(self, inlet: Any, otherwise_s: float, timeout_s: float) -> float:
        try:
            return float(inlet.time_correction(timeout_s))
        except self._lsl.util.TimeoutError:
            return otherwise_s

    def _listen(self, inlet: Any) -> None:
        while not self._closing.is_set():
            try:
                if inlet is not None or (inlet := self._reconnect()) is not None:
                    self._pump(inlet)
            except self._lsl_errors:
                pass  # the loop notices the silence, and tells the user
            inlet = None

    def _reconnect(self) -> Any:
        found = {i.uid(): i for i in self._lsl.resolve_streams(ROUND_S) if _identity(i) == self._identity}
        if len(found) != 1:
            return None
        inlet, description = self._open(*found.values())
        return inlet if description.labels == self._description.labels else None

    def _pump(self, inlet: Any) -> None:
        aligner, most = ClockAligner(self.montage.rate_hz), round(self.montage.rate_hz)
        offset_s = self._clock_offset_s(inlet, 0.0, CALL_TIMEOUT_S)
        inlet.flush()  # what came while the clocks were compared would look late
        heard_s = compared_s = self._lsl.local_clock()
        while True:
            closing = self._closing.is_set()  # checked first, so that the last pull drains the inlet
            samples, stamps_s = inlet.pull_chunk(PULL_S, most)
            now_s = self._lsl.local_clock()
            if len(stamps_s):
                heard_s = now_s
                picked = samples[:, self._picks].astype(float)
                uv = picked * self._microvolts if self._microvolts else self._units.convert(picked)
                if (times_s := aligner.align(stamps_s + offset_s, now_s)) is not None:
                    self._chunks.append((times_s, uv))
            if closing or now_s - heard_s > WATCHDOG_S:
                return
            if now_s - compared_s > CLOCK_CHECK_S:
                offset_s, compared_s = self._clock_offset_s(inlet, offset_s, PULL_S), now_s


def _identity(info: Any) -> tuple[object, ...]:
    return info.name(), info.type(), info.hostname(), info.channel_count(), info.nominal_srate()
