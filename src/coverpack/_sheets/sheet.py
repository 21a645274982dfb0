"""A table whose columns have roles, and the names in such a column."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any, Self

import numpy as np

from coverpack._files import names
from coverpack._files.errors import FileError, quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Bools, Integers
from coverpack._tables import numbers
from coverpack._tables.expression import Expression, columns_in, find_column, no_such_column
from coverpack._tables.table import Column, Table, cell_of, text_of

NAME_ROLES = ("supplier", "product")
MONEY_ROLES = ("unit_price", "unit_profit", "fixed_profit", "fixed_cost")
SUPPLIER_TERMS = ("delivery_fee", "supplier_capacity", "min_order_value", "free_shipping_from")
CURRENCY_ROLES = (*MONEY_ROLES, "line_cost", "delivery_fee", "min_order_value", "free_shipping_from")
TEXT_ROLES = (*NAME_ROLES, "currency", "unit", "requires", "conflicts")
RESOURCE = "resource "
"""Starts the role of each column of weights, in a list that has one a resource."""
_MOST_COMPARED = 20_000


@dataclass(frozen=True, eq=False)
class Sheet:
    table: Table
    positions: dict[str, int]
    """The column of each role."""
    main: str
    """The role that a row of data cannot do without, such as the price."""
    unit_row: dict[str, str] = field(default_factory=dict)
    formulas: dict[str, Expression] = field(default_factory=dict)
    """How the computed roles follow from other columns. Their own columns only show which rows are filled."""

    def __contains__(self, role: str) -> bool:
        return role in self.positions

    def __getitem__(self, role: str) -> Column:
        return self.table.columns[self.positions[role]]

    def get(self, role: str) -> Column | None:
        return self[role] if role in self.positions else None

    def first_operand(self, role: str) -> Column:
        """The role's own column, unless it is computed from others."""
        operands = columns_in(self.formulas[role]) if role in self.formulas else []
        return self.table.columns[operands[0]] if operands else self[role]

    @property
    def name_roles(self) -> list[str]:
        return [role for role in NAME_ROLES if role in self]

    @property
    def number_roles(self) -> list[str]:
        return [role for role in self.positions if role not in TEXT_ROLES]

    def filled(self, *roles: str) -> Bools:
        """The rows that have a cell in any of these roles."""
        found = np.zeros(len(self.table), bool)
        for role in filter(self.__contains__, roles):
            found |= self[role].filled
        return found

    @cached_property
    def has_numbers(self) -> Bools:
        """The rows with something like a number where a number belongs."""
        found = self[self.main].test(numbers.is_number)
        for role in self.number_roles:
            unsure = ~found & self[role].filled
            found[unsure] = (
                replace(self[role], codes=self[role].codes[unsure]).compacted().test(numbers.is_number)
            )
        return found

    def take(self, rows: Bools) -> Self:
        return self if rows.all() else replace(self, table=self.table.take(rows))

    def recoded(self, role: str, codes: Any) -> Self:
        columns = self.table.columns.copy()
        columns[self.positions[role]] = replace(self[role], codes=codes)
        return replace(self, table=replace(self.table, columns=columns))

    def error(self, cause: str, row: Any = None, role: str | None = None) -> FileError:
        return self.table.error(cause, row, self[role] if role and role in self else None)


def position_of(table: Table, header: Any) -> int:
    """The column under a header that the user names."""
    if (position := find_column(table, header)) is None:
        raise table.error(no_such_column(table, header))
    return position


def rows_with(column: Column, wanted: Any) -> Bools:
    """The rows that hold a value, or one of a list of values."""
    many = isinstance(wanted, Iterable) and not isinstance(wanted, str | bytes | Mapping)
    keys = {names.key(text_of(cell_of(value))) for value in (wanted if many else [wanted])}
    return column.test(lambda cell: names.key(text_of(cell)) in keys)


@dataclass(frozen=True, eq=False)
class Groups:
    """The different names of a column, in order of appearance."""

    labels: list[str]
    index: dict[str, int]
    """Positions by `names.key`."""
    of_row: Integers
    """-1 for a row that has none of the names."""

    def __len__(self) -> int:
        return len(self.labels)

    def find(self, name: str) -> int:
        return self.index.get(names.key(name), -1)


def group(sheet: Sheet, role: str, rows: Bools, log: Log) -> Groups:
    """The names on `rows`, none of which may be blank."""
    column = sheet[role]
    if (blank := rows & ~column.filled).any():
        raise sheet.error(f"the {role} is missing", blank, role)
    codes, first = np.unique(column.codes[rows], return_index=True)
    codes = codes[np.argsort(first)]
    texts = [text_of(column.cells[code]) for code in codes.tolist()]
    if broken := [text for text in texts if text[0] in "#E" and numbers.is_error(text)]:
        raise sheet.error(numbers.why_not(broken[0]), rows & rows_with(column, broken[0]), role)
    index: dict[str, int] = defaultdict(count().__next__)
    positions = np.fromiter(map(index.__getitem__, names.keys(texts)), np.int64, len(texts))
    labels = texts
    if len(index) < len(texts):
        labels = [texts[k] for k in np.unique(positions, return_index=True)[1].tolist()]
        pairs = zip(texts, (labels[k] for k in positions.tolist()), strict=True)
        if merged := some((f"{quote(text)} as {quote(label)}" for text, label in pairs if text != label), 5):
            log.notes.append(f"Read {merged}.")
    _warn_of_twins(labels, sheet.table.file, log)
    of_cell = np.full(len(column.cells), -1)
    of_cell[codes] = positions
    for code in set(column.codes[~rows].tolist()) - {0}:
        of_cell[code] = index.get(names.key(text_of(column.cells[code])), -1)
    return Groups(labels, index, of_cell[column.codes])


def _warn_of_twins(labels: list[str], file: str, log: Log) -> None:
    """Names that differ in punctuation, accents or one lost letter. In a code, such as 1-11, all matters."""
    seen: dict[str, str] = {}
    twins = []
    for label in labels if len(labels) <= _MOST_COMPARED else ():
        letters = names.letters(label)
        if 2 < len(letters) < 60 and letters.isalpha() and seen.setdefault(letters, label) != label:
            twins.append(f"{quote(seen[letters])} and {quote(label)}")
    for letters, label in seen.items():
        # "Plant I" and "Plant II" differ on purpose.
        if len(letters) > 4 and len(label.split()[-1]) > 3:
            shorter = dict.fromkeys(letters[:k] + letters[k + 1 :] for k in range(len(letters)))
            twins += [f"{quote(seen[other])} and {quote(label)}" for other in shorter if other in seen]
    if twins:
        log.warnings.append(f"{file}: these look alike, but count as different names: {some(twins, 5)}")
