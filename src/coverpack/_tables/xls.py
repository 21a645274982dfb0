"""XLS workbooks, through xlrd: unlike calamine, it tells an error from a blank.

xlrd gives a formula's stored value as if it had been typed, so the formulas are found in the file's records.
"""

import io
import re
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from coverpack._tables.number_formats import shown_with, sign_in
from coverpack._tables.sheet_cells import SheetCells
from coverpack._tables.table import UNCALCULATED, Cell, cell_of
from coverpack._tables.workbook import Workbook

_BEGIN, _END, _SHEET, _FORMULA, _NOT_CALCULATED = 0x809, 0x0A, 0x85, 0x06, 0x5E
_CALCULATE_ON_LOAD = 2
_EMPTY_TEXT = re.compile(rb"\x03.{5}\xff\xff", re.DOTALL)
_EMPTY_TEXT_TOKEN = re.compile(rb"\x17\x00[\x00\x01]")


class Xls(Workbook):
    format = "xls"

    def __init__(self, content: bytes, file: str) -> None:
        super().__init__(file)
        self._book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
        )
        entries = [struct.unpack_from("<IBB", data) for kind, data in self._records(0) if kind == _SHEET]
        worksheets = [(start, hidden) for start, hidden, kind in entries if kind == 0]
        named = dict(zip(self._book.sheet_names(), worksheets, strict=True))
        self.visible = {name: not hidden for name, (_, hidden) in named.items()}
        self._starts = {name: start for name, (start, _) in named.items()}
        formats = {key: entry.format_str or "" for key, entry in self._book.format_map.items()}
        self._signs = [sign_in(formats.get(style.format_key, "")) for style in self._book.xf_list]

    def _sheet(self, name: str) -> SheetCells:
        sheet = self._book.sheet_by_name(name)
        rows = {k: list(map(self._cell, sheet.row(k))) for k in range(sheet.nrows) if sheet.row_len(k)}
        for row, column in self._uncalculated(name):
            rows[row][column] = UNCALCULATED
        return SheetCells(
            rows,
            [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells],
            [row + 1 for row, details in sheet.rowinfo_map.items() if details.hidden],
        )

    def _cell(self, cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            try:
                return cell_of(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
            except OverflowError:
                return "####"
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return shown_with(cell.value, self._signs[cell.xf_index])
        return cell_of(cell.value)

    def _records(self, start: int) -> Iterator[tuple[int, bytes]]:
        """The kind and the data of each record of one part. A chart is a part within a sheet."""
        stream, at, depth = self._book.mem, self._book.base + start, 0
        while True:
            kind, size = struct.unpack_from("<HH", stream, at)
            yield kind, stream[at + 4 : at + 4 + size]
            at += 4 + size
            depth += (kind == _BEGIN) - (kind == _END)
            if depth <= 0:
                return

    def _uncalculated(self, name: str) -> Iterator[tuple[int, int]]:
        """Libraries store 0 and ask for a recalculation, or store an empty text for every formula."""
        found = [
            entry for entry in self._records(self._starts[name]) if entry[0] in (_FORMULA, _NOT_CALCULATED)
        ]
        formulas = [data for kind, data in found if kind == _FORMULA]
        all_empty = all(_EMPTY_TEXT.match(data, 6) for data in formulas)
        for data in formulas:
            row, column, _, value, flags = struct.unpack_from("<HHH8sH", data)
            is_stale = flags & _CALCULATE_ON_LOAD or len(found) > len(formulas)
            if _EMPTY_TEXT.match(value):
                if is_stale or (all_empty and not _EMPTY_TEXT_TOKEN.search(data, 22)):
                    yield row, column
            elif is_stale and not any(value):
                yield row, column
