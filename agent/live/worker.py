"""Long computations, on a thread that gives way to the drawing."""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor

from threadpoolctl import threadpool_limits

SWITCH_S = 0.0002


class Worker:
    def __init__(self, executor: Executor | None) -> None:
        self._limits = threadpool_limits(1)  # a fit must leave the drawing a core
        self._executor = executor or ThreadPoolExecutor(1, "fit")
        self._jobs: deque[tuple[float, Future[object]]] = deque()

    def submit(self, job: Callable[[], object], now_s: float) -> None:
        self._jobs.append((now_s, self._executor.submit(_gently, job)))

    def results(self) -> Iterator[object]:
        """Those that are ready, the oldest first."""
        while self._jobs and self._jobs[0][1].done():
            yield self._jobs.popleft()[1].result()

    def busy_s(self, now_s: float) -> float:
        return now_s - self._jobs[0][0] if self._jobs else 0.0

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)
        self._limits.restore_original_limits()


def _gently(job: Callable[[], object]) -> object:
    """Hand Python's lock to the drawing well within a frame."""
    usual_s = sys.getswitchinterval()
    sys.setswitchinterval(SWITCH_S)
    try:
        return job()
    finally:
        sys.setswitchinterval(usual_s)
