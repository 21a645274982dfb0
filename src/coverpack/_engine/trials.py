"""Solve variants of an infeasible problem, only to learn whether they have a solution."""

import math
from typing import Any

import numpy as np

from coverpack._engine.grid import own_grid
from coverpack._engine.run import Run
from coverpack._model.problem import Problem

# The trials get this long together, or as long as the proof took.
_SECONDS = 1.0
UNKNOWN = False, -math.inf


class _Found(Exception):
    """Ends a search at its first solution."""


class Trials:
    """A `Trial` with a deadline."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run = problem, run
        self._seconds = max(_SECONDS, run.seconds())
        self.renew()
        self._keeps_prices = any(rows.measure == "spend" for rows in problem._forms.rows)
        self._plainer = dict.fromkeys(problem._stated.keys() & {"line_cost", "rebates"})
        if not self._keeps_prices:
            self._plainer |= without_prices(problem)

    def renew(self) -> None:
        """Give the trials their time anew."""
        self._deadline = min(self._run.time_limit, self._run.seconds() + self._seconds)

    def seconds_left(self) -> float:
        return self._deadline - self._run.seconds()

    def __call__(self, each_item: int = 0, **changes: Any) -> tuple[bool, float]:
        if (seconds := self.seconds_left()) <= 0:
            return UNKNOWN
        fixed = {"fixed_profit": -each_item} if self._problem.maximise else {"fixed_cost": each_item}
        try:
            grid = own_grid(self._problem.replace(**self._plainer | fixed | changes))
            # A hard trial leaves time for the others.
            selected, _, bound, _, _, raised, _ = grid.search(
                0, seconds / 2, self._run.memory_limit, 1, _stop_if_found if self._keeps_prices else None
            )
        except ValueError:  # with its prices, a variant can be unbounded; and not all keywords combine
            return UNKNOWN
        if raised is not None and not isinstance(raised, _Found):
            raise raised
        return selected is not None, bound


def _stop_if_found(cost: float | None, bound: float) -> None:
    if cost is not None:
        raise _Found


def without_prices(problem: Problem) -> dict[str, Any]:
    """Changes after which no quantity can make the optimum unbounded."""
    changes: dict[str, Any] = {"unit_profit" if problem.maximise else "unit_cost": 0}
    if (breaks := problem._forms.breaks) is not None:
        changes["price_breaks"] = breaks._replace(unit=np.zeros(len(breaks.unit)))
    return changes
