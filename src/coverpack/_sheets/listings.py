"""Demands, capacities and fixed costs that are given apart from the bids."""

import io
import math
import os
import reprlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coverpack._files import names
from coverpack._files.errors import FileError, quote, some
from coverpack._files.options import Log, Options
from coverpack._files.source import is_frame
from coverpack._model import arguments
from coverpack._model.arguments import Floats
from coverpack._sheets import filters, rows
from coverpack._sheets.bids import once_each, read_values
from coverpack._sheets.columns import computed, headers, vocabulary
from coverpack._sheets.columns.candidates import which
from coverpack._sheets.others import Others
from coverpack._sheets.sheet import SUPPLIER_TERMS, TEXT_ROLES, Groups, Sheet, group, rows_with
from coverpack._tables import numbers
from coverpack._tables.book import Book
from coverpack._tables.header import Meaning, under_header
from coverpack._tables.numbers import Numbers
from coverpack._tables.table import Table, cell_of, from_rows, text_of

OWNERS = {"demand": "product", "capacity": "product", "fixed_cost": "supplier"}
OWNERS |= dict.fromkeys(SUPPLIER_TERMS, "supplier")
NAME_KINDS = {"product": ("product", "?agent", "?machine", "?item"), "supplier": ("supplier",)}
_VAGUE_KINDS = {
    "demand": ("?quantity", "?volume", "?value"),
    "capacity": ("?capacity", "?quantity", "?volume", "max_qty", "?value"),
    "fixed_cost": ("?cost", "?value", "?quantity"),
    "delivery_fee": ("?delivery",),
    "supplier_capacity": ("?capacity", "capacity"),
}


@dataclass(frozen=True, eq=False)
class Listing:
    """Amounts by name, or one amount with no name. It has a sheet if it was read from a table."""

    role: str
    labels: list[str] | None
    amounts: Floats
    sheet: Sheet | None = None
    groups: Groups | None = None
    values: dict[str, Numbers] | None = None

    def overridden(self, changes: "Listing | None") -> "Listing":
        """With the amounts by name that an option gives."""
        if changes is None or changes.labels is None or self.labels is None:
            return changes or self
        labels, amounts = self.labels.copy(), self.amounts.tolist()
        for label, amount in zip(changes.labels, changes.amounts.tolist(), strict=True):
            if (position := names.find(label, labels)) is None:
                labels.append(label)
                amounts.append(amount)
            else:
                amounts[position] = amount
        return replace(self, labels=labels, amounts=np.array(amounts))

    def computes(self, header: str) -> bool:
        """Whether what the user gave for the role was found in this listing's own table."""
        return self.sheet is not None and names.key(self.sheet[self.role].header) == names.key(header)

    def is_on_sheet(self, position: int) -> bool:
        return self.groups is not None and position < len(self.groups)

    def error(self, cause: str, position: int, file: str) -> FileError:
        if not (self.sheet and self.groups and self.is_on_sheet(position)):
            return FileError(cause, file)
        return self.sheet.error(cause, self.groups.of_row == position, OWNERS[self.role])


def from_option(role: str, others: Others, log: Log) -> Listing | None:
    options = others.options
    given = getattr(options, role, None)
    if given is None:
        return None
    is_name = isinstance(given, str) and (others.book.find(given) or not numbers.split(given))
    if is_name or is_frame(given) or isinstance(given, os.PathLike | io.IOBase):
        source = others.source(role, given, "an amount")
        table = source if isinstance(source, Table) else _table_of(role, others.book_of(source))
        return from_table(role, table, others.meaning, options, log)
    if hasattr(given, "items"):
        return _from_pairs(role, list(given.items()), options.decimal)
    return Listing(role, None, np.array([_amount(role, role, given, options.decimal)]))


def _table_of(role: str, book: Book) -> Table:
    tables = [table for table in book.readable(book.visible) if len(table)]
    if book.faults and not any(lists(role, table) for table in tables):
        raise next(iter(book.faults.values()))
    fitting = [table for table in tables if len(tables) == 1 or lists(role, table)]
    if len(fitting) != 1:
        raise FileError(f"cannot tell which sheet has the {role}; call just one {role!r}", book.file)
    return fitting[0]


def _from_pairs(role: str, pairs: list[tuple[Any, Any]], decimal: str | None) -> Listing | None:
    labels = [text_of(cell_of(name)) for name, _ in pairs]
    arguments.names(role, names.keys(labels))
    amounts = [_amount(f"{role} of {name}", role, amount, decimal) for name, amount in pairs]
    return Listing(role, labels, np.array(amounts)) if pairs else None


def _amount(what: str, role: str, given: Any, decimal: str | None) -> float:
    if isinstance(given, str):
        table = from_rows([[given]], "", delimiter=",")
        try:
            (found,) = numbers.read_numbers(table, table.columns, decimal)
        except FileError as error:
            raise ValueError(f"{what}: {error.cause}") from None
        if found.currencies or found.measures:
            raise ValueError(f"{what} must be a plain number in the sheet's own unit, not {quote(given)}")
        given = found.values[0]
    array, _ = arguments.numbers(what, given, signed=role == "fixed_cost", endless=role == "capacity")
    if array.ndim:
        raise ValueError(f"{what} must be a number, a dict by name or a table, not {reprlib.repr(given)}")
    return float(array)


def kinds_in(table: Table) -> set[str | None]:
    position, known = headers.header_row(table, vocabulary.kind_of)
    texts = map(text_of, table.row(position) if known else ())
    # A bare "Delivery" is as likely a number of days.
    return {vocabulary.kind_of(text) or _worded_kind(text) for text in texts if names.key(text) != "delivery"}


def _worded_kind(header: str) -> str | None:
    """Beside a list's amounts, a longer header with "price" or "cost" is only for information."""
    kind = headers.loose_kind(header)
    return None if kind in headers.VALUE_KINDS else kind


def lists(role: str, table: Table) -> bool:
    """Whether a sheet is plainly a list of this role, by its headers or its name, and not of bids."""
    kinds = kinds_in(table)
    if role in SUPPLIER_TERMS:
        foreign = {"unit_price", "unit_profit", "weight", *NAME_KINDS["product"]}
        return (
            "supplier" in kinds and not kinds & foreign and bool(kinds & {role, *_VAGUE_KINDS.get(role, ())})
        )
    own = {role, "?capacity"} if role == "capacity" else {role}
    is_named = vocabulary.kind_of(table.sheet) in own and len(table) > 0
    if role == "fixed_cost":
        foreign = {"unit_price", "unit_profit", "weight", *NAME_KINDS["product"]}
    else:
        foreign = {"supplier", "min_qty", "weight", *["unit_price", "?cost", "?profit"] * (not is_named)}
    return not kinds & foreign and (is_named or bool(kinds & own and kinds & set(NAME_KINDS[OWNERS[role]])))


def from_table(
    role: str, table: Table, meaning: Meaning, options: Options, log: Log, replaced: Sequence[str] = ()
) -> Listing:
    """The amounts of the names in `replaced` are not read, as an option gives them."""
    owner = OWNERS[role]
    sheet, above = _sheet(role, table, meaning, options.headers)
    sheet = rows.without_remarks(rows.data_rows(sheet, above, log), log)
    # The names themselves are not filtered, so that a product which the bids lack is still noticed.
    others = [
        column.header for k, column in enumerate(sheet.table.columns) if k != sheet.positions.get(owner)
    ]
    where = {
        key: value for key, value in (options.where or {}).items() if names.find(str(key), others) is not None
    }
    sheet = sheet.take(filters.kept_rows(sheet.table, where, log))
    if not len(sheet.table):
        raise sheet.error(f"there is no {role} under the header")
    if replaced and owner in sheet:
        sheet = sheet.recoded(role, np.where(rows_with(sheet[owner], replaced), 0, sheet[role].codes))
    values = read_values(sheet, options.decimal, log)
    every = np.ones(len(sheet.table), bool)
    groups = group(sheet, owner, every, log) if owner in sheet else None
    labels = groups.labels if groups else None
    amounts = once_each(sheet, role, values[role].values, groups.of_row if groups else every - 1, labels)
    if role == "capacity":
        amounts[np.isnan(amounts)] = math.inf
    return Listing(role, labels, amounts, sheet, groups, values)


def _sheet(role: str, table: Table, meaning: Meaning, chosen: Mapping[str, str]) -> tuple[Sheet, Table]:
    """Two columns are a name and an amount whatever their headers, and need none."""
    owner = OWNERS[role]
    filled = [position for position, column in enumerate(table.columns) if column.filled.any()]
    if not filled:
        raise table.error("the sheet is empty")
    position, known = headers.header_row(table, meaning)
    if len(filled) == 2 and (not known or numbers.is_number(table.columns[filled[1]][position])):
        position = int(np.argmax(table.filled_counts() == 2))
        if numbers.is_number(table.columns[filled[1]][position]):
            body = replace(table, lengths=None).take(table.filled_counts() > 0)
            return Sheet(body, {owner: filled[0], role: filled[1]}, role), table.take(slice(0))
    given = computed.Chosen(under_header(table, position, meaning))
    for name in (owner, role):
        # What the user names may be a column of the bids instead.
        with suppress(FileError):
            given = given.with_headers({name: chosen[name]} if chosen.get(name) else {})
    body = given.table
    wanted = {
        owner: NAME_KINDS[owner],
        role: (role, *_VAGUE_KINDS.get(role, ())),
        "currency": ("currency",),
        "unit": ("unit",),
    }
    positions = {
        name: found
        for name, kinds in wanted.items()
        if name not in given.positions and (found := _find(body, name, kinds)) is not None
    } | given.positions
    if len(filled) == 2 and len(positions.keys() & {owner, role}) < 2:
        rest = [k for k in filled if k not in positions.values()]
        positions |= dict(zip((name for name in (owner, role) if name not in positions), rest, strict=False))
    if role not in positions or (owner not in positions and len(filled) > 1):
        present = some(quote(column.header) for column in body.columns if column.header)
        raise table.error(f"needs a {owner} column and a {role} column, but has {present}")
    return Sheet(body, positions, role, formulas=given.formulas), table.take(slice(position + 1))


def _find(table: Table, role: str, kinds: tuple[str, ...]) -> int | None:
    """The column of the first kind that has one. A usual name goes before any longer header."""
    matches = [vocabulary.match(column.header) or headers.judge(column) for column in table.columns]
    fitting = {
        k: (match.basis != "name", kinds.index(match.kind), match.rank)
        for k, match in enumerate(matches)
        if match and match.kind in kinds
    }
    best = [k for k, merit in fitting.items() if merit == min(fitting.values())]
    if len(best) > 1 and role not in TEXT_ROLES:
        raise which(table, role, [table.columns[k] for k in best])
    return best[0] if best else None
