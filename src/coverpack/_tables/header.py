"""Find the row that names the columns, under any title."""

from collections.abc import Callable, Hashable
from dataclasses import replace

import numpy as np

from coverpack._files import names
from coverpack._tables.numbers import is_number
from coverpack._tables.table import Cell, Table, text_of

Meaning = Callable[[str], Hashable | None]
"""What a header stands for, or None."""

_ROWS_SEARCHED = 100


def find_header(table: Table, meaning: Meaning) -> tuple[int, int]:
    """The position of the row with the most known names, and their number."""
    best, most = 0, 0
    for position in np.flatnonzero(table.filled_counts())[:_ROWS_SEARCHED].tolist():
        if (known := _known(table.row(position), meaning)) > most:
            best, most = position, known
    return best, most


def _known(row: list[Cell] | list[str], meaning: Meaning) -> int:
    return len({meaning(cell) for cell in row if cell and isinstance(cell, str)} - {None})


def under_header(table: Table, position: int, meaning: Meaning) -> Table:
    """The rows below a header that are not blank, with the columns named. A header may take two rows."""
    headers, last = _texts(table, position), position
    for top in (position - 1, position):
        if top >= 0 and top + 1 < len(table) and not any(map(is_number, table.row(top) + table.row(top + 1))):
            joined = _join(_texts(table, top), _texts(table, top + 1), meaning)
            if _known(joined, meaning) > _known(headers, meaning):
                headers, last = joined, top + 1
    return headed(table, headers, position, last)


def headed(table: Table, headers: list[str], position: int, last: int | None = None) -> Table:
    """The rows that are not blank under a header that runs from one position to the last."""
    columns = [replace(column, header=header) for column, header in zip(table.columns, headers, strict=True)]
    below = table.filled_counts() > 0
    below[: (position if last is None else last) + 1] = False
    body = replace(table, columns=columns).take(below)
    if table.lengths is not None:
        _check_long_rows(body, int(table.lengths[position]))
    return body


def _texts(table: Table, position: int) -> list[str]:
    return [" ".join(text_of(cell).split()) for cell in table.row(position)]


def _join(top: list[str], bottom: list[str], meaning: Meaning) -> list[str]:
    """A name such as "Quantity" spans the blanks to its right, above "min" and "max"."""
    if sum(map(bool, top)) < 2:
        return bottom
    joined, group = [], ""
    for upper, lower in zip(top, bottom, strict=True):
        group = upper or group
        both = f"{group} {lower}".strip()
        if not lower or names.key(lower) == names.key(upper):
            joined.append(upper)
        else:
            joined.append(lower if meaning(lower) and not meaning(both) else both)
    return joined


def _check_long_rows(body: Table, header_length: int) -> None:
    """A separator within a cell that has no quotes shifts the rest of the row."""
    assert body.lengths is not None
    long = body.lengths > header_length
    if not long.any():
        return
    named = 1 + max((k for k, column in enumerate(body.columns) if column.header), default=0)
    shifted = long & np.any([column.filled for column in body.columns[named:]], axis=0)
    regular = body.lengths == header_length
    if regular.sum() > long.sum() and not body.columns[named - 1].filled[regular].any():
        # The last column is unused, so a shift moves only a blank past the header.
        shifted |= long & body.columns[named - 1].filled
    if shifted.any():
        raise body.error(
            f"the row has {body.lengths[shifted.argmax()]} cells, but the header has {header_length}; "
            f"put quotes round a cell that holds {body.delimiter!r}",
            shifted,
        )
