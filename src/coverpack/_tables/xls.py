"""XLS workbooks, through xlrd: unlike calamine, it tells an error from a blank."""

import io
from typing import Any

import xlrd

from coverpack._tables.table import Cell, Formatted, cell_of
from coverpack._tables.workbook import Sheet, Workbook, sign_in


class Xls(Workbook):
    format = "xls"

    def __init__(self, content: bytes, file: str) -> None:
        super().__init__(file)
        self._book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
        self.visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}
        formats = {key: entry.format_str or "" for key, entry in self._book.format_map.items()}
        self._signs = [sign_in(formats.get(style.format_key, "")) for style in self._book.xf_list]

    def _sheet(self, name: str) -> Sheet:
        sheet = self._book.sheet_by_name(name)
        return Sheet(
            [[self._cell(cell) for cell in row] for row in sheet.get_rows()],
            [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells],
            [row + 1 for row, details in sheet.rowinfo_map.items() if details.hidden],
        )

    def _cell(self, cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_of(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_NUMBER and self._signs[cell.xf_index]:
            return Formatted(cell.value, self._signs[cell.xf_index])
        return cell_of(cell.value)
