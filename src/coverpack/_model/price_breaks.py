"""Price breaks: the further windows of a cell, beside the one that `lower`, `upper` and its price give."""

from typing import Any, NamedTuple

import numpy as np

from coverpack._model import arguments
from coverpack._model.arguments import Extent, Floats, Integers, show

_ROW = "(item, dimension, lower, upper, unit value)"


class PriceBreaks(NamedTuple):
    """The rows of `Selection.price_breaks`, as one read-only array a column."""

    item: Integers
    dimension: Integers
    lower: Floats
    upper: Floats
    unit: Floats


def parse(
    rows: Any, items: tuple[str, ...] | None, dimensions: tuple[str, ...] | None, shape: tuple[int, int]
) -> tuple[PriceBreaks | None, dict[str, Extent]]:
    """Check the rows, and give their columns with the extent of each numeric one."""
    columns = _columns(rows)
    if not len(columns[0]):
        return None, {}
    item = _positions("item", columns[0], items, shape[0])
    dimension = _positions("dimension", columns[1], dimensions, shape[1])
    lower, lower_extent = arguments.numbers("price_breaks: lower", columns[2])
    upper, upper_extent = arguments.numbers("price_breaks: upper", columns[3], endless=True)
    unit, unit_extent = arguments.numbers("price_breaks: unit value", columns[4], signed=True)
    breaks = PriceBreaks(item, dimension, lower, upper, unit)
    for column in breaks:
        if column.shape != item.shape:
            raise ValueError(f"price_breaks must hold rows of five single values: {_ROW}")
        column.setflags(write=False)
    if (lower > upper).any():
        (k,) = arguments.first(lower > upper)
        raise ValueError(f"price_breaks[{k}]: lower {show(lower[k])} is above upper {show(upper[k])}")
    return breaks, {"lower": lower_extent, "upper": upper_extent, "unit": unit_extent}


def _columns(rows: Any) -> list[Any]:
    if isinstance(rows, PriceBreaks):
        return list(rows)
    if isinstance(rows, np.ndarray) and rows.shape[1:] == (5,):
        return list(rows.T)
    rows = arguments.listed("price_breaks", rows, f"rows {_ROW}")
    for k, row in enumerate(rows):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != 5:
            raise ValueError(f"price_breaks[{k}] must be a row {_ROW}")
    return list(zip(*rows, strict=True)) or [()]


def _positions(what: str, column: Any, known: tuple[str, ...] | None, count: int) -> Integers:
    if isinstance(column, np.ndarray) or all(type(entry) is int for entry in column):
        array = np.asarray(column)
        if array.dtype.kind in "iuf" and ((array >= 0) & (array < count) & (array == np.rint(array))).all():
            return array.astype(np.int64)
        column = array.tolist()
    return np.array(arguments.positions(f"price_breaks[{{}}], {what}", column, known, count), np.int64)


def all_windows(
    lower: Floats, upper: Floats, unit: Floats, breaks: PriceBreaks | None
) -> tuple[Integers, Floats]:
    """Every window's cell and its row (lower, upper, unit), by cell and then by rising quantity."""
    cell = np.arange(lower.size)
    rows = np.column_stack([lower.ravel(), upper.ravel(), unit.ravel()])
    if breaks is None:
        return cell, rows
    cell = np.concatenate([cell, breaks.item * lower.shape[1] + breaks.dimension])
    order = np.argsort(cell, kind="stable")
    cell, rows = cell[order], np.concatenate([rows, np.column_stack(breaks[2:])]).take(order, axis=0)
    # Breaks mostly come in rising order, and a full sort takes several times as long.
    if ((cell[1:] == cell[:-1]) & (rows[1:, 0] <= rows[:-1, 0])).any():
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0], cell))]
    return cell, rows
