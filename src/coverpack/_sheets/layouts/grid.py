"""Recognise a grid of prices, with one column or one row a supplier, or the cost matrix of an assignment."""

import re
import statistics
from collections.abc import Collection, Iterable
from typing import Literal

import numpy as np

from coverpack._files import names
from coverpack._files.errors import FileError, Setting, asking, quote, showing
from coverpack._files.options import Options
from coverpack._sheets.columns import contents, vocabulary, wording
from coverpack._sheets.columns.headers import VALUE_KINDS, judge
from coverpack._sheets.columns.preview import preview
from coverpack._sheets.columns.questions import GRID_CHOICES
from coverpack._sheets.layouts.wide import (
    PRICE,
    QUANTITY_KINDS,
    Block,
    Wide,
    header_texts,
    named_keys,
    term_kind,
)
from coverpack._sheets.sheet import MONEY_ROLES
from coverpack._tables import numbers
from coverpack._tables.header import headed
from coverpack._tables.table import Column, Table, text_of

Across = Literal["supplier", "product"]
ACROSS: dict[str | None, Across] = {"supplier_columns": "supplier", "supplier_rows": "product"}
_ROWS_SEARCHED, _ROWS_BELOW = 60, 20
_FEES = ("?delivery", "fixed_cost", "min_order_value", "free_shipping_from", "supplier_capacity")
_MOST_RATIO = 5
"""A column whose numbers are this many times those beside it is unlikely to be another supplier's prices."""


def find_grid(table: Table, options: Options, asked: Collection[str]) -> Wide | None:
    """`asked` has the keys of the names for which an option or another table gives amounts."""
    if (position := _header_row(table)) is None:
        return None
    grid = _Grid(headed(table, header_texts(table, position), position), options, asked)
    if not grid.candidates or not (options.layout or grid.is_plausible()):
        return None
    across = ACROSS.get(options.layout) or grid.across()
    if across is None:
        return None
    above = table.take(slice(position + 1))
    if options.problem == "assignment":
        return Wide(grid.body, above, grid.blocks(grid.candidates), across, "a matrix, with one row an item")
    prices = grid.candidates if options.layout or across == "product" else grid.suppliers()
    if len(prices) < 2 and not options.layout:
        return None
    description = f"a grid with one {'column' if across == 'supplier' else 'row'} a supplier"
    return Wide(grid.body, above, grid.blocks(prices), across, description)


def _header_row(table: Table) -> int | None:
    """The row with the most different labels that have numbers under them."""
    top = table.take(np.flatnonzero(table.filled_counts())[: _ROWS_SEARCHED + _ROWS_BELOW])
    cells = [top.row(row) for row in range(len(top))]
    is_amount = np.array([[cell != "" and numbers.is_amount(cell) for cell in row] for row in cells])
    best, most = None, 0
    for k, row in enumerate(cells[:_ROWS_SEARCHED]):
        labels = {row[c] for c in np.flatnonzero(is_amount[k + 1 : k + _ROWS_BELOW].any(axis=0))} - {""}
        # Numbers are labels only in a first row that has no label of its own.
        is_numbered = not most and row[int(np.argmax(top.filled_columns()))] == "" and is_amount[k].sum() > 1
        if len(labels) > most and (is_numbered or not is_amount[k].any()):
            best, most = int(np.searchsorted(table.rows, top.rows[k])), len(labels)
        if most and is_amount[k].sum() > 1 and not is_numbered:
            break
    return best


class _Grid:
    def __init__(self, body: Table, options: Options, asked: Collection[str]) -> None:
        self.body, self.options, self.asked = body, options, set(asked)
        spoken_for = named_keys(options)
        filled = [k for k, column in enumerate(body.columns) if column.filled.any()]
        self.side = [k for k in filled if not _holds_prices(body.columns[k])]
        # Numbers in the first column are codes, unless the names stand further on, past the prices.
        if filled and (
            not self.side or self.side[0] in filled[:2] or contents.is_counter(body.columns[filled[0]])
        ):
            self.side = sorted({filled[0], *self.side})
        self.candidates = [
            k
            for k in filled
            if k not in self.side
            and (header := body.columns[k].header)
            and (key := names.key(header)) not in spoken_for
            and (key in asked or not _is_margin(header) or (options.problem == "assignment" and key == "max"))
        ]
        self.matches = {k: judge(body.columns[k]) for k in filled if k not in self.candidates}
        self.kinds = {match.kind for match in self.matches.values() if match}

    def blocks(self, positions: list[int]) -> list[Block]:
        return [Block(self.body.columns[k].header, {PRICE: k}) for k in positions]

    def _named(self, *kinds: str, at_most: int = vocabulary.USUAL) -> bool:
        return any(m and m.kind in kinds and m.rank <= at_most for m in self.matches.values())

    def is_plausible(self) -> bool:
        """Whether the sheet has nothing by which it could be read with one row a bid."""
        if len(self.candidates) < 2 or any(self.options.headers.get(role) for role in MONEY_ROLES[:3]):
            return False
        values = [k for k, m in self.matches.items() if m and m.kind in VALUE_KINDS and k not in self.side]
        labels = [self.body.columns[k].header for k in self.candidates]
        worded = sum(
            not (text.isalpha() and text.istitle()) and bool(wording.as_amount(text)) for text in labels
        )
        if (
            values
            or worded > max(1, len(self.candidates) // 10)
            or (self._named("supplier") and self._named("product", "?item", "?agent", "?machine"))
        ):
            return False
        if self.options.problem == "assignment":
            return True
        has_fixed = "fixed_cost" in self.kinds or self.options.headers.get("fixed_cost")
        return not (has_fixed and (self._asks_across() or "weight" in self.kinds))

    def _asks_across(self) -> int:
        return sum(names.key(self.body.columns[k].header) in self.asked for k in self.candidates)

    def across(self) -> Across | None:
        """By the names that demands are given for, or else by the margins, or else by the corner."""
        labels = [text_of(cell) for k in self.side for cell in self.body.columns[k].compacted().cells[1:]]
        if self.options.problem == "assignment":
            agents_down = self._named("?agent", "?machine") or not self.asked.isdisjoint(names.keys(labels))
            return "supplier" if agents_down and not self._asks_across() else "product"
        below = {term_kind(label) for label in labels[:10] + labels[-20:]}
        if not self.asked.isdisjoint(names.keys(labels)) or "demand" in self.kinds:
            return "supplier"
        if "demand" in below:
            return "product"
        is_supplier = self._named("supplier")
        if self._asks_across():
            # Otherwise the columns may be resources, beside a cost under a name that is not known.
            is_sure = is_supplier or self.kinds & set(_FEES) or self._asks_across() == len(self.candidates)
            return "product" if is_sure and self.options.capacity is None else None
        if below & set(_FEES) or (self.kinds & set(QUANTITY_KINDS) and not is_supplier):
            return "supplier"
        if below & set(QUANTITY_KINDS):
            return "product"
        if self.options.capacity is None and self._named("product", "?item"):
            return "supplier"
        if not self.body.columns[self.side[0]].header:
            raise self._which_way()
        return None

    def _which_way(self) -> FileError:
        cause = "this is a grid, but nothing says what its rows and columns are"
        error = asking(self.body.error(cause), GRID_CHOICES)
        return showing(error, lambda: preview(self.body, dict.fromkeys(self.candidates, "unit_price")))

    def suppliers(self) -> list[int]:
        """The candidates whose numbers are of the size of the others'."""
        samples = np.abs([contents.sample(self.body.columns[k]) for k in self.candidates])
        logs = np.log(np.where(samples > 0, samples, np.nan)).tolist()
        middles = list(map(_median, zip(*logs, strict=True)))
        distances = np.abs([_median(np.subtract(column, middles)) for column in logs])
        # Of two columns, each is half their distance from the middle.
        if distances.max() * (2 if len(logs) == 2 else 1) > np.log(_MOST_RATIO):
            raise self._is_it_a_supplier(self.candidates[int(distances.argmax())])
        return self.candidates

    def _is_it_a_supplier(self, position: int) -> FileError:
        column = self.body.columns[position]
        choices = {f"{quote(column.header)} is a supplier": Setting("layout", "supplier_columns")}
        for other in [column, *(self.body.columns[k] for k in self.candidates if len(self.candidates) == 2)]:
            if not self.kinds & set(QUANTITY_KINDS):
                choices[f"{quote(other.header)} is the demand"] = Setting("columns", other.header, "demand")
            if len(self.candidates) == 2:
                choices[f"{quote(other.header)} is the one price"] = Setting(
                    "columns", other.header, "unit_price"
                )
        choices[f"{quote(column.header)} plays no part"] = Setting("ignore", column.header)
        cause = "this looks like a grid with one column a supplier, but these numbers are far from the others"
        roles = dict.fromkeys(self.candidates, "unit_price") | {position: "?"}
        return showing(
            asking(self.body.error(cause, None, column), choices), lambda: preview(self.body, roles)
        )


def _median(values: Iterable[float]) -> float:
    return statistics.median([value for value in values if value == value] or [0])


def _holds_prices(column: Column) -> bool:
    """A supplier who declines every line, or writes "call" on some, is still a supplier."""
    cells = contents.first_cells(column)
    amounts = sum(numbers.is_error(cell) or numbers.split(text_of(cell), True) is not None for cell in cells)
    return 2 * amounts >= len(cells) and not (
        contents.is_counter(column) and wording.has_known_word(column.header)
    )


def _is_margin(header: str) -> bool:
    """Such as "Quantity", "Lead time" or "Lowest", but not "Supplier 1" or "Best Tools"."""
    if re.fullmatch(r"\D+[\s_#-]*\d+|.+[\s_][A-Z]", header) and not term_kind(header):
        return wording.is_reference(header)
    return (
        bool(vocabulary.match(header) or term_kind(header))
        or wording.is_known(header)
        or wording.is_reference(header)
    )
