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

from coverpack._files import limits
from coverpack._files.errors import FileError
from coverpack._tables.table import UNCALCULATED, Cell, Formatted, cell_of
from coverpack._tables.workbook import Sheet, Workbook, sign_in

_CELL = rb"<(?:\w+:)?c\s"
_REFERENCE = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_ANY_REFERENCE = re.compile(rb"""r=["']([A-Z]+)(\d+)[^>]*+(?<!/)>""")
# Beyond column Z or these rows. In most sheets that is no cell, which makes for a quick search.
_NEAR_ROWS = 99_999
_FAR_REFERENCE = re.compile(rb"""r=["'](?=[A-Z]{2}|[A-Z]\d{6})([A-Z]+)(\d+)[^>]*+(?<!/)>""")
_VALUE = rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]*)"
_ERROR = re.compile(_CELL + rb"""([^>]*\bt=["']e["'][^>]*)(?<!/)>(?s:(.*?))</(?:\w+:)?c>""")
_FORMULA = re.compile(_CELL + rb"([^>]*+)(?<!/)>\s*(<(?:\w+:)?f\b(?s:.*?))</(?:\w+:)?c>")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s(?=[^>]*\bhidden=["'][1t])[^>]*?\br=["'](\d+)""")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


class Xlsx(Workbook):
    format = "xlsx"

    def __init__(self, archive: zipfile.ZipFile, content: bytes, file: str) -> None:
        super().__init__(file)
        self._archive = archive
        # calamine trusts no stated size, so see first that every part is as long as the archive says.
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.visible = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def _sheet(self, name: str) -> Sheet:
        xml = self._archive.read(self._part(name))
        self._check_extent(xml, name)
        sheet = self._book.get_sheet_by_name(name)
        cells = [list(map(cell_of, row)) for row in sheet.to_python(skip_empty_area=False)]
        for attributes, sign in self._signed_cells(xml):
            row, column = self._locate(attributes, cells, name)
            if isinstance(value := cells[row][column], float):
                cells[row][column] = Formatted(value, sign)
        for attributes, text in self._broken_cells(xml):
            row, column = self._locate(attributes, cells, name)
            cells[row][column] = text
        merged = [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        return Sheet(cells, merged, map(int, _HIDDEN_ROW.findall(xml)) if b"hidden=" in xml else ())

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

    def _check_extent(self, xml: bytes, name: str) -> None:
        """calamine allocates the whole rectangle, so one far cell could ask for terabytes."""
        height, width = _extent(_FAR_REFERENCE, xml)
        if width * _NEAR_ROWS > limits.TABLE_CELLS:
            height, width = _extent(_ANY_REFERENCE, xml)
        limits.check_table(height, width, self.place(name))

    def _signed_cells(self, xml: bytes) -> Iterator[tuple[bytes, str]]:
        custom = self._elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
        formats = _BUILT_IN_FORMATS | {f.attrib["numFmtId"]: f.get("formatCode", "") for f in custom}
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
        formulas = _FORMULA.findall(xml) if re.search(rb"f>|f t=", xml) else []
        values = [match[1] if (match := re.search(_VALUE, body)) else None for _, body in formulas]
        # Libraries that write formulas without calculating them store 0 and ask for a recalculation.
        stale = set(values) == {b"0"} and b"fullCalcOnLoad" in self._archive.read("xl/workbook.xml")
        for (attributes, _), value in zip(formulas, values, strict=True):
            if stale or value is None or not (value or re.search(rb"""t=["']str""", attributes)):
                yield attributes, UNCALCULATED
        if b'"e"' in xml or b"'e'" in xml:
            for attributes, body in _ERROR.findall(xml):
                match = re.search(_VALUE, body)
                yield attributes, match[1].decode() if match and match[1] else "#VALUE!"

    def _locate(self, attributes: bytes, cells: list[list[Cell]], name: str) -> tuple[int, int]:
        """A cell's position, for which `cells` is grown if need be."""
        reference = _REFERENCE.search(attributes)
        if reference is None:
            cause = "its cells have no addresses; open it in a spreadsheet and save it again"
            raise FileError(cause, self.place(name))
        row, column = int(reference[2]) - 1, _column(reference[1])
        cells += [[] for _ in range(row + 1 - len(cells))]
        cells[row] += [""] * (column + 1 - len(cells[row]))
        return row, column


def _extent(references: re.Pattern[bytes], xml: bytes) -> tuple[int, int]:
    height, columns = 1, {b"Z"}
    for match in references.finditer(xml):
        height = max(height, int(match[2]))
        columns.add(match[1])
    return height, 1 + max(map(_column, columns))


def _column(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters))) - 1
