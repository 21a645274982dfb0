"""Linear rows and rebate tiers, in the problem's own units: the forms that tie items or cells together."""

from typing import Literal, NamedTuple, get_args

import numpy as np

from coverpack import _core
from coverpack._model.arguments import Floats, Integers
from coverpack._model.sparse import Cells, Sparse

Measure = Literal["selected", "count", "lines", "quantity", "spend"]
MEASURES: tuple[Measure, ...] = get_args(Measure)
"""In the order of the core. The first two are measures of an item, and the others of a cell."""
ITEM_MEASURES = MEASURES[:2]
OUTSIDE = -(2**40)


class Terms(NamedTuple):
    """Ordered by row. `place` is an item or a cell's place in a list, at most once in a row."""

    row: Integers
    place: Integers
    weight: Floats


class Groups(NamedTuple):
    """Cell (i, j) is a term of row `of_item[i] + of_dimension[j]`, unless one of the two is `OUTSIDE`."""

    of_item: Integers
    of_dimension: Integers
    weights: Cells
    """One for all, one an item, or one a cell."""

    def among(self, item: Integers, dimension: Integers) -> Terms:
        """The terms among these cells. A measure of items takes them with dimension 0."""
        row, weight = (
            self.of_item[item] + self.of_dimension[dimension],
            at_cells(self.weights, item, dimension),
        )
        place = ((row >= 0) & (weight != 0)).nonzero()[0]
        row = row[place]
        if np.count_nonzero(row[1:] < row[:-1]):
            # Short keys are sorted in linear time.
            order = (row.astype(np.uint16) if row.max() < 2**16 else row).argsort(kind="stable")
            row, place = row[order], place[order]
        return Terms(row, place, weight[place])


class Rows(NamedTuple):
    """at_least <= sum of weight * measure <= at_most, for each row. A row may have no terms."""

    name: str
    """For messages and model files."""
    measure: Measure
    terms: Terms | Groups
    at_least: Floats
    at_most: Floats
    owner: Integers | None = None
    """For each row, the item that has all its terms. The row then holds only if that item is selected."""

    def among(self, n: int, item: Integers, dimension: Integers) -> Terms:
        """The terms among n items, or else among these cells."""
        if isinstance(self.terms, Terms):
            return self.terms
        if self.measure in ITEM_MEASURES:
            return self.terms.among(np.arange(n), np.zeros(n, np.int64))
        return self.terms.among(item, dimension)


class Tiers(NamedTuple):
    """The rebates, as one array a field."""

    item: Integers
    from_spend: Floats
    from_quantity: Floats
    rate: Floats
    amount: Floats

    @property
    def rate_decimals(self) -> int:
        return _core.scan(self.rate)[3]


def at_cells(values: Cells, item: Integers, dimension: Integers) -> Floats:
    """Look up one value for all, one an item, or one a cell."""
    if isinstance(values, Sparse) or values.ndim == 2:
        return values[item, dimension]
    return values[item] if values.ndim else np.full(len(item), values)
