"""Say why a problem has no solution."""

import numpy as np

from coverpack._arguments import show
from coverpack._assignment import Assignment
from coverpack._run import Run
from coverpack._selection import Selection


def explain(problem: Selection | Assignment, run: Run) -> str:
    if problem.demand is not None:
        offered = problem.upper.sum(axis=0)
        for j in np.flatnonzero(offered < problem.demand):
            return (
                f"{problem._dimension_name(j)}: {show(problem.demand[j])} needed, {show(offered[j])} on offer"
            )
    return "no choice of items keeps every total within its limits"
