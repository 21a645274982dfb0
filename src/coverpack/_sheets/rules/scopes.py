"""What a header in a rule divides up: the suppliers, the products, or the bids one by one."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from coverpack._files import names
from coverpack._files.errors import quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Bools, Integers, nearest
from coverpack._sheets.bids import Bids
from coverpack._sheets.columns import headers, vocabulary
from coverpack._sheets.others import Others
from coverpack._sheets.rules.syntax import Rule, alternatives
from coverpack._sheets.sheet import Groups, Sheet, group
from coverpack._tables.expression import find_column, no_such_column
from coverpack._tables.header import under_header
from coverpack._tables.table import Table, text_of

Level = Literal["item", "dimension", "bid"]
_LEVELS: dict[str, Level] = {
    "supplier": "item",
    "item": "item",
    "product": "dimension",
    "dimension": "dimension",
}


@dataclass(frozen=True)
class Scope:
    level: Level
    labels: list[str]
    codes: Integers
    """For each item, dimension or bid, the position of its label, or -1."""
    is_own_name: bool = False

    def having(self, value: str, rule: Rule) -> Bools:
        wanted = [value] if names.find(value, self.labels) is not None else alternatives(value)
        for text in wanted:
            if names.find(text, self.labels) is None:
                hint = nearest(text, self.labels) or f"; there are {some(map(quote, self.labels))}"
                raise rule.error(f"no bid has the value {quote(text)}{hint}")
        return np.isin(self.codes, [names.find(text, self.labels) or 0 for text in wanted])


class Scopes:
    """A bid is a supplier and a product, with all its price breaks. `item` and `dimension` are by bid."""

    def __init__(self, bids: Bids, dimensions: list[str] | None, others: Others, log: Log) -> None:
        self._bids, self._dimensions, self._others, self._log = bids, dimensions, others, log
        self.shape = n, m = len(bids.suppliers), len(dimensions or [0])
        self._rows = np.flatnonzero(bids.is_bid)
        cells = bids.suppliers.of_row[self._rows] * m + bids.product[self._rows]
        self.cell, self._bid_of_row = np.unique(cells, return_inverse=True)
        if not bids.products:
            self.cell = np.arange(n * m)
        self.item, self.dimension = np.divmod(self.cell, m)

    def of(self, header: str, rule: Rule, prefers: Level) -> Scope:
        """A column that goes with the suppliers as well as with the products is taken as `prefers` says."""
        sheet = self._bids.sheet
        position = find_column(sheet.table, header)
        if position is None:
            level = _LEVELS.get(names.key(header).removesuffix("s"))
            return self._own(level) if level else self._from_other_table(header, rule)
        for role in sheet.name_roles:
            if position == sheet.positions[role]:
                return self._own(_LEVELS[role])
        found = _values(sheet.table, position, self._log)
        for level in (prefers, "item", "dimension", "bid"):
            if (codes := self._one_each(level, found.of_row)) is not None:
                return _used(level, found.labels, codes)
        raise rule.error(f"the price breaks of one bid differ under {quote(header)}")

    def _own(self, level: Level) -> Scope:
        labels = self._bids.suppliers.labels if level == "item" else self._dimensions or ["the product"]
        return Scope(level, labels, np.arange(len(labels)), is_own_name=True)

    def _one_each(self, level: Level, values: Integers) -> Integers | None:
        """A value is on all rows of its owner. It may be on just one, if no owner lacks it."""
        bids, rows = self._bids, self._rows
        if level == "bid":
            owners, count = self._bid_of_row, len(self.cell)
        elif level == "item" or bids.products:
            groups = bids.suppliers if level == "item" else bids.products
            assert groups is not None
            rows = np.flatnonzero((groups.of_row >= 0) & (bids.is_bid | (values >= 0)))
            owners, count = groups.of_row[rows], len(groups)
        else:
            return None
        own, codes = values[rows], np.full(count, -1)
        np.maximum.at(codes, owners, own)
        is_once = level == "bid" or (np.bincount(owners[own >= 0], minlength=count) == 1).all()
        return codes if ((codes[owners] == own) | (is_once & (own < 0))).all() else None

    def _from_other_table(self, header: str, rule: Rule) -> Scope:
        """Such as a sheet of suppliers with their regions."""

        def meaning(text: str) -> str | None:
            return "wanted" if names.key(text) == names.key(header) else vocabulary.kind_of(text)

        for table in self._others.tables():
            body = (
                under_header(table, headers.header_row(table, meaning)[0], meaning) if len(table) else table
            )
            if (position := find_column(body, header)) is not None and (
                scope := self._looked_up(body, position)
            ):
                self._others.use(table)
                return scope
        raise rule.error(no_such_column(self._bids.sheet.table, header))

    def _looked_up(self, table: Table, position: int) -> Scope | None:
        values = _values(table, position, self._log)
        levels: list[tuple[Level, Groups | None]] = [
            ("item", self._bids.suppliers),
            ("dimension", self._bids.products),
        ]
        for level, groups in levels:
            for column in table.columns if groups else ():
                assert groups is not None
                owners = np.array([groups.find(text_of(cell)) for cell in column.cells])[column.codes]
                known = owners >= 0
                if known.any() and len(np.unique(owners[known])) == known.sum():
                    codes = np.full(len(groups), -1)
                    codes[owners[known]] = values.of_row[known]
                    return _used(level, values.labels, codes)
        return None


def _values(table: Table, position: int, log: Log) -> Groups:
    return group(Sheet(table, {"value": position}, "value"), "value", table.columns[position].filled, log)


def _used(level: Level, labels: list[str], codes: Integers) -> Scope:
    """Without the labels of rows that hold no bid."""
    used = np.unique(codes[codes >= 0])
    return Scope(level, [labels[k] for k in used], np.where(codes >= 0, np.searchsorted(used, codes), -1))
