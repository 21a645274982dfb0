"""The options and the clock of one solve, which every method works under."""

import math
import reprlib
import time
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

from coverpack._engine.cores import cores
from coverpack._engine.start import Start

Progress = Callable[[float | None, float, float], object]
"""Called with the best objective (None before the first solution), the bound and the seconds so far."""

DEFAULT_MEMORY_LIMIT = 2 * 1024**3
_MOST_THREADS = 256
_PLAIN = frozenset({int, float})


class Run:
    """Checked options. The clock starts when it is made."""

    __slots__ = ("explains", "gap", "memory_limit", "progress", "start", "started", "threads", "time_limit")

    def __init__(
        self,
        gap: float = 0,
        time_limit: float | None = None,
        threads: int | None = None,
        progress: Progress | None = None,
        memory_limit: float | None = None,
    ) -> None:
        self.started = time.perf_counter()
        self.explains = True  # whether anyone will read why a problem is infeasible
        self.gap = _at_least_zero("gap", gap, "0.01 for 1%")
        if self.gap == math.inf:
            raise ValueError("gap must be finite")
        self.time_limit = (
            math.inf if time_limit is None else _at_least_zero("time_limit", time_limit, "in seconds")
        )
        self.memory_limit = DEFAULT_MEMORY_LIMIT
        if memory_limit is not None:
            self.memory_limit = int(min(_at_least_zero("memory_limit", memory_limit, "in bytes"), 2**60))
        self.threads = cores() if threads is None else _threads(threads)
        if progress is not None and not callable(progress):
            raise ValueError(
                f"progress must be a function of (objective, bound, seconds), not {reprlib.repr(progress)}"
            )
        self.progress = progress
        self.start: Start | None = None

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def seconds_left(self) -> float:
        return self.time_limit - (time.perf_counter() - self.started)


def _at_least_zero(name: str, value: Any, unit: str) -> float:
    is_number = type(value) in _PLAIN or (isinstance(value, Real) and not isinstance(value, bool))
    if not (is_number and value >= 0):
        raise ValueError(f"{name} must be a number of at least 0 ({unit}), not {reprlib.repr(value)}")
    return float(value) if value < 1e300 else math.inf


def _threads(value: Any) -> int:
    if type(value) is int and 1 <= value <= _MOST_THREADS:
        return value
    if not (isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 1):
        raise ValueError(f"threads must be a whole number of at least 1, not {reprlib.repr(value)}")
    return min(int(value), _MOST_THREADS)
