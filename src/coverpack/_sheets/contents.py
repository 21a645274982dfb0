"""What a column's cells say about it, where its header leaves doubt."""

import numpy as np

from coverpack._files import names
from coverpack._model.arguments import Integers
from coverpack._tables import numbers
from coverpack._tables.table import Column, text_of


def first_cells(column: Column) -> list[str]:
    return [text_of(column.cells[code]) for code in column.codes[column.filled][:20]]


def is_numeric(column: Column) -> bool:
    cells = first_cells(column)
    return 2 * sum(numbers.split(cell) is not None for cell in cells) > len(cells)


def repeats(column: Column) -> bool:
    return bool(np.bincount(column.codes, minlength=2)[1:].max() > 1)


def determines(first: Column | None, second: Column) -> bool:
    """Whether rows that agree in the first column agree in the second, blanks apart."""
    rows = second.filled if first is None else first.filled & second.filled
    left = np.zeros(rows.sum(), np.int64) if first is None else _keys(first)[rows]
    return len(np.unique(left * len(second.cells) + _keys(second)[rows])) == len(np.unique(left))


def _keys(column: Column) -> Integers:
    index: dict[str, int] = {}
    of_cell = [index.setdefault(key, len(index)) for key in names.keys(list(map(text_of, column.cells)))]
    return np.array(of_cell, np.int64)[column.codes]
