"""Theorem 6.2: a perfect LP for one dimension in which all items share the window [l, c].

A piece fixes the pivot's place g in the order of unit values, and the number b of selected items before it.
What is left is a + c Y >= D (covering) or <= D (packing), where Y counts the selected items after the pivot,
D = d - (b + 1) l and 0 <= a <= c - l. Two rounding rows give the convex hull of that set.
"""

import numpy as np

from coverpack._engine.grid import grid_of
from coverpack._model.arguments import Floats, Integers, show
from coverpack._model.selection import Selection
from coverpack.formulations import _disjunctive, _scope
from coverpack.formulations._builder import Builder
from coverpack.formulations._model import Model
from coverpack.formulations._windows import grid_windows


def uniform(problem: Selection, limit: int) -> Model:
    _require_uniform(problem)
    n, grid = problem.shape[0], grid_of(problem)
    # Floors and remainders are taken on the grid, where they are exact.
    steps = grid.steps_per_unit[0]
    lower, upper = grid.lower[0, 0], grid_windows(problem).upper.max()
    packing = bool(np.isfinite(grid.capacity[0]))
    total = grid.capacity[0] if packing else grid.demand[0]

    first, count = _counts_before(n, lower, upper, total, packing)
    nonzeros = _disjunctive.nonzeros_a_piece(problem) + 2 * n + 4
    if count.sum() > _scope.most_pieces(nonzeros, limit):
        raise _scope.too_large("uniform", int(count.sum()), nonzeros, limit, "use fewer items")
    place = np.repeat(np.arange(n), count)
    before = np.arange(len(place)) - (np.cumsum(count) - count - first)[place]

    builder, order = Builder(problem), np.argsort(_disjunctive.ranks(problem)[:, 0])
    shared = np.full((n, 1), max(upper / steps, problem.lower[0, 0]))
    share, copy, extra = _disjunctive.unite(builder, problem, order[place, None], integer=False, upper=shared)
    pieces, copy = {"piece": np.arange(len(place))}, copy[:, order].T
    earlier, later = np.arange(n)[:, None] < place, np.arange(n)[:, None] > place
    builder.rows("before", pieces, (earlier, copy), (-before, share), lower=0, upper=0)
    if upper > 0:
        left = np.maximum(total - (before + 1) * lower, 0)
        whole, rest = np.divmod(left, upper)
        if packing:
            builder.rows("after", pieces, (later, copy), (-whole, share), upper=0)
            slope = np.maximum(upper - lower - rest, 0) / steps
            terms = (1, extra[:, 0]), (later * slope, copy), (-(rest / steps + slope * whole), share)
            builder.rows("rounding", pieces, *terms, upper=0)
        else:
            fewest = -((upper - lower - left) // upper)
            builder.rows("after", pieces, (later, copy), (-fewest, share), lower=0)
            slope = rest / steps
            terms = (1, extra[:, 0]), (later * slope, copy), (-slope * (whole + 1), share)
            builder.rows("rounding", pieces, *terms, lower=0)
    return builder.model("uniform")


def _require_uniform(problem: Selection) -> None:
    _scope.require_one_dimension(problem, "uniform")
    lower, upper = problem.lower[:, 0], problem.upper[:, 0]
    for other in np.flatnonzero((lower != lower[0]) | (upper != upper[0]))[:1]:
        windows = (f"{problem._item_name(i)} has {show(lower[i])} to {show(upper[i])}" for i in (0, other))
        raise _scope.refusal("uniform", f"needs the same bounds for all items, but {' and '.join(windows)}")
    grid = grid_of(problem)
    if grid.demand[0] > 0 and np.isfinite(grid.capacity[0]):
        raise _scope.refusal("uniform", "is for a demand or a capacity, not both")


def _counts_before(
    n: int, lower: float, upper: float, total: float, packing: bool
) -> tuple[Integers, Integers]:
    """For each place of the pivot, the least feasible b and the number of feasible ones."""
    place = np.arange(n)
    first: Floats = np.zeros(n)
    last: Floats = place.astype(float)
    if packing and lower > 0:
        last = np.minimum(last, total // lower - 1)
    elif not packing:
        missing = np.maximum(total - (n - place) * upper, 0)
        first = -(-missing // lower) if lower > 0 else np.where(missing > 0, float(n), 0)
    return first.astype(np.int64), np.maximum(last - first + 1, 0).astype(np.int64)
