"""Workbooks of any kind, as one table a sheet."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

from coverpack._files.errors import FileError
from coverpack._tables import units
from coverpack._tables.table import Cell, Table, from_rows

Span = tuple[int, int, int, int]
"""The first row and column of merged cells, and their last row and column, from 0."""


class Sheet(NamedTuple):
    """What the reader of one kind of workbook gives."""

    rows: list[list[Cell]]
    merged: Iterable[Span]
    hidden_rows: Iterable[int]


class Workbook(ABC):
    """Sheets are read when they are asked for. A subclass fills `visible` and provides `_sheet`."""

    format: str
    visible: dict[str, bool]
    """Whether each sheet is shown, by name."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._tables: dict[str, Table] = {}

    @abstractmethod
    def _sheet(self, name: str) -> Sheet: ...

    def place(self, name: str) -> str:
        return f"{self.file}, sheet {name!r}" if len(self.visible) > 1 else self.file

    def table(self, name: str) -> Table:
        if name not in self._tables:
            with Guard(self.place(name)):
                rows, merged, hidden_rows = self._sheet(name)
                _spread(rows, merged)
            self._tables[name] = from_rows(
                rows, self.place(name), sheet=name, hidden_rows=frozenset(hidden_rows)
            )
        return self._tables[name]


class Guard:
    """The libraries raise errors of every type on a damaged file, and a panic in Rust is no `Exception`."""

    def __init__(self, file: str) -> None:
        self._file = file

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error and not isinstance(error, FileError | ImportError | KeyboardInterrupt | SystemExit):
            raise FileError(
                "the workbook is damaged, cut off or protected by a password", self._file
            ) from error


def _spread(rows: list[list[Cell]], merged: Iterable[Span]) -> None:
    """A cell that is merged downwards holds for each of its rows."""
    for top, left, bottom, _ in merged:
        if top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row += [""] * (left + 1 - len(row))
                row[left] = rows[top][left]


def sign_in(number_format: str) -> str:
    """The currency or percent sign that a number format shows, if any."""
    if tagged := re.search(r"\[\$([^\]-]+)", number_format):
        return tagged[1].strip()
    shown = re.sub(r"\[.*?\]|[_*].", "", number_format)
    return "%" if "%" in shown else units.currency_in(re.sub(r'[\\"]', "", shown)) or ""
