"""Solve a model with HiGHS, and claim only what its answer is good for.

HiGHS works to tolerances. It takes a switch at 1e-6 as off and a row missed by 1e-7 as met, and on long
numbers it can cut off the optimum. So:

- Its solution only suggests switches and windows. The quantities are filled anew and checked exactly.
- Its bound is believed if the quantities are short enough for those tolerances, and then less a margin.
- Its "infeasible" is not believed.

Where that leaves the answer unproved, the exact engine settles it, and the result's method is "highs+auto".
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coverpack._engine import native
from coverpack._engine.finish import finish, to_money
from coverpack._engine.run import Run
from coverpack._linear import highs_solver
from coverpack._linear.model import LinearModel
from coverpack._model.answer import Answer, Status
from coverpack._model.arguments import Floats
from coverpack._model.problem import Problem
from coverpack.formulations._repair import Solution, repair, round_vertex
from coverpack.formulations._rule_windows import most_copies
from coverpack.formulations._windows import grid_windows, model_grid

# Within these, a step of the grid stays above HiGHS's tolerances, on a switch and on a row.
_MOST_STEPS = 1e6
_FINEST_GRID = 1e4
_RELATIVE_MARGIN = 1e-9
_ABSOLUTE_MARGIN = 1e-5


class Origin(NamedTuple):
    """The problem that a model stands for, and the way from its columns to counts and quantities."""

    problem: Problem
    decode: Callable[[Floats], tuple[Floats, Floats]]
    is_relaxation: bool


def solve(model: LinearModel, origin: Origin, run: Run) -> Answer:
    judge = _Judge(model, origin, run)
    outcome = highs_solver.search(model, run, judge.scale, judge.watch)
    judge.take(outcome)
    best = judge.best
    solution = None if best is None else (best.selected, best.steps)
    result = finish(origin.problem, run, "highs", solution, judge.bound(outcome), outcome.stopped_by)
    if outcome.stopped_by or result.status in (Status.OPTIMAL, Status.WITHIN_GAP):
        return result
    return _settle(result, run)


def _settle(unproved: Answer, run: Run) -> Answer:
    """The exact engine's answer, unless it is stopped with no better solution than the one in hand."""
    exact = native.run(unproved.problem, run)
    sign = -1 if unproved.problem.maximise else 1
    if (
        exact.status in (Status.FEASIBLE, Status.UNKNOWN)
        and unproved.objective is not None
        and (exact.objective is None or sign * unproved.objective < sign * exact.objective)
    ):
        return replace(unproved, stopped_by=exact.stopped_by, seconds=exact.seconds)
    return replace(exact, method="highs+auto")


def _is_well_scaled(model: LinearModel) -> bool:
    """Weights, prices and thresholds are coefficients of the rules' rows, as quantities are of the others."""
    sizes = np.abs(model.matrix.data)
    return bool(((sizes == 0) | ((sizes >= 1 / _FINEST_GRID) & (sizes <= _MOST_STEPS))).all())


class _Judge:
    """Keeps the best checked solution among those that HiGHS reports, and weighs its bounds."""

    def __init__(self, model: LinearModel, origin: Origin, run: Run) -> None:
        self._origin, self._run, self._grid = origin, run, model_grid(origin.problem)
        self._sign = -1 if origin.problem.maximise else 1
        self._seen: object = None
        self.best: Solution | None = None

        windows, copies = grid_windows(origin.problem), max(most_copies(origin.problem).max(), 1)
        self._believed = (
            copies * max(windows.lower.max(initial=1), windows.upper.max(initial=1)) <= _MOST_STEPS
            and self._grid.steps_per_unit.max() <= _FINEST_GRID
            and (not origin.problem._forms.needs_bids or _is_well_scaled(model))
        )
        self._largest_term = copies * float(
            max(
                np.abs(self._grid.fixed).max(),
                (np.abs(windows.unit) * windows.upper + abs(windows.offset)).max(initial=0),
            )
        )
        # HiGHS's tolerances on money are absolute, so it gets whole values, or else ones of a fixed size.
        resize = not self._grid.whole_money and self._largest_term > 0
        self.scale = 1e7 / self._largest_term * self._grid.money_scale if resize else self._grid.money_scale

    def take(self, outcome: highs_solver.Outcome) -> None:
        if outcome.values is None or outcome.values is self._seen:
            return
        self._seen = outcome.values
        switches, quantities = self._origin.decode(outcome.values)
        selected = (
            round_vertex(switches, quantities)
            if self._origin.is_relaxation
            else np.rint(switches).astype(np.int64)
        )
        found = repair(self._origin.problem, selected, quantities)
        if found is not None and (self.best is None or found.cost < self.best.cost):
            self.best = found

    def bound(self, outcome: highs_solver.Outcome) -> float:
        """The bound that we stand behind, in the grid's money and the problem's sense."""
        money_scale, nothing = self._grid.money_scale, -self._sign * math.inf
        least = self._sign * outcome.bound * money_scale
        if not self._believed or not math.isfinite(least):
            return nothing
        margin = _RELATIVE_MARGIN * max(abs(least), self._largest_term)
        margin += _ABSOLUTE_MARGIN * money_scale / self.scale
        if self.best is not None:
            if least - margin > self.best.cost:
                return nothing
            # Values that fit no grid are solved to 1e-9 relative, by every method.
            if not self._grid.whole_money and self.best.cost - least <= _RELATIVE_MARGIN * abs(least):
                return self._sign * self.best.cost
        return self._sign * (least - margin)

    def watch(self, outcome: highs_solver.Outcome) -> None:
        self.take(outcome)
        if self._run.progress is not None:
            objective = None if self.best is None else to_money(self._grid, self._sign * self.best.cost)
            self._run.progress(objective, to_money(self._grid, self.bound(outcome)), self._run.seconds())
