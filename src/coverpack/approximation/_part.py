"""A part of the search space: the problem on its grid, with some windows narrowed and switches decided."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from coverpack import _core
from coverpack._engine.grid import Grid, grid_of
from coverpack._model.arguments import Bools, Floats
from coverpack._model.problem import Problem

OFF, FREE, ON = -1, 0, 1


@dataclass(frozen=True, slots=True)
class Part:
    """The solutions that keep to these windows and switches.

    Attributes
    ----------
    lower, upper
        Shape (n, m), on the grid and finite. Under `max_count`, a row is a bundle of copies.
    decided
        OFF, FREE or ON for each switch, flat: an item of a selection, or a cell of an assignment.
    pivots
        The pivots of the first few dimensions. None stands for the paper's dummy item.
    prices
        Those of the LP of a larger part, for its own LP to start from.
    """

    problem: Problem
    grid: Grid
    lower: Floats
    upper: Floats
    native: _core.Problem
    decided: NDArray[np.int8]
    pivots: tuple[int | None, ...] = ()
    prices: Floats | None = None

    @property
    def totals(self) -> Floats:
        """The paper's d: the demands of a covering problem, or the capacities of a packing problem."""
        return self.grid.capacity if self.problem.maximise else self.grid.demand

    def by_item(self, switches: Bools) -> Bools:
        """Flat switches in a shape that broadcasts against the cells."""
        return switches.reshape(len(self.lower), -1)

    def by_switch(self, cells: Floats) -> Floats:
        """The sum over each switch's cells, flat."""
        sums: Floats = cells.reshape(len(self.decided), -1).sum(axis=1)
        return sums

    def switch_of(self, item: int, dimension: int) -> int:
        return item if self.problem._kind == "selection" else item * self.problem.shape[1] + dimension

    def values(self) -> Floats:
        """The most that each switch can add to the objective. Once all pivots are chosen, the paper's f^g."""
        return self.grid.fixed.ravel() + self.by_switch(self.grid.unit * self.upper)

    def safest(self) -> Bools:
        """The switches that are feasible if any are: as many as may be on in covering, as few in packing."""
        safest: Bools = self.decided == ON if self.problem.maximise else self.decided != OFF
        return safest

    def is_feasible(self) -> bool:
        # A sum of whole floats is exact up to 2**53, and above that it is more than any finite total.
        on = self.by_item(self.safest())
        if limits := self.problem._forms.per_item:
            counts = on.sum(axis=1)
            if (counts < limits[0]).any() or (counts > limits[1]).any():
                return False
        if self.problem.maximise:
            return bool(((self.lower * on).sum(axis=0) <= self.totals).all())
        return bool(((self.upper * on).sum(axis=0) >= self.totals).all())

    def deciding(self, switches: int | slice | Bools, state: int | NDArray[np.int8]) -> Self:
        decided = self.decided.copy()
        decided[switches] = state
        return replace(self, decided=decided)

    def narrowed(self, lower: Floats, upper: Floats, pivots: tuple[int | None, ...]) -> Self:
        native = self._native(lower, upper, 1)
        return replace(self, lower=lower, upper=upper, native=native, pivots=pivots)

    def sample(self, stride: int) -> tuple[_core.Problem, NDArray[np.int8]]:
        """The problem and the switches of one item in `stride`, with totals to match."""
        decided = self.decided.reshape(len(self.lower), -1)[::stride].flatten()
        return self._native(self.lower, self.upper, stride), decided

    def _native(self, lower: Floats, upper: Floats, stride: int) -> _core.Problem:
        grid, problem = self.grid, self.problem

        def thinned(array: NDArray[Any]) -> NDArray[Any]:
            return np.ascontiguousarray(array[::stride])

        lower, upper, unit, fixed = map(thinned, (lower, upper, grid.unit, grid.fixed))
        demand, capacity = np.rint(grid.demand / stride), np.rint(grid.capacity / stride)
        native = _core.Problem(
            lower, upper, unit, fixed, demand, capacity, problem.maximise, grid.whole_money
        )
        if limits := problem._forms.per_item:
            native.limit_per_item(*map(thinned, limits))
        return native


def whole(problem: Problem, grid: Grid | None = None) -> Part:
    """All solutions. Only the switches that no solution has on are decided. `grid` is that of any bundles."""
    grid = grid or grid_of(problem)
    part = Part(problem, grid, grid.lower, grid.upper, grid.native, np.zeros(grid.fixed.size, np.int8))
    if problem.maximise:
        barred = grid.lower > grid.capacity
        if limits := problem._forms.per_item:
            barred |= limits[1][:, None] == 0
        part.decided[barred.reshape(grid.fixed.size, -1).any(axis=1)] = OFF
    lower, closed = grid.lower, problem._forms.closed
    if closed is not None:
        part.decided[closed.ravel()], lower = OFF, np.where(closed, 0.0, lower)
    elif grid.upper.max() < np.inf:
        return part
    # Under an infinite capacity, a bounded problem gains nothing from an endless window.
    enough = np.maximum(grid.lower, np.where(np.isinf(part.totals), 0, part.totals))
    return part.narrowed(lower, np.where(np.isinf(grid.upper), enough, grid.upper), ())
