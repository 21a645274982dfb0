"""Read an award back: one that coverpack wrote, or one that a buyer edited or typed."""

import re
from typing import Any

import numpy as np

from coverpack._files import json_file, names
from coverpack._files.decoding import decode
from coverpack._files.errors import FileError, quote, some
from coverpack._files.options import Log, Options
from coverpack._files.source import Source, is_frame, open_source
from coverpack._model import arguments, sparse
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._model.sparse import Cells, Sparse
from coverpack._sheets import rows
from coverpack._sheets.columns import vocabulary
from coverpack._sheets.sheet import Sheet
from coverpack._tables import numbers
from coverpack._tables.book import Book
from coverpack._tables.header import find_header, under_header
from coverpack._tables.screen import table_screen
from coverpack._tables.table import Table, text_of

_QUANTITY = re.compile(
    r"(award(ed)?|allocated|order(ed)?)?(quantity|qty|volume|units)(awarded)?|award(ed)?|menge"
)
_KINDS = {"supplier": ("supplier", "?item"), "product": ("product", "?agent", "?machine", "?item")}

_Award = tuple[Bools | Integers, Cells]


def read_award(
    path: Any,
    problem: Selection | Assignment,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> _Award:
    """The counts and the quantities, in the problem's shapes. Whether they are allowed is not checked."""
    options, log = Options(decimal=decimal, encoding=encoding), Log()
    source = path if is_frame(path) else open_source(path, log, table_screen(_meaning, options.encoding))
    if isinstance(source, Source) and not source.is_workbook:
        text = decode(source, options.encoding, log)
        if json_file.looks_like_json(text):
            return _from_json(json_file.parse(text, source.name), problem, source.name)
        source = Source(source.name, text)
    book = Book(source, _meaning, options.encoding, log)
    return _from_sheet(_columns(_award_table(book, sheet), problem), problem, options.decimal, book.format)


def _from_json(data: Any, problem: Selection | Assignment, file: str) -> _Award:
    if not isinstance(data, dict) or "quantities" not in data:
        raise FileError("not an award, which is an object with the key 'quantities'", file)
    if data["quantities"] is None:
        raise FileError("holds no award: its quantities are null", file)
    try:
        read = sparse.numbers if sparse.is_sparse(data["quantities"]) else arguments.numbers
        quantities = read("quantities", data["quantities"], signed=True)[0]
        quantities = quantities if quantities.ndim else np.atleast_1d(sparse.dense(quantities))
        quantities = sparse.shaped("quantities", quantities, problem.shape, problem._is_sparse)
        counts = np.zeros(problem.fixed.shape, np.int64)
        if problem._forms.copies is not None and data.get("counts") is not None:
            counts = arguments.counts("counts", data["counts"], problem.shape[:1])
    except ValueError as error:
        raise FileError(str(error), file) from None
    if data.get("selected") is None:
        item, dimension = quantities.nonzero()
        return _counts(
            _switches(item, dimension, problem) | (counts > 0), counts, quantities, problem
        ), quantities
    selected = np.array(data["selected"], object)
    if selected.shape != problem.fixed.shape or not all(entry in (0, 1) for entry in selected.flat):
        raise FileError(f"selected must hold true or false, in the shape {problem.fixed.shape}", file)
    return _counts(selected.astype(bool), counts, quantities, problem), quantities


def _switches(item: Integers, dimension: Integers, problem: Selection | Assignment) -> Bools:
    on = np.zeros(problem.fixed.shape, bool)
    on[(item, dimension)[: on.ndim]] = True
    return on


def _counts(
    on: Bools, stated: Integers, quantities: Cells, problem: Selection | Assignment
) -> Bools | Integers:
    """An item whose count is not stated is taken the fewest times that hold its quantities."""
    if problem._forms.copies is None:
        return on
    item, dimension = quantities.nonzero()
    upper, fewest = problem._cells.upper[item, dimension], on.astype(float)
    several = (upper > 0) & (problem._forms.copies[item] > 1)
    needed = quantities[item, dimension][several] / upper[several]
    np.maximum.at(fewest, item[several], np.ceil(np.minimum(needed * (1 - 1e-15), arguments.LARGEST)))
    return np.where(on & (stated > 0), stated, fewest.astype(np.int64))


def _meaning(header: str) -> str | None:
    letters = names.letters(re.sub(r"[(\[].*", "", header))
    if _QUANTITY.fullmatch(letters):
        return "quantity"
    if letters in ("count", "copies"):
        return "count"
    return "note" if letters in ("note", "notes") else vocabulary.kind_of(header)


def _award_table(book: Book, sheet: str | None) -> Table:
    if name := sheet or book.find("award"):
        return book.table(name)
    tables = list(map(book.table, book.visible))
    if len(tables) > 1:
        tables = [table for table in tables if len(table) and "quantity" in _kinds(table)]
    if len(tables) != 1:
        raise FileError("cannot tell which sheet holds the award; call it 'Award'", book.file)
    return tables[0]


def _kinds(table: Table) -> list[str | None]:
    return [_meaning(text_of(cell)) for cell in table.row(find_header(table, _meaning)[0])]


def _columns(table: Table, problem: Selection | Assignment) -> Sheet:
    position, known = find_header(table, _meaning)
    if not known:
        raise table.error("not an award: no row has headers such as Supplier, Product and Quantity")
    body = under_header(table, position, _meaning)
    headers = [column.header for column in body.columns]
    found: dict[str, int] = {}
    for role, kinds in (_KINDS | {role: (role,) for role in ("quantity", "count", "note")}).items():
        for kind in kinds:
            fitting = [
                k for k, header in enumerate(headers) if _meaning(header) == kind and k not in found.values()
            ]
            if len(fitting) > 1 and role == "quantity":
                raise table.error(
                    f"{some(quote(headers[k]) for k in fitting)} could each be the quantity; keep one"
                )
            if fitting:
                found.setdefault(role, min(fitting, key=lambda k: vocabulary.match(headers[k]) or ()))
    for role in ("supplier", "quantity", *["product"] * (problem.shape[1] > 1)):
        if role not in found:
            raise table.error(
                f"an award needs a {role} column, but has {some(map(quote, filter(None, headers)))}"
            )
    return Sheet(body, found, "quantity")


def _from_sheet(sheet: Sheet, problem: Selection | Assignment, decimal: str | None, format: str) -> _Award:
    n, m = problem.shape
    items = _Known(problem.items or [f"item {i}" for i in range(n)], not problem.items, format)
    is_total = sheet["supplier"].test(
        lambda cell: rows.says_total(text := text_of(cell)) and items.find(text) < 0
    )
    is_header = sheet["quantity"].test(lambda cell: cell == sheet["quantity"].header)
    is_unit = ~sheet.filled("supplier", "product") & ~sheet["quantity"].test(numbers.is_number)
    sheet = sheet.take(sheet["quantity"].filled & ~(is_total | is_header | is_unit))
    amounts = _numbers(sheet, "quantity", decimal)
    item = items.positions(sheet, "supplier")
    dimension = np.zeros(len(item), np.int64)
    if "product" in sheet and (m > 1 or problem.dimensions):
        dimensions = _Known(
            problem.dimensions or [f"dimension {j}" for j in range(m)], not problem.dimensions, format
        )
        # A supplier that is selected for nothing needs no product.
        needed = sheet["product"].filled | ((m > 1) & ((amounts != 0) | isinstance(problem, Assignment)))
        dimension[needed] = dimensions.positions(sheet.take(needed), "product")
    on = amounts != 0
    _refuse_repeats(sheet.take(on), (item * m + dimension)[on])
    quantities = sparse.shaped(
        "", Sparse.of((n, m), item * m + dimension, amounts), (n, m), problem._is_sparse
    )
    if "note" in sheet:
        on |= sheet["note"].test(lambda cell: text_of(cell).lower().startswith("selected"))
    counts = np.zeros(n, np.int64)
    if problem._forms.copies is not None and "count" in sheet:
        counts = _stated_counts(sheet.take(on), item[on], n, decimal)
    return _counts(_switches(item[on], dimension[on], problem), counts, quantities, problem), quantities


def _stated_counts(sheet: Sheet, item: Integers, n: int, decimal: str | None) -> Integers:
    """0 for an item whose lines leave it blank."""
    given, filled, counts = _numbers(sheet, "count", decimal), sheet["count"].filled, np.zeros(n, np.int64)
    if (wrong := filled & ((given < 1) | (given % 1 != 0) | (given > arguments.LARGEST))).any():
        raise sheet.error("the count of a line that is awarded must be a whole number from 1", wrong, "count")
    counts[item[filled][::-1]] = given[filled][::-1]
    if (differs := filled & (given != counts[item])).any():
        raise sheet.error("an earlier line of this supplier has another count; give it one", differs, "count")
    return counts


def _numbers(sheet: Sheet, role: str, decimal: str | None) -> Floats:
    column = sheet[role].compacted()
    prices = [other.compacted() for other in sheet.table.columns if _meaning(other.header) == "unit_price"]
    try:
        # The prices are not needed, but can settle what 5,000 means.
        values = numbers.read_numbers(sheet.table, [column, *prices], decimal, "award_decimal")[0].values
    except FileError:
        values = numbers.read_numbers(sheet.table, [column], decimal, "award_decimal")[0].values
    if (endless := np.isinf(values)).any():
        raise sheet.error(numbers.why_not(column[int(endless.argmax())]), endless, role)
    return np.nan_to_num(values)


def _refuse_repeats(sheet: Sheet, cell: Integers) -> None:
    order = np.argsort(cell, kind="stable")
    if (repeats := np.flatnonzero(np.diff(cell[order]) == 0)).size:
        first, second = order[repeats[0]], order[repeats[0] + 1]
        raise sheet.error(f"this line is also in row {sheet.table.number(first)}; give it once", second)


class _Known:
    """A problem's names. Those of a problem that has none may be shortened to their numbers."""

    def __init__(self, labels: tuple[str, ...] | list[str], numbered: bool, format: str) -> None:
        self._labels, self._guarded = labels, format in ("csv", "tsv")
        self._exact = {label: position for position, label in enumerate(labels)}
        self._loose: dict[str, int] = {}
        for position, label in enumerate(labels):
            key = names.key(label)
            self._loose[key] = -1 if key in self._loose else position
        if numbered:
            self._exact |= {str(position): position for position in range(len(labels))}

    def find(self, text: str) -> int:
        # In a CSV file, an apostrophe keeps a name such as =SUM(A1) from being run as a formula.
        bare = text.removeprefix("'")
        spellings = (bare, text) if self._guarded and bare[:1] in "=+-@'\t\r" else (text, bare)
        found = [self._exact.get(spelling, -1) for spelling in spellings]
        found += [self._loose.get(names.key(spelling), -1) for spelling in spellings]
        return next((position for position in found if position >= 0), -1)

    def positions(self, sheet: Sheet, role: str) -> Integers:
        column = sheet[role]
        found = np.array([self.find(text_of(cell)) for cell in column.cells], np.int64)[column.codes]
        if (unknown := found < 0).any():
            name = text_of(column[int(unknown.argmax())])
            cause = f"the problem has no {role} {quote(name)}{arguments.nearest(name, self._labels)}"
            raise sheet.error(cause if name else f"the {role} is missing", unknown, role)
        return found
