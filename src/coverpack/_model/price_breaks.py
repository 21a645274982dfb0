"""Price breaks: the further windows of a cell, beside the one that `lower`, `upper` and its price give."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from coverpack._model.arguments import Floats, Integers


class PriceBreaks(NamedTuple):
    """The rows of `Selection.price_breaks`, as one read-only array a column."""

    item: Integers
    dimension: Integers
    lower: Floats
    upper: Floats
    unit: Floats


def all_windows(
    lower: Floats, upper: Floats, unit: Floats, owner: Integers, further: Sequence[Floats] | None
) -> tuple[Integers, Floats]:
    """Every window's cell and its row (lower, upper, unit), by cell and then by rising quantity.

    `further` has the same three columns for the breaks, and `owner` their places among the flattened cells.
    """
    first = lower.ravel(), upper.ravel(), unit.ravel()
    if further is None:
        return np.arange(lower.size), np.column_stack(first)
    owner, *further = _rising(owner, *further)
    own_lower, own_upper = first[0][owner], first[1][owner]
    is_early = (further[0] < own_lower) | ((further[0] == own_lower) & (further[1] < own_upper))
    # Before a break come the breaks before it, and the first windows of the cells before it.
    places = np.arange(len(owner)) + owner + ~is_early
    is_first = np.ones(lower.size + len(owner), bool)
    is_first[places] = False
    first_places, rows = np.flatnonzero(is_first), np.empty((len(is_first), 3))
    cell = np.empty(len(rows), np.int64)
    cell[first_places], cell[places] = np.arange(lower.size), owner
    for column, firsts, breaks in zip(rows.T, first, further, strict=True):
        column[first_places], column[places] = firsts, breaks
    return cell, rows


def _rising(owner: Integers, *columns: Floats) -> list[Any]:
    """The breaks by cell and then by quantity. They mostly come so, and a full sort is slow."""
    order = np.argsort(owner, kind="stable")
    cell, lower = owner[order], columns[0][order]
    if ((cell[1:] == cell[:-1]) & (lower[1:] <= lower[:-1])).any():
        order = np.lexsort((columns[1], columns[0], owner))
    return [cell, *(column[order] for column in columns)]
