"""XLSX workbooks.

calamine reads the values. It gives a blank for an error and for a formula that was never calculated, and
tells nothing of number formats, so those are looked up in the sheet's XML.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from coverpack._tables.number_formats import BUILT_IN, shown_with, sign_in
from coverpack._tables.sheet_cells import SheetCells, Span
from coverpack._tables.table import UNCALCULATED, Cell, cell_of
from coverpack._tables.workbook import Workbook
from coverpack._tables.xlsx_extent import Extent, bounded, column_at

_CELL = rb"<(?:\w+:)?c\s"
_REFERENCE = re.compile(rb"""\br\s*=\s*["']([A-Za-z]+)(\d+)""")
_RANGE = rb"""\bref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)"""
_MERGE = re.compile(rb"mergeCell\s[^>]*?" + _RANGE)
_ARRAY = re.compile(rb"""f\s(?=[^>]*\bt=["']array)[^>]*?""" + _RANGE)
_VALUE = re.compile(rb"<(?:\w+:)?[vt](?:\s[^>/]*)?>([^<]*)")
_ERROR = re.compile(_CELL + rb"""([^>]*\bt=["']e["'][^>]*)(?<!/)>(?s:(.*?))</(?:\w+:)?c>""")
_FORMULA = re.compile(_CELL + rb"([^>]*+)(?<!/)>\s*(<(?:\w+:)?f\b(?s:.*?))</(?:\w+:)?c>")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s(?=[^>]*\bhidden=["'][1t])[^>]*?\br=["'](\d+)""")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'][1t]|calc(?:Completed|OnSave)=["'][0f]""")


class Xlsx(Workbook):
    format = "xlsx"

    def __init__(self, archive: zipfile.ZipFile, content: bytes, file: str) -> None:
        super().__init__(file)
        self._archive = archive
        # calamine trusts no stated size, so see first that the parts that it reads now are as long as stated.
        for part in self._common_parts():
            archive.read(part)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }
        # Libraries that write formulas without calculating them store 0 and ask for a recalculation.
        self._is_stale = bool(_RECALCULATE.search(archive.read("xl/workbook.xml")))

    def _sheet(self, name: str) -> SheetCells:
        part = self._part(name)
        xml = self._archive.read(part)
        extent = bounded(xml, self.place(name))
        book = self._book if extent.xml is xml else self._book_with(part, extent.xml)
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = {k: list(map(cell_of, row)) for k, row in zip(extent.rows, values, strict=False) if row}
        for attributes, sign in self._signed_cells(extent.xml):
            row, column = _locate(attributes, rows, extent)
            if isinstance(value := row[column], float):
                row[column] = shown_with(value, sign)
        for attributes, text in self._broken_cells(extent.xml):
            row, column = _locate(attributes, rows, extent)
            row[column] = text
        if self._is_stale and b"array" in xml:
            _mark_arrays(rows, extent, _spans(_ARRAY, xml))
        hidden = map(int, _HIDDEN_ROW.findall(xml)) if b"hidden=" in xml else ()
        return SheetCells(rows, _spans(_MERGE, xml), hidden, extent.columns)

    def _common_parts(self) -> list[str]:
        """Those that hold for every sheet."""
        return [part for part in self._archive.namelist() if part.count("/") < 2 or part.endswith(".rels")]

    def _book_with(self, part: str, xml: bytes) -> CalamineWorkbook:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as copy:
            for other in {*self._common_parts(), part}:
                copy.writestr(other, xml if other == part else self._archive.read(other))
        return CalamineWorkbook.from_filelike(io.BytesIO(stream.getvalue()))

    def _elements(self, part: str, path: str) -> list[ElementTree.Element]:
        if part not in self._archive.namelist():
            return []
        return ElementTree.fromstring(self._archive.read(part)).findall(path)

    def _part(self, name: str) -> str:
        sheet = next(s for s in self._elements("xl/workbook.xml", ".//{*}sheet") if s.get("name") == name)
        identifier = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = self._elements("xl/_rels/workbook.xml.rels", "{*}Relationship")
        target = next(link.attrib["Target"] for link in links if link.get("Id") == identifier)
        return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")

    def _signed_cells(self, xml: bytes) -> Iterator[tuple[bytes, str]]:
        custom = self._elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
        formats = BUILT_IN | {f.attrib["numFmtId"]: f.get("formatCode", "") for f in custom}
        styles = self._elements("xl/styles.xml", "{*}cellXfs/{*}xf")
        signs = {
            b"%d" % position: sign
            for position, style in enumerate(styles)
            if (sign := sign_in(formats.get(style.get("numFmtId", ""), "")))
        }
        if signs:
            for match in re.finditer(_CELL + rb"""([^>]*?\bs=["'](\d+)[^>]*+)(?<!/)>""", xml):
                if match[2] in signs:
                    yield match[1], signs[match[2]]

    def _broken_cells(self, xml: bytes) -> Iterator[tuple[bytes, str]]:
        for attributes, body in _FORMULA.findall(xml) if re.search(rb"f>|f t=|<f[ /]", xml) else ():
            value = match[1] if (match := _VALUE.search(body)) else b""
            if self._is_stale:
                is_missing = not value.strip(b"0.")
            else:
                is_missing = not (value or re.search(rb"""t=["']str""", attributes))
            if is_missing:
                yield attributes, UNCALCULATED
        if b'"e"' in xml or b"'e'" in xml:
            for attributes, body in _ERROR.findall(xml):
                match = _VALUE.search(body)
                yield attributes, match[1].decode() if match and match[1] else "#VALUE!"


def _locate(attributes: bytes, rows: dict[int, list[Cell]], extent: Extent) -> tuple[list[Cell], int]:
    """A cell's row, which is grown if need be, and its place in that row."""
    ((letters, number),) = _REFERENCE.findall(attributes)
    row, column = rows.setdefault(extent.rows[int(number) - 1], []), column_at(letters)
    row += [""] * (column + 1 - len(row))
    return row, column


def _spans(ranges: re.Pattern[bytes], xml: bytes) -> list[Span]:
    return [
        (int(top) - 1, column_at(left), int(bottom) - 1, column_at(right))
        for left, top, right, bottom in ranges.findall(xml)
    ]


def _mark_arrays(rows: dict[int, list[Cell]], extent: Extent, arrays: list[Span]) -> None:
    """Only the first cell of an array formula holds the formula."""
    for top, left, bottom, right in arrays:
        for row in filter(None, map(rows.get, range(top, min(bottom, max(rows)) + 1))):
            for k, cell in enumerate(row):
                if left <= extent.columns[k] <= right and cell in ("", 0.0):
                    row[k] = UNCALCULATED
