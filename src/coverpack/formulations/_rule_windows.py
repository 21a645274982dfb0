"""The windows and counts of a selection whose rules need the view by bid, as a linear model needs them."""

import math
from collections.abc import Iterator

import numpy as np

from coverpack._engine.grid import bid_grid_of
from coverpack._engine.lowering import packs_of
from coverpack._model.arguments import Bools, Floats, Integers, first
from coverpack._model.problem import Problem

# A maximum this many times what an optimum can use stands for "no limit". Left in a model, it would let a
# switch that is off within a solver's tolerance supply a useful amount.
IDLE_FACTOR = 1000


def most_copies(problem: Problem) -> Floats:
    if (copies := problem._forms.copies) is None:
        return np.ones(problem.shape[0])
    needed = np.maximum(bid_grid_of(problem).native.needs()[0], 1)
    most: Floats = np.where(copies > IDLE_FACTOR * needed, needed, copies)
    if np.isinf(most).any():
        raise _endless(f"max_count[{first(np.isinf(most))[0]}]")
    return most


def counts_lines(problem: Problem) -> bool:
    return problem._forms.line_cost is not None or any(
        rows.measure == "lines" for rows in problem._forms.rows
    )


def rule_windows(problem: Problem) -> tuple[Integers, Floats]:
    """Each window's cell, in rising order, and its row (lower, upper, unit, offset) on the grid."""
    grid, forms = bid_grid_of(problem), problem._forms
    bids, (start, rows) = grid.bids, grid.listed_windows()
    bid, needed = np.repeat(np.arange(len(bids.cell)), np.diff(start)), np.zeros(len(bids.cell))
    np.maximum.at(needed, bid, grid.native.needs()[1])
    is_single = np.ones(len(bids.cell), bool) if forms.copies is None else forms.copies[bids.item] <= 1
    if counts_lines(problem):
        bid, rows = _zero_apart(bid, rows, is_single)
    if forms.counts_spend and not forms.incremental:
        bid, rows = _disjoint(bid, rows, -1 if problem.maximise else 1)
    pack = np.where(is_single, packs_of(problem, grid, bids.item, bids.dimension), 1)[bid]
    lower, upper = np.ceil(rows[:, 0] / pack) * pack, np.floor(rows[:, 1] / pack) * pack
    useful = np.maximum(lower, np.ceil(needed[bid] / pack) * pack)
    upper = np.where(upper > IDLE_FACTOR * useful, useful, upper)
    if np.isinf(upper).any():
        endless = bid[first(np.isinf(upper))]
        raise _endless(f"upper[{bids.item[endless]}, {bids.dimension[endless]}]")
    return bids.cell[bid], np.column_stack([lower, upper, rows[:, 2:]])


def _endless(place: str) -> ValueError:
    return ValueError(
        f"the compact formulation needs an end for {place}, and none follows from the demands, capacities "
        "and limits; give a finite one, or use method 'auto'"
    )


def _zero_apart(bid: Integers, rows: Floats, is_single: Bools) -> tuple[Integers, Floats]:
    """Give the quantity 0 a window of its own, so that using any other makes a line."""
    split = np.flatnonzero((rows[:, 0] == 0) & (rows[:, 1] > 0) & is_single[bid])
    rows = rows.copy()
    rows[split, 0] = 1
    return np.insert(bid, split, bid[split]), np.insert(rows, split, 0, axis=0)


def _disjoint(bid: Integers, rows: Floats, sign: int) -> tuple[Integers, Floats]:
    """Leave each quantity only its best price, lest a model take a worse one to meet a rule on spend."""
    used = np.flatnonzero(np.maximum(rows[:, 0], 1) <= rows[:, 1])
    used = used[np.lexsort((rows[used, 0], bid[used]))]
    early, late = used[:-1], used[1:]
    tangled = np.unique(bid[late][(bid[early] == bid[late]) & (rows[late, 0] <= rows[early, 1])])
    ends = np.searchsorted(bid, np.column_stack([tangled, tangled + 1])).tolist()
    pieces = [(bid[a], *piece) for a, b in ends for piece in _best_pieces(rows[a:b].tolist(), sign)]
    listed = np.vstack([np.column_stack([bid, rows])[~np.isin(bid, tangled)], np.reshape(pieces, (-1, 5))])
    listed = listed[np.lexsort((listed[:, 1], listed[:, 0]))]
    return listed[:, 0].astype(np.int64), listed[:, 1:]


def _best_pieces(windows: list[list[float]], sign: int) -> Iterator[tuple[float, ...]]:
    """From the best price on, what each window holds that no earlier one does."""
    taken: list[tuple[float, float]] = []
    for lower, upper, unit, offset in sorted(windows, key=lambda window: sign * window[2]):
        start = lower
        for low, high in [*sorted(taken), (math.inf, math.inf)]:
            if start <= (stop := min(upper, low - 1)) and start < math.inf:
                yield start, stop, unit, offset
            start = max(start, high + 1)
        taken += [(lower, upper)] * (lower <= upper)
