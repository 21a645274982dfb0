"""What a search may start from: a solution of a related problem, and a bound that holds for this one."""

import math
from typing import NamedTuple

import numpy as np

from coverpack._engine.grid import BidGrid, Grid
from coverpack._model.answer import Answer
from coverpack._model.arguments import Floats, Integers


class Start(NamedTuple):
    earlier: Answer | None = None
    """Of a selection that differs only in its rules. The core checks its solution, and drops a misfit."""
    least_cost: float = -math.inf
    """A proved bound on the optimum, with profits negated."""
    is_rough: bool = False
    """Whether any good solution will do, since it is only to be the start of another search."""

    def on_grid(self, grid: Grid | BidGrid) -> tuple[Integers, Floats, float]:
        """The counts and the quantities, which are empty without a solution, and the bound."""
        # The float is only near the proved bound. The core rounds it up to a whole step again.
        bound = self.least_cost * grid.money_scale
        bound -= 4 * math.ulp(bound) if math.isfinite(bound) else 0
        earlier = self.earlier
        if earlier is None or earlier.counts is None or earlier._stored_quantities is None:
            return np.zeros(0, np.int64), np.zeros(0), bound
        item, dimension = np.divmod(grid.cell, len(grid.demand))
        steps = np.rint(earlier._stored_quantities[item, dimension] * grid.steps_per_unit[dimension])
        return earlier.counts, steps, bound
