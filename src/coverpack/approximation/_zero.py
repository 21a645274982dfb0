"""Proposition 2.1, corrected: recognise an optimum of 0 in O(n m)."""

import numpy as np

from coverpack import _core
from coverpack._engine.finish import finish
from coverpack._engine.run import Run
from coverpack._model.arguments import Bools
from coverpack._model.problem import Problem
from coverpack._result import Result, deliver
from coverpack.approximation._part import OFF, Part, whole
from coverpack.approximation._scope import require_paper_model


def zero_optimum(problem: Problem) -> Result | None:
    """An optimal solution if the optimum is 0, and otherwise None.

    A covering problem has optimum 0 when the items that cost nothing at their lower bounds, in any
    dimension, meet every demand with units that cost nothing. A packing problem has optimum 0 when no
    item that fits can earn anything.
    """
    require_paper_model(problem, "zero_optimum")
    run, part = Run(), whole(problem)
    if problem.maximise:
        most = part.narrowed(part.lower, np.minimum(part.upper, part.totals), ()).values()
        if most[part.decided != OFF].any():
            return None
    selected = part.safest() if problem.maximise else costless(part)
    quantities = _core.fill(part.native, selected)
    if _core.check(part.native, selected, quantities) != (None, 0):
        return None
    return deliver(finish(problem, run, "zero_optimum", (selected, quantities), None), run)


def costless(part: Part) -> Bools:
    """The switches that can be on for nothing."""
    free: Bools = (part.grid.fixed.ravel() == 0) & (part.decided != OFF)
    if free.any():
        free &= part.by_switch(part.grid.unit * part.lower) == 0
    return free
