"""A sheet's bids as arrays, one entry a row."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from coverpack._files import names
from coverpack._files.errors import Setting, asking, option, quote, some
from coverpack._files.options import Log, Options
from coverpack._model.arguments import Bools, Floats, Integers, show
from coverpack._sheets import filters, rows
from coverpack._sheets.columns import computed
from coverpack._sheets.sheet import CURRENCY_ROLES, MONEY_ROLES, SUPPLIER_TERMS, Groups, Sheet, group
from coverpack._tables import numbers
from coverpack._tables.numbers import Numbers
from coverpack._tables.table import Cell, Table, text_of

_OF_SUPPLIERS = ("fixed_cost", "fixed_profit", "max_count", "requires", "conflicts", *SUPPLIER_TERMS)
_OWNERS = dict.fromkeys(_OF_SUPPLIERS, "supplier") | {"demand": "product", "capacity": "product"}
"""The amounts that may be given once, and whose they are."""
_MAY_BE_ENDLESS = ("max_qty", "capacity", "max_count", "supplier_capacity")


@dataclass(frozen=True, eq=False)
class Bids:
    """The sheet's other rows hold no bid, but may give a demand or a fixed cost."""

    sheet: Sheet
    is_bid: Bools
    indivisible: Bools
    suppliers: Groups
    products: Groups | None
    values: dict[str, Numbers]
    left_out: dict[str, set[str]]
    """By role, the keys of the names on the rows that were left out."""
    unasked: list[str]
    """The products that have bids but no demand."""

    @property
    def product(self) -> Integers:
        return self.products.of_row if self.products else np.zeros(len(self.is_bid), np.int64)

    @property
    def decimal(self) -> str | None:
        """The decimal mark, if a number of the sheet shows it."""
        return next((entry.mark for entry in self.values.values() if entry.mark), None)

    @property
    def product_labels(self) -> list[str] | None:
        return self.products.labels if self.products else None

    def column(self, role: str, blank: float) -> Floats:
        if role not in self.values:
            return np.full(len(self.is_bid), blank)
        values = self.values[role].values
        return np.where(np.isnan(values), blank, values)


def tidied(sheet: Sheet, above: Table, log: Log) -> Sheet:
    """The rows of data of a sheet that came with one row a bid, each with its names."""
    rows.warn_of_data_above(sheet, above, log)
    sheet = rows.data_rows(sheet, above, log)
    sheet = rows.filled_down(sheet, sheet.has_numbers & ~_only_informs(sheet), log)
    return rows.without_remarks(sheet, log)


def read_bids(sheet: Sheet, options: Options, by_cell: bool, asked: Collection[str] | None, log: Log) -> Bids:
    """With `by_cell`, as in an assignment, a fixed amount belongs to its row alone.

    `asked` has the products that are wanted besides those with a demand in the sheet. None stands for all.
    """
    kept = filters.kept_rows(sheet.table, options.where or {}, log)
    unasked, surplus_rows = filters.unasked_products(sheet, kept, asked, log)
    kept &= ~surplus_rows
    indivisible = filters.indivisible_rows(sheet.table, options.indivisible, log)
    is_bid = kept & ~_only_informs(sheet)
    is_bid &= ~_declined(sheet, is_bid, log)
    if not is_bid.any():
        raise sheet.error("there are no bids under the header")
    left_out = {role: _keys(sheet, role, ~kept) for role in sheet.name_roles}
    sheet, used = _narrowed(sheet, kept, is_bid, by_cell, log)
    is_bid, indivisible = is_bid[used], indivisible[used]

    suppliers = (
        group(sheet, "supplier", is_bid, log) if "supplier" in sheet else _anonymous(sheet, is_bid, log)
    )
    products = group(sheet, "product", is_bid, log) if "product" in sheet else None
    _ask_about_words(sheet)
    values = read_values(sheet, options.decimal, log)
    _check_given(sheet, values[sheet.main].values, is_bid, None if by_cell else suppliers)
    if sheet.main == "unit_price":
        _warn_of_free_bids(sheet, values["unit_price"].values, log)
    return Bids(sheet, is_bid, indivisible, suppliers, products, values, left_out, unasked)


def _ask_about_words(sheet: Sheet) -> None:
    """Bidders have many words for making no bid."""

    def is_unknown(cell: Cell) -> bool:
        is_words = isinstance(cell, str) and cell[:1].isalpha() and not any(map(str.isdigit, cell))
        return is_words and numbers.word_value(text_of(cell)) is None

    column = sheet[sheet.main].compacted()
    if words := list(map(text_of, filter(is_unknown, column.cells))):
        row = int(column.test(is_unknown).argmax())
        error = sheet.error(numbers.why_not(column[row]), row, sheet.main)
        case = f"{some(map(quote, words))} mean{'s' * (len(words) == 1)} no bid"
        raise asking(error, {case: [Setting("no_bid", word) for word in words]} if len(words) <= 8 else {})


def _check_given(sheet: Sheet, values: Floats, is_bid: Bools, suppliers: Groups | None) -> None:
    """Each bid needs its price, and each supplier the fixed amount if that is all that the sheet has."""
    given = ~np.isnan(values)
    if suppliers and sheet.main.startswith("fixed"):
        given = (np.bincount(suppliers.of_row[is_bid], given[is_bid]) > 0)[suppliers.of_row]
    if (missing := is_bid & ~given).any():
        what = "price" if sheet.main == "unit_price" else "value"
        cause = f"the {what} is missing; write 0 if there is none, or 'no bid' to leave the row out"
        raise sheet.error(cause, missing, sheet.main)


def _warn_of_free_bids(sheet: Sheet, prices: Floats, log: Log) -> None:
    """Some sheets write 0 for no bid, which would then win everything."""
    if (prices == 0).any() and (prices > 0).any():
        log.warnings.append(
            f"{sheet.table.file}: a price of 0 is read as free, in {sheet.table.places(prices == 0)}"
        )


def _only_informs(sheet: Sheet) -> Bools:
    """The rows that give nothing but a product's demand or a supplier's fixed cost."""
    bare = ~sheet.filled("unit_price", "unit_profit", "min_qty", "max_qty", "weight")
    fixed = sheet.filled(*_OF_SUPPLIERS)
    total = sheet.filled("demand", "capacity") & ~sheet.filled("supplier") & ~fixed & ("supplier" in sheet)
    charge = fixed & sheet.filled("supplier") & ~sheet.filled("product") & ("product" in sheet)
    return bare & (total | charge)


def _declined(sheet: Sheet, candidates: Bools, log: Log) -> Bools:
    declined = candidates & sheet[sheet.main].test(rows.declines)
    if declined.any():
        word = quote(text_of(sheet[sheet.main][int(declined.argmax())]))
        log.warnings.append(
            f"{sheet.table.file}: no bid is read from {sheet.table.places(declined)}, "
            f"with {word} under {quote(sheet[sheet.main].header)}"
        )
    return declined


def _keys(sheet: Sheet, role: str, selection: Bools) -> set[str]:
    column = sheet[role]
    return {names.key(text_of(column.cells[code])) for code in np.unique(column.codes[selection]).tolist()}


def _narrowed(sheet: Sheet, kept: Bools, is_bid: Bools, by_cell: bool, log: Log) -> tuple[Sheet, Bools]:
    """Blank what is not to be read, but save an amount that is given once on a row that a filter left out."""
    used = kept.copy()
    original = sheet
    for role in (role for role in original.positions if role not in original.name_roles):
        column, owner = original[role], _OWNERS.get(role)
        read = is_bid
        if owner and role != original.main and not (by_cell and owner == "supplier"):
            read = kept | _given_elsewhere(original, role, owner, kept, log)
            used |= read
        if not read.all():
            sheet = sheet.recoded(role, np.where(read, column.codes, 0))
    return sheet.take(used), used


def _given_elsewhere(sheet: Sheet, role: str, owner: str, kept: Bools, log: Log) -> Bools:
    filled = sheet[role].filled
    found = filled & ~kept
    if not found.any() or (owner == "supplier" and owner not in sheet):
        return np.zeros(len(kept), bool)
    if owner in sheet:
        lacking = _keys(sheet, owner, kept) - _keys(sheet, owner, kept & filled)
        found &= sheet[owner].test(lambda cell: names.key(text_of(cell)) in lacking)
    else:
        found &= not (kept & filled).any()
    if found.any():
        log.warnings.append(
            f"{sheet.table.file}: {quote(sheet[role].header)} is blank on the rows kept for a {owner}, "
            f"so it is taken from {sheet.table.places(found)}"
        )
    return found


def _anonymous(sheet: Sheet, is_bid: Bools, log: Log) -> Groups:
    log.notes.append("No column names the bidders or items, so each row stands alone.")
    labels = [f"row {number}" for number in sheet.table.rows[is_bid].tolist()]
    if sheet.table.sheets is not None:
        labels = [f"{name}, {row}" for name, row in zip(sheet.table.sheets[is_bid], labels, strict=True)]
    return Groups(labels, {}, np.where(is_bid, np.cumsum(is_bid) - 1, -1))


def read_values(sheet: Sheet, decimal: str | None, log: Log) -> dict[str, Numbers]:
    """The numbers of each role, checked for what the role allows."""
    values = computed.read_roles(sheet, decimal, log)
    for role, entry in values.items():
        column, found = sheet[role], entry.values
        if role == "max_qty":
            found[column.test(numbers.says_no_stock)] = 0
        if role not in _MAY_BE_ENDLESS and (endless := np.isinf(found)).any():
            raise sheet.error(numbers.why_not(column[int(endless.argmax())]), endless, role)
        if role not in MONEY_ROLES and (negative := found < 0).any():
            what = "a quantity" if role not in CURRENCY_ROLES else f"a {role.replace('_', ' ')}"
            raise sheet.error(f"{show(found[negative][0])} is negative, but {what} cannot be", negative, role)
        if role in ("max_qty", "capacity") and (vague := np.isnan(found) & column.filled).any():
            word = quote(text_of(column[int(vague.argmax())]))
            log.warnings.append(
                f"{sheet.table.file}: {word} under {quote(column.header)} is read as no limit, "
                f"in {sheet.table.places(vague)}"
            )
    return values


def once_each(sheet: Sheet, role: str, values: Floats, owner: Integers, labels: list[str] | None) -> Floats:
    """The amount of each owner, which its rows repeat or give once. NaN if none does."""
    given = np.flatnonzero(~np.isnan(values) & (owner >= 0))
    owners, firsts = np.unique(owner[given], return_index=True)
    first = np.zeros(len(labels or [0]), np.int64)
    first[owners] = given[firsts]
    amounts = np.full(len(first), math.nan)
    amounts[owners] = values[first[owners]]
    if (differing := given[values[given] != amounts[owner[given]]]).size:
        row, k = differing[0], owner[differing[0]]
        what = role.replace("_", " ").replace("capacity", "capacitie").replace("from", "threshold") + "s"
        if labels is None:
            hint = f"if they are for different products, give {option('columns', 'HEADER', 'product')}"
        else:
            hint = "give it once, or the same on every row"
        error = sheet.error(
            f"two {what}{f' for {labels[k]}' if labels else ''}: {show(values[row])} here, "
            f"but {show(amounts[k])} in {sheet.table.place(first[k])}; {hint}",
            row,
            role,
        )
        is_per_line = role == "fixed_cost" != sheet.main and "product" in sheet
        per_line = {"each line has a cost of its own": Setting("columns", sheet[role].header, "line_cost")}
        raise asking(error, per_line if is_per_line else {})
    return amounts
