"""A table, held by column, with each distinct cell once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count, islice, zip_longest
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from coverpack._files import limits
from coverpack._files.errors import FileError, some
from coverpack._model.arguments import Bools, Integers

_BATCH = 500


class Formatted(NamedTuple):
    """A workbook's number that is shown with a currency, a unit or a percent sign."""

    value: float
    sign: str


Cell = str | float | Formatted
Codes = NDArray[np.int32]

UNCALCULATED = "#UNCALCULATED"
"""Stands for a formula whose value the workbook does not hold."""
MERGED = "#MERGED"
"""Stands for a cell that a number to its left is merged over."""


def cell_of(value: Any) -> Cell:
    """Dates and truth values become text, so that they never pass for numbers."""
    if isinstance(value, str | Formatted):
        return value
    if isinstance(value, float):
        return value if value == value else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value) if abs(value) < 2**53 else str(value)
    return "" if value is None else str(value).removesuffix(" 00:00:00")


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Formatted):
        return f"{100 * cell.value:g}%" if cell.sign == "%" else text_of(cell.value)
    return repr(cell).removesuffix(".0")


class Origins(NamedTuple):
    """Where each cell of a column stood, in a table that was rearranged."""

    rows: Integers
    headers: NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Column:
    """Row k holds `cells[codes[k]]`. Cell 0 is the blank, and text is trimmed.

    Sheets repeat themselves, so work that is done once a distinct cell is small beside the rows.
    """

    header: str
    cells: list[Cell]
    codes: Codes
    letter: str = ""
    origins: Origins | None = None

    def __getitem__(self, row: int) -> Cell:
        return self.cells[int(self.codes[row])]

    @property
    def filled(self) -> Bools:
        return self.codes > 0

    def test(self, predicate: Callable[[Cell], object]) -> Bools:
        """The rows whose cell passes."""
        return np.fromiter(map(predicate, self.cells), bool, len(self.cells))[self.codes]

    def take(self, rows: Bools | Integers | slice) -> Self:
        origins = self.origins and Origins(self.origins.rows[rows], self.origins.headers[rows])
        return replace(self, codes=self.codes[rows], origins=origins)

    def compacted(self) -> Self:
        """Without the cells that no row holds."""
        used = np.bincount(self.codes, minlength=len(self.cells)) > 0
        used[0] = True
        if used.all():
            return self
        cells = list(compress(self.cells, used.tolist()))
        return replace(self, cells=cells, codes=(np.cumsum(used, dtype=np.int32) - 1)[self.codes])


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of one length. Until a header row is found, their headers are their letters."""

    file: str
    """The file, and the sheet within it, as messages name them."""
    columns: list[Column]
    rows: Integers
    """The number that a spreadsheet shows for each row."""
    sheet: str = ""
    delimiter: str = ""
    lengths: Integers | None = None
    """In a text file, the number of cells that each row has."""
    open_ended: bool = False
    """Whether a text file stops without ending its last line."""
    hidden_rows: frozenset[int] = frozenset()
    sheets: NDArray[np.object_] | None = None
    """In a table that is joined from several sheets, the one that each row is from."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_one_of_several(self) -> bool:
        return self.file.endswith(f", sheet {self.sheet!r}")

    def row(self, position: int) -> list[Cell]:
        return [column[position] for column in self.columns]

    def first_text(self, position: int) -> str:
        return next(text_of(cell) for cell in self.row(position) if cell != "")

    def take(self, rows: Bools | Integers | slice) -> Self:
        columns = [column.take(rows) for column in self.columns]
        lengths = None if self.lengths is None else self.lengths[rows]
        sheets = None if self.sheets is None else self.sheets[rows]
        return replace(self, columns=columns, rows=self.rows[rows], lengths=lengths, sheets=sheets)

    def filled_counts(self) -> Integers:
        counts = np.zeros(len(self), np.int64)
        for column in self.columns:
            counts += column.filled
        return counts

    def filled_columns(self) -> Bools:
        return np.array([column.filled.any() for column in self.columns])

    def error(self, cause: str, row: Any = None, column: Column | None = None) -> FileError:
        """`row` is a position, or a mask whose first true row is meant."""
        file = self.file
        if row is not None and self.sheets is not None:
            file += f", sheet {self.sheets[_first(row)]!r}"
        if row is not None and column is not None and column.origins is not None:
            numbers, headers = column.origins
            return FileError(cause, file, int(numbers[_first(row)]), headers[_first(row)])
        number = None if row is None else self.number(row)
        return FileError(cause, file, number, None if column is None else column.header)

    def places(self, rows: Bools) -> str:
        """Such as "rows 3, 7"."""
        if self.sheets is not None:
            alone = replace(self, sheets=None)
            sheets = dict.fromkeys(self.sheets[rows])
            return some(f"{alone.places(rows & (self.sheets == name))} of {name!r}" for name in sheets)
        numbers = np.unique(self.rows[rows])
        return f"row{'s' * (len(numbers) > 1)} {some(numbers)}"

    def place(self, row: int) -> str:
        return self.places(np.arange(len(self)) == row)

    def number(self, row: Any) -> int:
        return int(self.rows[_first(row)])


def _first(row: Any) -> int:
    return int(row.argmax() if np.ndim(row) else row)


def letter(position: int) -> str:
    rest, last = divmod(position, 26)
    return (letter(rest - 1) if rest else "") + chr(ord("A") + last)


class ColumnBuilder:
    def __init__(self, blank_rows: int = 0) -> None:
        self._code_of: dict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
        self._parts = [np.zeros(blank_rows, np.int32)]

    def extend(self, cells: Sequence[Cell]) -> None:
        self._parts.append(np.fromiter(map(self._code_of.__getitem__, cells), np.int32, len(cells)))

    def build(self, header: str) -> Column:
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in self._code_of]
        codes = np.concatenate(self._parts)
        if cells.count("") > 1:
            codes[np.array([cell == "" for cell in cells])[codes]] = 0
        return Column(header, cells, codes, header)


def column_of(header: str, cells: Sequence[Cell]) -> Column:
    builder = ColumnBuilder()
    builder.extend(cells)
    return replace(builder.build(header), letter="")


def from_rows(rows: Iterable[Sequence[Cell]], file: str, **details: Any) -> Table:
    """Take the rows in batches, so that a repeated cell is never held many times."""
    builders: list[ColumnBuilder] = []
    lengths: list[int] = []
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH)):
        width = max(len(builders), *map(len, batch))
        limits.check_table(len(lengths) + len(batch), width, file)
        builders += [ColumnBuilder(len(lengths)) for _ in range(width - len(builders))]
        columns = zip_longest(*batch, fillvalue="")
        for builder in builders:
            builder.extend(next(columns, ("",) * len(batch)))
        lengths += map(len, batch)
    return Table(
        file,
        [builder.build(letter(position)) for position, builder in enumerate(builders)],
        np.arange(1, len(lengths) + 1),
        lengths=np.array(lengths, np.int64) if "delimiter" in details else None,
        **details,
    )
