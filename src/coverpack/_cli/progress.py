"""A line of live progress on a terminal."""

import math
import sys
import threading
import time
from typing import Self

from coverpack._engine.finish import relative_gap
from coverpack._model.words import visible

_QUIET_SECONDS, _TICK_SECONDS = 1.0, 0.2


class ProgressLine:
    """Appears on standard error after a second, and is wiped at the end.

    It is drawn by a thread of its own, so its clock runs while the solver has nothing new to say.
    """

    def __init__(self, label: str = "", wanted: bool = True) -> None:
        self.is_live = wanted and sys.stderr.isatty()
        self._label = label
        self._state: tuple[float | None, float] = (None, math.inf)
        self._width = 0
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> Self:
        if self.is_live:
            self._thread.start()
        return self

    def __exit__(self, *raised: object) -> None:
        self._done.set()
        if self.is_live:
            self._thread.join()

    def begin(self, label: str) -> None:
        self._label, self._state = label, (None, math.inf)

    def update(self, objective: float | None, bound: float, seconds: float) -> None:
        self._state = (objective, bound)

    def _tick(self) -> None:
        started, wait = time.monotonic(), _QUIET_SECONDS
        while not self._done.wait(wait):
            self._draw(describe(self._label, *self._state, time.monotonic() - started))
            wait = _TICK_SECONDS
        if self._width:
            self._draw("")

    def _draw(self, text: str) -> None:
        from rich.cells import set_cell_size
        from rich.console import Console

        # Spaces wipe the last line on any terminal. The last columns stay free for the "^C" of Ctrl-C.
        self._width = max(1, Console(stderr=True).width - 3)
        line = set_cell_size(visible(text), self._width) if text else " " * (self._width + 2) + "\r"
        print(f"\r{line}", end="", file=sys.stderr, flush=True)


def describe(label: str, objective: float | None, bound: float, seconds: float) -> str:
    parts = [f"{seconds:.0f} s", label]
    if objective is not None:
        if math.isfinite(gap := relative_gap(objective, bound)):
            parts.append(f"gap {100 * gap:.2g}%")
        parts.append(f"best {objective:,.10g}")
    if math.isfinite(bound):
        parts.append(f"bound {bound:,.10g}")
    return "  ".join(part for part in [*parts, "(Ctrl-C stops)"] if part)
