"""A problem on its grid, in the core's two views: by cell and by bid.

Both answer the same calls. A solution is its switches or counts, and its quantities in the shape of `upper`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from coverpack import _core
from coverpack._engine import lowering
from coverpack._engine.scaling import Part, Scaled
from coverpack._model.arguments import Floats, Integers
from coverpack._model.bids import Bids, bids_of
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.sparse import Cells, Sparse

_NO_BREAKS = np.zeros(0, np.int64)

_View = TypeVar("_View", bound=Scaled)

Report = Callable[[float | None, float], object]


@dataclass(slots=True)
class Grid(Scaled):
    """The view by cell. Whole data share the problem's arrays."""

    native: _core.Problem = field(init=False)

    @property
    def cell(self) -> Integers:
        return np.arange(self.upper.size)

    def search(
        self,
        gap: float,
        seconds: float,
        memory: int,
        threads: int,
        report: Report | None,
        start: "_core._Start | None" = None,
    ) -> "_core._Outcome":
        return _core.solve(self.native, gap, seconds, memory, threads, report, start)

    def steps_of(self, steps: Floats) -> Floats:
        return np.ascontiguousarray(steps, np.float64).reshape(self.upper.shape)

    def check(self, switches: NDArray[Any], steps: Floats) -> tuple[str | None, float]:
        return _core.check(self.native, switches, steps)

    def as_cells(self, problem: Problem, quantities: NDArray[Any]) -> Cells:
        quantities.setflags(write=False)
        return quantities


@dataclass(slots=True)
class BidGrid(Scaled):
    """The view by bid, of a selection."""

    bids: Bids = field(init=False)
    native: _core.BidProblem = field(init=False)

    @property
    def cell(self) -> Integers:
        return self.bids.cell

    def search(
        self,
        gap: float,
        seconds: float,
        memory: int,
        threads: int,
        report: Report | None,
        start: "_core._Start | None" = None,
    ) -> "_core._Outcome":
        outcome, counts = self.native.solve(gap, seconds, memory, threads, report, start)
        return outcome if outcome[0] is None else (counts, *outcome[1:])

    def steps_of(self, steps: Floats) -> Floats:
        """The quantities of the bids, from those or from the quantities of all cells."""
        steps = np.ascontiguousarray(steps, np.float64).ravel()
        if len(steps) == len(self.cell):
            return steps
        if np.count_nonzero(steps[self.cell]) < np.count_nonzero(steps):
            raise RuntimeError("a cell without a bid supplies something, which is a bug in coverpack")
        return steps[self.cell]

    def check(self, switches: NDArray[Any], steps: Floats) -> tuple[str | None, float]:
        return self.native.check(switches.astype(np.int64), steps)

    def as_cells(self, problem: Problem, quantities: NDArray[Any]) -> Cells:
        if problem._is_sparse:
            return Sparse.of(problem.shape, self.cell, quantities)
        return Sparse(problem.shape, self.cell, quantities).dense()


def own_grid(problem: Problem) -> Grid | BidGrid:
    """The view in which the engine solves the problem, and in which every solution is checked."""
    by_bid = problem._is_sparse or (problem._stated and problem._forms.needs_bids)
    return bid_grid_of(problem) if by_bid else grid_of(problem)


def _made_once(make: Callable[[Problem], _View]) -> Callable[[Problem], _View]:
    key = f"_{make.__name__}"

    @wraps(make)
    def view_of(problem: Problem) -> _View:
        kept = vars(problem)
        view: _View = kept.get(key) or kept.setdefault(key, make(problem))
        return view

    return view_of


@_made_once
def grid_of(problem: Problem) -> Grid:
    forms, breaks = problem._forms, problem._forms.breaks
    owner = _NO_BREAKS if breaks is None else breaks.item * problem.shape[1] + breaks.dimension
    grid = Grid.of(problem, Part(problem.lower, problem.upper, problem.unit, slice(None)), owner)
    if forms.closed is not None:
        grid.lower, grid.upper = (
            np.where(forms.closed, 1.0, grid.lower),
            np.where(forms.closed, 0.0, grid.upper),
        )
    grid.native = _core.Problem(
        grid.lower,
        grid.upper,
        grid.unit,
        grid.fixed,
        grid.demand,
        grid.capacity,
        problem.maximise,
        grid.whole_money,
    )
    _pass_counts(forms, len(grid.fixed), grid.native)
    if grid.windows is not None:
        grid.native.set_windows(*grid.windows)
    return grid


def _pass_counts(forms: Forms, n: int, native: _core.Problem) -> None:
    if forms.per_item is not None:
        native.limit_per_item(*forms.per_item)
    if forms.fewest is not None or forms.most is not None:
        native.limit_selected(forms.fewest or 0, n if forms.most is None else min(n, forms.most))
    if forms.always or forms.never:
        forced = np.zeros(n, np.int8)
        forced[list(forms.always)], forced[list(forms.never)] = 1, -1
        native.force(forced)


@_made_once
def bid_grid_of(problem: Problem) -> BidGrid:
    """From either storage. It has the same scales as the view by cell."""
    bids = bids_of(problem)
    grid = BidGrid.of(problem, Part(bids.lower, bids.upper, bids.unit, bids.dimension), bids.owner)
    grid.bids, grid.native = bids, lowering.by_bid(problem, grid, bids)
    return grid
