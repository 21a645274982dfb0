"""Price breaks: the further windows of a cell, beside the one that `lower`, `upper` and its price give."""

from collections.abc import Sequence
from typing import NamedTuple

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
    cell = np.arange(lower.size)
    rows = np.column_stack([lower.ravel(), upper.ravel(), unit.ravel()])
    if further is None:
        return cell, rows
    cell = np.concatenate([cell, owner])
    order = np.argsort(cell, kind="stable")
    cell, rows = cell[order], np.concatenate([rows, np.column_stack(further)]).take(order, axis=0)
    # Breaks mostly come in rising order, and a full sort takes several times as long.
    if ((cell[1:] == cell[:-1]) & (rows[1:, 0] <= rows[:-1, 0])).any():
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0], cell))]
    return cell, rows
