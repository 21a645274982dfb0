"""What is asked of HiGHS beyond the limits of a `Run`."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

# Options that ask HiGHS for something other than the optimum, or for its files.
_OWN_OPTIONS = (
    "solve_relaxation",
    "objective_",
    "write_",
    "read_",
    "solution_file",
    "mip_improving_solution",
)


class Turns:
    """Lets another thread pause HiGHS, or call it off. HiGHS heeds both at its callbacks."""

    def __init__(self) -> None:
        self.is_over = False
        self._open = threading.Event()
        self._open.set()

    def pause(self) -> None:
        self._open.clear()

    def resume(self) -> None:
        self._open.set()

    def end(self) -> None:
        self.is_over = True
        self.resume()

    def wait_for_turn(self) -> None:
        if not self._open.is_set():
            self._open.wait()


@dataclass(frozen=True)
class Request:
    options: Mapping[str, Any] = field(default_factory=dict)
    """By HiGHS's own names."""
    wants_duals: bool = False
    """Of a model with no integers."""
    turns: Turns = field(default_factory=Turns)

    @property
    def own_option(self) -> str | None:
        """One that only HiGHS can honour."""
        return next((name for name in self.options if name.startswith(_OWN_OPTIONS)), None)
