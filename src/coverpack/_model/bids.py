"""A problem's cells as a list, so that work follows the cells that matter and not items times dimensions."""

from typing import NamedTuple

import numpy as np

from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.price_breaks import PriceBreaks, all_windows
from coverpack._model.problem import Problem
from coverpack._model.sparse import Sparse


class Bids(NamedTuple):
    """Cells in rising order, each with its first window."""

    cell: Integers
    """item * m + dimension."""
    item: Integers
    dimension: Integers
    lower: Floats
    upper: Floats
    unit: Floats
    breaks: PriceBreaks | None
    """Those of these cells."""
    owner: Integers
    """The bid of each of `breaks`."""

    def windows(self) -> tuple[Integers, Floats]:
        """Every window's bid and its row (lower, upper, unit), by bid and then by rising quantity."""
        return all_windows(self.lower, self.upper, self.unit, self.owner, self.breaks and self.breaks[2:])

    def span(self) -> tuple[Floats, Floats]:
        """The least and the most that each can supply while its switch is on, over all its windows."""
        if self.breaks is None:
            return self.lower, self.upper
        least, most = self.lower.copy(), self.upper.copy()
        np.minimum.at(least, self.owner, self.breaks.lower)
        np.maximum.at(most, self.owner, self.breaks.upper)
        return least, most


def bids_of(problem: Problem, items: Bools | None = None) -> Bids:
    """The cells that offer something: of all items, or of those that are marked."""
    upper, breaks, m = problem._cells.upper, problem._forms.breaks, problem.shape[1]
    if isinstance(upper, Sparse):
        cell = upper.cell
    else:
        cell = np.flatnonzero(upper if items is None else (upper > 0) & items[:, None])
    if breaks is not None:
        cell = np.concatenate([cell, breaks.item * m + breaks.dimension])
        cell.sort(kind="stable")
        cell = cell[np.diff(cell, prepend=-1) > 0]
    return bids_at(problem, cell if items is None else cell[items[cell // m]])


def bids_at(problem: Problem, cell: Integers, breaks: PriceBreaks | None = None) -> Bids:
    """These cells, which must rise, whether they offer something or not."""
    item, dimension = np.divmod(cell, problem.shape[1])
    lower, upper, unit = (
        values[item, dimension] if isinstance(values, Sparse) else values.take(cell)
        for values in problem._cells
    )
    breaks, owner = breaks or problem._forms.breaks, np.zeros(0, np.int64)
    if breaks is not None:
        wanted = breaks.item * problem.shape[1] + breaks.dimension
        owner = np.searchsorted(cell, wanted)
        if not (kept := np.append(cell, -1)[owner] == wanted).all():
            breaks, owner = PriceBreaks(*(column[kept] for column in breaks)), owner[kept]
    return Bids(cell, item, dimension, lower, upper, unit, breaks, owner)
