"""ODS workbooks. calamine drops their errors, currencies and merged cells, so their XML is read here."""

import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from coverpack._files import limits
from coverpack._files.errors import FileError
from coverpack._tables.table import UNCALCULATED, Cell, Formatted
from coverpack._tables.workbook import Sheet, Span, Workbook

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")


class Ods(Workbook):
    format = "ods"

    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        super().__init__(file)
        self.visible = {}
        self._sheets: dict[str, Sheet] = {}
        hidden_styles: set[str | None] = set()
        builder = _SheetBuilder(file)
        with archive.open("content.xml") as content:
            for _, element in ElementTree.iterparse(content):
                if element.tag == f"{_TABLE}table-row":
                    builder.add(element)
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    name = element.get(f"{_TABLE}name", "")
                    self.visible[name] = element.get(f"{_TABLE}style-name", "") not in hidden_styles
                    self._sheets[name] = Sheet(builder.rows, builder.merged, builder.hidden_rows)
                    builder = _SheetBuilder(file)
                elif element.tag == f"{_STYLE}style" and any(
                    child.get(f"{_TABLE}display") == "false" for child in element
                ):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
                elif element.tag in (f"{_OFFICE}text", f"{_OFFICE}presentation"):
                    raise FileError("is a document, not a workbook", file)

    def _sheet(self, name: str) -> Sheet:
        return self._sheets[name]


class _SheetBuilder:
    """A blank may claim to repeat a million times, so blanks are made only when something follows them."""

    def __init__(self, file: str) -> None:
        self.rows: list[list[Cell]] = []
        self.merged: list[Span] = []
        self.hidden_rows: list[int] = []
        self._file, self._height, self._width = file, 0, 1

    def add(self, row: Element) -> None:
        cells, top = self._cells(row), self._height
        self._height += _count(row, "number-rows-repeated")
        if cells:
            self._width = max(self._width, len(cells))
            limits.check_table(self._height, self._width, self._file)
            if self._height > limits.SHEET_ROWS:
                raise FileError(f"a sheet is past the limit of {limits.SHEET_ROWS:,} rows", self._file)
            self.rows += [[] for _ in range(top - len(self.rows))]
            self.rows += [cells.copy() for _ in range(top, self._height)]
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                self.hidden_rows += range(top + 1, self._height + 1)

    def _cells(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        end = 0
        for element in row:
            start, end = end, end + _count(element, "number-columns-repeated")
            if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)) != "":
                limits.check_table(1, end, self._file)
                cells += [""] * (start - len(cells))
                cells += [cell] * (end - start)
                if (span := _count(element, "number-rows-spanned")) > 1:
                    bottom = self._height + span - 1
                    self.merged += [(self._height, left, bottom, left) for left in range(start, end)]
        return cells


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(_TABLE + attribute, 1)))


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    text = "\n".join(map(_text, element.findall(f"{_TEXT}p")))
    if text.startswith(("#", "Err:")) and element.get(f"{_TABLE}formula"):
        return text
    if kind in ("float", "currency", "percentage") and (stored := element.get(f"{_OFFICE}value")):
        sign = "%" if kind == "percentage" else element.get(f"{_OFFICE}currency")
        return Formatted(float(stored), sign) if sign else float(stored)
    if kind == "date":
        return element.get(f"{_OFFICE}date-value", text).removesuffix("T00:00:00")
    if kind == "boolean":
        return element.get(f"{_OFFICE}boolean-value", text).upper()
    if element.get(f"{_TABLE}formula") and kind != "string" and element.find(f"{_TEXT}p") is None:
        return UNCALCULATED
    return text or element.get(f"{_OFFICE}string-value", "")


def _text(element: Element) -> str:
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return " " if element.tag in _SPACES else (element.text or "") + inner
