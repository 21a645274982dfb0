"""Refuse to add up numbers that are in different currencies or units."""

from collections.abc import Collection

import numpy as np

from coverpack._files.errors import FileError, Setting, asking, option, quote
from coverpack._model.arguments import Integers
from coverpack._sheets.sheet import CURRENCY_ROLES, Sheet
from coverpack._tables import units
from coverpack._tables.numbers import Numbers
from coverpack._tables.table import text_of

_MEASURED_ROLES = (
    "unit_price",
    "unit_profit",
    "min_qty",
    "max_qty",
    "weight",
    "demand",
    "capacity",
    "pack_size",
)


class Signs:
    """The one currency of a problem and the one unit of each product, as far as any table states them."""

    def __init__(self, products: list[str] | None, vouched: Collection[str]) -> None:
        """The user vouches for a column by naming it, so its header is not held against it."""
        self.currency: str | None = None
        self._possible: set[str] = set()
        self._currency_place, self._stated = "", False
        self._products, self._vouched = products, vouched
        self._period: tuple[str, str] | None = None
        self._measures: dict[int, tuple[str, str]] = {}

    def check(self, sheet: Sheet, values: dict[str, Numbers], product: Integers | None) -> None:
        """`product` has each row's product, or -1."""
        headers = {
            role: units.unit_of("" if role in sheet.formulas else _caption(sheet, role, values[role]))
            for role in values
        }
        for role in (role for role in values if role not in self._vouched):
            _check_plain(sheet, role, headers[role], values[role])
            self._check_period(sheet, role, headers[role].period)
        self._check_currencies(sheet, values, headers)
        if product is not None:
            self._check_measures(sheet, values, headers, product)

    def check_currency(self, sign: str, place: FileError) -> None:
        """For an amount in a rule. `place` says where that stands."""
        if self.currency and self._possible.isdisjoint(units.CURRENCIES.get(sign.lower(), [sign.upper()])):
            cause = (
                f"mixed currencies: {quote(sign)} here, but {quote(self.currency)} in {self._currency_place}"
            )
            raise FileError(f"{place.cause}{cause}", place.file, place.row, place.column)

    def _check_period(self, sheet: Sheet, role: str, period: str) -> None:
        if period and role != "min_qty":
            self._period = self._period or (period, _place(sheet, None, role))
            if period != self._period[0]:
                cause = f"mixed periods: a {period} here, but a {self._period[0]} in {self._period[1]}"
                raise sheet.error(f"{cause}; {_remedy(sheet, role)}", None, role)

    def _check_currencies(
        self, sheet: Sheet, values: dict[str, Numbers], headers: dict[str, units.Unit]
    ) -> None:
        money = [role for role in values if role in CURRENCY_ROLES]
        for role in money:
            if headers[role].currency:
                self._meet(headers[role].currency, sheet, None, role, stated=True)
        if "currency" in sheet:
            column = sheet["currency"].compacted()
            for code, cell in enumerate(column.cells[1:], 1):
                sign = units.currency_in(text_of(cell)) or text_of(cell)
                self._meet(sign, sheet, column.codes == code, "currency", stated=True)
        for role in money:
            first_codes = {sign: code for code, sign in reversed(values[role].currencies.items())}
            for sign, code in sorted(first_codes.items(), key=lambda entry: entry[1]):
                self._meet(sign, sheet, sheet[role].compacted().codes == code, role, stated=False)

    def _meet(self, sign: str, sheet: Sheet, rows: object, role: str, *, stated: bool) -> None:
        """Among cells, "$" beside "CAD" is a second currency. Under a header that says CAD, it is not."""
        meanings = units.CURRENCIES.get(sign.lower(), [sign.upper()])
        if self.currency is None:
            sign = sign.upper() if [sign.upper()] == meanings else sign
            self.currency, self._possible = sign, set(meanings if stated else meanings[:1])
            self._stated, self._currency_place = stated, _place(sheet, rows, role)
            return
        self._possible &= set(meanings if stated or self._stated else meanings[:1])
        if not self._possible:
            raise sheet.error(
                f"mixed currencies: {quote(sign)} here, but {quote(self.currency)} in "
                f"{self._currency_place}; convert the amounts to one currency",
                rows,
                role,
            )

    def _check_measures(
        self, sheet: Sheet, values: dict[str, Numbers], headers: dict[str, units.Unit], product: Integers
    ) -> None:
        for role in (role for role in (*_MEASURED_ROLES, "unit") if role in sheet):
            column = sheet[role].compacted()
            if role == "unit":
                stated = ""
                by_code = {
                    code: units.unit_of(text_of(cell)).measure for code, cell in enumerate(column.cells)
                }
            else:
                stated = "" if role in self._vouched or role == "pack_size" else headers[role].measure
                by_code = values[role].measures
            for measure in sorted({stated, *by_code.values()} - {""}):
                codes = [code for code, other in by_code.items() if other == measure]
                rows = (column.filled if measure == stated else np.isin(column.codes, codes)) & (product >= 0)
                products, firsts = np.unique(product[rows], return_index=True)
                for j, row in zip(products.tolist(), np.flatnonzero(rows)[firsts].tolist(), strict=True):
                    self._measure(j, measure, sheet, None if measure == stated else row, role)

    def _measure(self, product: int, measure: str, sheet: Sheet, row: int | None, role: str) -> None:
        known, place = self._measures.setdefault(product, (measure, _place(sheet, row, role)))
        if known != measure:
            name = f" for {self._products[product]}" if self._products and row is not None else ""
            cause = (
                f"mixed units{name}: {measure} here, but {known} in {place}; convert the numbers to one unit"
            )
            raise sheet.error(cause, row, role)


def _caption(sheet: Sheet, role: str, values: Numbers) -> str:
    """All that is said of a whole column."""
    return f"{sheet[role].header} {sheet.unit_row.get(role, '')} {values.suffix}"


def _check_plain(sheet: Sheet, role: str, unit: units.Unit, values: Numbers) -> None:
    row = None
    if unit.scale:
        cause = f"the header says {quote(unit.scale)}, but amounts must be plain and prices for one unit"
    elif role in ("min_qty", "max_qty", "demand", "supplier_capacity") and (
        unit.currency or values.currencies
    ):
        code, sign = next(iter(values.currencies.items()), (0, unit.currency))
        row = sheet[role].compacted().codes == code if code else None
        cause = f"a quantity is needed, not an amount in {sign}"
    else:
        return
    header = sheet[role].header
    choices = {"the numbers are right as they stand": Setting("columns", header, role)}
    if factor := units.factor_of(unit.scale):
        choices = {
            f"they stand for {quote(unit.scale)}": Setting("columns", f"{header} {factor}", role)
        } | choices
    raise asking(sheet.error(cause, row, role), choices)


def _remedy(sheet: Sheet, role: str) -> str:
    return f"convert the numbers, or take them as they are with {option('columns', sheet[role].header, role)}"


def _place(sheet: Sheet, row: object, role: str) -> str:
    error: FileError = sheet.error("", row, role)
    return str(error).removesuffix(": ")
