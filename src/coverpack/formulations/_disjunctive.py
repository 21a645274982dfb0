"""The union of pieces that the paper's three formulations share.

A piece fixes a pivot in each dimension. By Theorem 2.2, selected items that are dearer than the pivot then
supply their minimum and cheaper ones their maximum, so each item has one weight a dimension. A piece p has
a share z, its own copy y of the switches, and the pivot's amount a above its minimum::

    y_i <= z,   y_i = z for a pivot,   0 <= a_j <= (upper - lower of the pivot) z
    demand_j z <= sum_i weight_ij y_i + a_j <= capacity_j z

The shares add up to 1, and the problem's switches and quantities are the sums over the pieces.
"""

import math
from typing import NamedTuple

import numpy as np

from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.selection import Selection
from coverpack.formulations._builder import Builder
from coverpack.formulations._windows import own_windows


class Pieces(NamedTuple):
    """The columns z (pieces,), y (pieces, n) and a (pieces, m). A copy that is left out is -1."""

    share: Integers
    copy: Integers
    extra: Integers


def ranks(problem: Selection) -> Integers:
    """Each item's place in each dimension, from the worst unit value to the best."""
    order = np.argsort(problem.unit if problem.maximise else -problem.unit, axis=0, kind="stable")
    return np.argsort(order, axis=0)


def nonzeros_a_piece(problem: Selection) -> int:
    """The most that `unite` adds for a piece."""
    n, m = problem.shape
    sides = (problem.demand is not None) + (problem.capacity is not None)
    return 1 + 3 * n + m * (n + 3) + sides * m * (n + 2)


def unite(
    builder: Builder,
    problem: Selection,
    pivots: Integers,
    *,
    integer: bool,
    upper: Floats | None = None,
    allowed: Bools | None = None,
    forced: Integers | None = None,
) -> Pieces:
    """Add the problem's columns, and one piece for each row of `pivots`.

    `upper` replaces the problem's maximums. A piece has copies only of its `allowed` items, and selects
    its entry of `forced` as well as its pivots.
    """
    n, m = problem.shape
    windows = own_windows(problem)
    lower = problem.lower
    upper = windows.upper.reshape(n, m) if upper is None else upper
    pieces, items, dimensions = np.arange(len(pivots)), np.arange(n), np.arange(m)
    cells = {"item": items[:, None], "dimension": dimensions}
    sides = {"piece": pieces[:, None], "dimension": dimensions}
    piece, item = np.nonzero(np.ones((len(pieces), n), bool) if allowed is None else allowed)
    copies = {"piece": piece, "item": item}

    switches = builder.columns("select", {"item": items}, upper=1, value=problem.fixed, integer=integer)
    quantities = builder.columns("quantity", cells, value=problem.unit)
    share = builder.columns("share", {"piece": pieces}, upper=1, integer=integer)
    copy = builder.columns("copy", copies, upper=1, integer=integer)
    extra = builder.columns("extra", sides)

    # Where selecting nothing is feasible, it is the slack of this row.
    may_be_empty = problem.demand is None or not problem.demand.any()
    builder.rows("one_piece", {}, (1, share), lower=-math.inf if may_be_empty else 1, upper=1)
    always = (pivots[piece] == item[:, None]).any(axis=1)
    if forced is not None:
        always |= forced[piece] == item
    builder.rows(
        "within", copies, (1, copy), (-1, share[piece]), lower=np.where(always, 0, -math.inf), upper=0
    )
    builder.rows("room", sides, (1, extra), ((lower - upper)[pivots, dimensions], share[:, None]), upper=0)

    rank = ranks(problem)
    weight = np.where(rank[item] <= rank[pivots, dimensions][piece], lower[item], upper[item])
    for prefix, limit, row_lower, row_upper in (
        ("demand", problem.demand, 0, math.inf),
        ("capacity", problem.capacity, -math.inf, 0),
    ):
        if limit is not None:
            finite = np.flatnonzero(np.isfinite(limit))
            terms = (1, extra[:, finite]), (-limit[finite], share[:, None])
            rows = builder.rows(
                prefix, sides | {"dimension": finite}, *terms, lower=row_lower, upper=row_upper
            )
            builder.put(rows[piece], weight[:, finite], copy[:, None])

    rows = builder.rows("selected", {"item": items}, (-1, switches), lower=0, upper=0)
    builder.put(rows[item], 1, copy)
    rows = builder.rows("supplied", cells, (-1, quantities), lower=0, upper=0)
    builder.put(rows[item], weight, copy[:, None])
    builder.put(rows[pivots, dimensions], 1, extra)

    by_piece = np.full((len(pieces), n), -1)
    by_piece[piece, item] = copy
    return Pieces(share, by_piece, extra)
