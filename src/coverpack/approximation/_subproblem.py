"""Corollary 2.4: the knapsack subproblems with one continuous variable a dimension, as problems."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coverpack import _core
from coverpack._engine.finish import finish, to_money
from coverpack._engine.run import Run
from coverpack._model.arguments import Floats, Integers
from coverpack._model.assignment import Assignment
from coverpack._model.problem import Problem
from coverpack._model.selection import Selection
from coverpack._result import Result, deliver
from coverpack.approximation._part import ON, Part, whole
from coverpack.approximation._pivots import if_feasible, pivot_choices
from coverpack.approximation._scope import require_paper_model


def subproblems(problem: Problem) -> Iterator["Subproblem"]:
    """The feasible subproblems, one for each choice of pivots, lazily: there are about n**m.

    The problem's optimum is the best of ``constant`` plus the subproblem's optimum. An infeasible
    problem has no subproblems.

    Examples
    --------
    >>> import coverpack
    >>> problem = coverpack.Selection(demand=3, lower=[2, 1], upper=[2, 2], unit_cost=[2, 1])
    >>> for part in coverpack.approximation.subproblems(problem):
    ...     print(part.pivots, part.lift(coverpack.solve(part.problem).selected).objective)
    (0,) 6
    (1,) 5
    """
    require_paper_model(problem, "subproblems")
    return map(Subproblem, pivot_choices(whole(problem), if_feasible))


class Subproblem:
    """What is left to decide once the pivots are chosen: the paper's MKC, or for packing its MKP.

    ::

        minimise     values . y + unit . alpha
        subject to   y . weights + alpha >= totals,   0 <= alpha <= room,   y in {0, 1}

    Packing maximises, with <= for >=. In an assignment y has one entry a cell, each cell weighs in its
    own dimension only, the pivots' cells are emptied, and `problem` carries the limits per item
    and the excluded pairs.
    `subproblems` makes these.
    """

    def __init__(self, part: Part) -> None:
        self._part = part
        self._paid = np.broadcast_to(part.by_item(part.decided == ON), part.lower.shape)
        self._by_cell = isinstance(part.problem, Assignment)

    @property
    def pivots(self) -> tuple[int | None, ...]:
        """Each dimension's pivot. None is the paper's dummy, which stands for selecting nothing there."""
        return self._part.pivots

    @property
    def constant(self) -> float:
        """The value of the pivots while alpha is 0, which the objective above leaves out."""
        part, grid = self._part, self._part.grid
        cells = zip(grid.unit[self._paid].tolist(), part.lower[self._paid].tolist(), strict=True)
        total = sum(map(Fraction, grid.fixed.ravel()[part.decided == ON].tolist()), Fraction())
        total += sum(Fraction(unit) * int(quantity) for unit, quantity in cells)
        return to_money(grid, int(total) if grid.whole_money else total)

    @property
    def items(self) -> Integers:
        """The items that y stands for: all but the pivots, or in an assignment all."""
        return np.flatnonzero(~self._paid[:, 0] | self._by_cell)

    @property
    def weights(self) -> Floats:
        """Shape (len(items), m): the bound that each quantity sits at if it is on."""
        return self._in_units(self._unpaid(self._part.lower))

    @property
    def values(self) -> Floats:
        """The cost or profit of each entry of y."""
        variable = self._part.problem.unit[self.items] * self.weights
        return self._fixed() + (variable if self._by_cell else variable.sum(axis=1))

    @property
    def totals(self) -> Floats:
        """Shape (m,): the demands or capacities that the pivots leave."""
        return self._in_units(np.maximum(0, self._part.totals - (self._part.lower * self._paid).sum(axis=0)))

    @property
    def unit(self) -> Floats:
        """Shape (m,): each pivot's cost or profit for a unit."""
        return self._of_pivots(self._part.problem.unit)

    @property
    def room(self) -> Floats:
        """Shape (m,): the width of each pivot's window."""
        return self._in_units(self._of_pivots(self._part.upper - self._part.lower))

    @cached_property
    def problem(self) -> Selection | Assignment:
        """The subproblem for any method to solve: `items`, and then one item for each entry of alpha."""
        original, weights, fixed = self._part.problem, self.weights, self._fixed()
        m = original.shape[1]
        word, total = ("profit", "capacity") if original.maximise else ("cost", "demand")
        keywords: dict[str, Any] = {
            total: self.totals,
            "dimensions": original.dimensions,
            "lower": np.vstack([weights, np.zeros((m, m))]),
            "upper": np.vstack([weights, np.diag(self.room)]),
            f"unit_{word}": np.vstack([original.unit[self.items], np.diag(self.unit)]),
            f"fixed_{word}": np.concatenate([fixed, np.zeros((m, *fixed.shape[1:]))]),
        }
        if not isinstance(original, Assignment):
            return Selection(**keywords)
        # In covering, a pivot's emptied cell is free to take, which lowers its item's minimum by one.
        most = original.max_per_item - self._paid.sum(axis=1) * original.maximise
        least, most = np.append(original.min_per_item, [0] * m), np.append(most, [m] * m)
        excluded = original._stated.get("excluded")
        return Assignment(**keywords, min_per_item=least, max_per_item=most, excluded=excluded)

    def lift(self, selected: ArrayLike) -> Result:
        """The solution of the original problem that has this y, and the best alpha for it.

        `selected` is y, or the `selected` of a result for `problem`. The result's objective is `constant`
        plus the subproblem's. It proves nothing about the other subproblems, so its bound is trivial.
        """
        part, items = self._part, self.items
        switches = (part.decided == ON).reshape(part.problem.fixed.shape)
        y, shape = np.asarray(selected), switches[items].shape
        if y.shape not in (shape, self.problem.fixed.shape) or not np.isin(y, (0, 1)).all():
            raise ValueError(f"selected must be booleans of shape {shape} or {self.problem.fixed.shape}")
        switches[items] |= y[: len(items)].astype(bool)
        quantities = _core.fill(part.native, switches)
        if fault := _core.check(part.native, switches, quantities)[0]:
            raise ValueError(f"selected is not feasible for the subproblem: {fault}")
        run, bound = Run(), np.inf if part.problem.maximise else 0
        return deliver(finish(part.problem, run, "lift", (switches, quantities), bound), run)

    def __repr__(self) -> str:
        return f"<Subproblem: pivots {self.pivots}, {len(self.items):,} items>"

    def _unpaid(self, cells: Floats) -> Floats:
        return np.where(self._paid, 0.0, cells)[self.items]

    def _fixed(self) -> Floats:
        fixed = self._part.problem.fixed
        return self._unpaid(fixed) if self._by_cell else fixed[self.items]

    def _of_pivots(self, cells: Floats) -> Floats:
        return np.array([0.0 if item is None else cells[item, j] for j, item in enumerate(self.pivots)])

    def _in_units(self, steps: Floats) -> Floats:
        scale = self._part.grid.quantity_scale
        return steps if scale is None else steps / scale
