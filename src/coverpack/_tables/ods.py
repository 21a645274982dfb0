"""ODS workbooks. calamine drops their errors, currencies and merged cells, so their XML is read here."""

import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from coverpack._files import limits
from coverpack._files.errors import FileError
from coverpack._tables import numbers, units
from coverpack._tables.number_formats import shown_with
from coverpack._tables.sheet_cells import SheetCells, Span
from coverpack._tables.table import UNCALCULATED, Cell
from coverpack._tables.workbook import Workbook

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")


class Ods(Workbook):
    format = "ods"

    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        super().__init__(file)
        self.visible = {}
        self._sheets: dict[str, _SheetBuilder] = {}
        hidden_styles: set[str | None] = set()
        builder = _SheetBuilder()
        with archive.open("content.xml") as content:
            for _, element in ElementTree.iterparse(content):
                if element.tag == f"{_TABLE}table-row":
                    builder.add(element)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    name = element.get(f"{_TABLE}name", "")
                    self.visible[name] = element.get(f"{_TABLE}style-name", "") not in hidden_styles
                    self._sheets[name] = builder
                    builder = _SheetBuilder()
                elif element.tag == f"{_STYLE}style" and any(
                    child.get(f"{_TABLE}display") == "false" for child in element
                ):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
                elif element.tag in (f"{_OFFICE}text", f"{_OFFICE}presentation"):
                    raise FileError("is a document, not a workbook", file)

    def _sheet(self, name: str) -> SheetCells:
        sheet = self._sheets[name]
        if isinstance(sheet.fault, FileError):
            raise FileError(sheet.fault.cause, self.place(name))
        if sheet.fault:
            raise sheet.fault
        return SheetCells(sheet.rows, sheet.merged, sheet.hidden_rows)


class _SheetBuilder:
    """A blank may claim to repeat a million times, so blanks are made only when something follows them."""

    def __init__(self) -> None:
        self.rows: dict[int, list[Cell]] = {}
        self.merged: list[Span] = []
        self.hidden_rows: list[int] = []
        self.fault: ValueError | None = None
        """It is raised only if the sheet is asked for."""
        self._height = self._size = 0

    def add(self, row: Element) -> None:
        try:
            if not self.fault:
                self._add(row)
        except ValueError as error:
            self.fault = error

    def _add(self, row: Element) -> None:
        cells, top = self._cells(row), self._height
        self._height += _count(row, "number-rows-repeated")
        if cells:
            self._size += (self._height - top) * len(cells)
            if self._height > limits.SHEET_ROWS:
                raise FileError(f"the sheet is past the limit of {limits.SHEET_ROWS:,} rows")
            if self._size > limits.TABLE_CELLS:
                raise FileError(f"the sheet is past the limit of {limits.TABLE_CELLS:,} cells")
            self.rows |= {position: cells.copy() for position in range(top, self._height)}
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                self.hidden_rows += range(top + 1, self._height + 1)

    def _cells(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        end = 0
        for element in row:
            start, end = end, end + _count(element, "number-columns-repeated")
            if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)) != "":
                limits.check_table(1, end, "")
                cells += [""] * (start - len(cells))
                cells += [cell] * (end - start)
                down, across = (_count(element, f"number-{way}-spanned") - 1 for way in ("rows", "columns"))
                if down or across:
                    top = self._height
                    self.merged += [(top, left, top + down, left + across) for left in range(start, end)]
        return cells


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(_TABLE + attribute, 1)))


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    text = "\n".join(map(_text, element.findall(f"{_TEXT}p")))
    if text.startswith(("#", "Err:")) and element.get(f"{_TABLE}formula"):
        return text
    # A spreadsheet shows what it has calculated. A library shows nothing, and stores 0 at most.
    is_unshown = element.get(f"{_TABLE}formula") and element.find(f"{_TEXT}p") is None
    if kind in ("float", "currency", "percentage") and (stored := element.get(f"{_OFFICE}value")):
        if is_unshown and not float(stored):
            return UNCALCULATED
        sign = "%" if kind == "percentage" else element.get(f"{_OFFICE}currency") or _sign_shown(text)
        return shown_with(float(stored), sign)
    if kind == "date":
        return element.get(f"{_OFFICE}date-value", text).removesuffix("T00:00:00")
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value", text).upper()
    if is_unshown and kind != "string":
        return UNCALCULATED
    return text or element.get(f"{_OFFICE}string-value", "")


def _sign_shown(text: str) -> str:
    """A plain number, too, can have a format with a currency or a unit."""
    if not text.strip("0123456789.,- "):
        return ""
    parts = numbers.split(text)
    return units.currency_in(text) or (parts.measure if parts else "")


def _text(element: Element) -> str:
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return " " if element.tag in _SPACES else (element.text or "") + inner
