"""The cells of a workbook's sheet, and the table that they make.

Time and memory follow the cells that hold something: a run of blank rows or columns is kept as one.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from coverpack._tables import numbers
from coverpack._tables.table import MERGED, Cell, Table, from_rows, letter

Span = tuple[int, int, int, int]
"""The first row and column of merged cells, and their last row and column, from 0."""

_NARROW = 64


def with_gaps(used: Iterable[int]) -> list[int]:
    """The positions that are used, in order, with the one before each run."""
    positions = set(used)
    return sorted(positions | {position - 1 for position in positions if position})


@dataclass(frozen=True)
class SheetCells:
    """What the reader of one kind of workbook gives."""

    rows: dict[int, list[Cell]]
    """By position from 0. Blank rows may be absent."""
    merged: Iterable[Span]
    hidden_rows: Iterable[int]
    columns: Sequence[int] = range(2**31)
    """The column of the sheet that each place in a row stands for."""

    def table(self, file: str, sheet: str) -> Table:
        rows = {position: row for position, row in self.rows.items() if row.count("") < len(row)}
        rows, columns = _without_blank_columns(rows, self.columns)
        _spread(rows, columns, self.merged)
        kept = with_gaps(rows)
        table = from_rows(
            (rows.get(position, ()) for position in kept),
            file,
            sheet=sheet,
            hidden_rows=frozenset(self.hidden_rows),
        )
        lettered = []
        for column, position in zip(table.columns, columns, strict=False):
            # A table may be laid out in cells that are all two columns wide.
            codes = column.codes * (column.cells != ["", MERGED])
            lettered.append(replace(column, header=letter(position), letter=letter(position), codes=codes))
        return replace(table, columns=lettered, rows=np.array(kept, np.int64) + 1)


def _without_blank_columns(
    rows: dict[int, list[Cell]], columns: Sequence[int]
) -> tuple[dict[int, list[Cell]], Sequence[int]]:
    width = max(map(len, rows.values()), default=0)
    if width <= _NARROW:
        return rows, columns[:width]
    kept = with_gaps(k for row in rows.values() for k, cell in enumerate(row) if cell != "")
    narrowed = {at: [row[k] for k in kept[: bisect_left(kept, len(row))]] for at, row in rows.items()}
    return narrowed, [columns[k] for k in kept]


def _spread(rows: dict[int, list[Cell]], columns: Sequence[int], merged: Iterable[Span]) -> None:
    """A cell that is merged downwards holds for each of its rows.

    A number that is merged across could be meant for one column or for all, so the others are marked.
    """
    order = sorted(rows)
    for top, left, bottom, right in merged:
        first, end = bisect_left(columns, left), bisect_right(columns, right)
        if first >= min(end, len(rows.get(top, ()))) or (cell := rows[top][first]) == "":
            continue
        covered = MERGED if numbers.is_amount(cell) else ""
        for position in order[bisect_left(order, top) : bisect_right(order, bottom)]:
            row = rows[position]
            row += [""] * (end - len(row))
            row[first:end] = [cell, *[covered] * (end - first - 1)]
