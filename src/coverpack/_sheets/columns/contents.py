"""What a column's cells say about it, where its header leaves doubt."""

import re
from collections import Counter
from itertools import islice

import numpy as np

from coverpack._files import names
from coverpack._model.arguments import Floats, Integers
from coverpack._tables import numbers, units
from coverpack._tables.table import UNCALCULATED, Cell, Column, Formatted, text_of

_SAMPLE = 50


def first_cells(column: Column) -> list[Cell]:
    """Without the words that stand in for a number, such as "n/a" or "unlimited"."""
    cells = (column.cells[code] for code in column.codes[column.filled][:2000])
    telling = (cell for cell in cells if not isinstance(cell, str) or numbers.word_value(cell) is None)
    return list(islice(telling, _SAMPLE))


def is_numeric(column: Column) -> bool:
    """Whether most cells are numbers. A word after them may be their unit, if it is always the same."""
    cells = first_cells(column)
    parts = [_parts(cell) for cell in cells]
    suffixes = Counter(part.suffix for part in parts if part)
    return 2 * max(suffixes.values(), default=0) > len(cells)


def _parts(cell: Cell) -> numbers.Parts | None:
    return numbers.Parts("") if cell == UNCALCULATED else numbers.split(text_of(cell), any_unit=True)


def has_numbers(column: Column) -> bool:
    """As `is_numeric`, but percentages and mixed units count too."""
    cells = first_cells(column)
    return 2 * sum(_parts(text_of(cell).removesuffix("%")) is not None for cell in cells) >= len(cells) > 0


def is_money(column: Column) -> bool:
    """Whether every number has a currency."""
    texts = [cell.sign if isinstance(cell, Formatted) else text_of(cell) for cell in first_cells(column)]
    return is_numeric(column) and all(map(units.currency_in, texts))


def is_counter(column: Column) -> bool:
    """Whether the cells number the rows, or groups of them: 1, 2, 3..."""
    different = list(dict.fromkeys(map(text_of, first_cells(column))))
    return len(different) > 2 and different == [str(k + 1) for k in range(len(different))]


def sample(column: Column) -> Floats:
    """The first rows as numbers, roughly, and NaN where there is none. Only for judging a column."""

    def value(cell: Cell) -> float:
        parts = numbers.split(text_of(cell), any_unit=True)
        digits = re.sub(r"[.,](?=.*[.,])|(?<!^0),(?=\d{3}$)", "", parts.digits) if parts else "nan"
        return float(digits.replace(",", "."))

    return np.array([value(column.cells[code]) for code in column.codes[:_SAMPLE]])


def repeats(column: Column) -> bool:
    return bool(np.bincount(column.codes, minlength=2)[1:].max() > 1)


def determines(first: Column | None, second: Column) -> bool:
    """Whether rows that agree in the first column agree in the second, blanks apart."""
    rows = second.filled if first is None else first.filled & second.filled
    left = np.zeros(rows.sum(), np.int64) if first is None else keys_of(first)[rows]
    return len(np.unique(left * len(second.cells) + keys_of(second)[rows])) == len(np.unique(left))


def keys_of(column: Column) -> Integers:
    index: dict[str, int] = {}
    of_cell = [index.setdefault(key, len(index)) for key in names.keys(list(map(text_of, column.cells)))]
    return np.array(of_cell, np.int64)[column.codes]
