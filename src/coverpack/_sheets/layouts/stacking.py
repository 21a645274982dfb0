"""Rearrange a wide table to one row a bid. Each cell remembers where it stood, for messages."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from coverpack._files import names
from coverpack._files.errors import option, quote, some
from coverpack._files.options import Log, Options
from coverpack._model.arguments import Bools
from coverpack._model.words import counted
from coverpack._sheets import rows
from coverpack._sheets.columns import contents, vocabulary, wording
from coverpack._sheets.columns.computed import Chosen
from coverpack._sheets.columns.headers import judge
from coverpack._sheets.layouts.wide import (
    QUANTITY_KINDS,
    Block,
    Wide,
    label_of,
    line_names,
    named_keys,
    row_kinds,
)
from coverpack._tables import numbers, units
from coverpack._tables.table import Cell, Column, Origins, Table, column_of, text_of

# What a column or row in the margin can be, by whose it is. The rest, such as a lowest price, gets no role.
_MARGINS = {
    "product": dict.fromkeys(QUANTITY_KINDS, "demand") | {"unit": "unit", "currency": "currency"},
    "supplier": {
        "?delivery": "delivery_fee",
        "?capacity": "supplier_capacity",
        "capacity": "supplier_capacity",
    },
}


def stacked(wide: Wide, options: Options, asked: Collection[str], log: Log) -> Chosen:
    """The bids, with the roles that the layout settles."""
    kinds = np.array(row_kinds(wide, asked, named_keys(options)))
    for kind, what in (("total", "totals"), ("heading", "headings or notes")):
        rows.note_skipped(wide.body, kinds == kind, what, log)
    if not (kinds == "line").any():
        raise wide.body.error("there are no bids under the header")
    lines = wide.body.take(kinds == "line")
    rows.warn_of_hidden(lines, log)
    label = line_names(lines, list(wide.shared), wide.down, options.headers.get(wide.down), asked)
    _warn_of_last_line(wide, kinds == "line", text_of(label[len(lines) - 1]), log)
    stack = _Stack(wide, lines, log)
    stack.add_blocks()
    stack.add_sides(label)
    for row in np.flatnonzero(kinds == "margin").tolist():
        stack.add_margin(row)
    return stack.finished(is_matrix=options.problem == "assignment")


def _warn_of_last_line(wide: Wide, is_line: Bools, name: str, log: Log) -> None:
    """If it alone has no quantity, it may be a fee under a name that is not known."""
    for column in wide.quantities[:1]:
        if np.flatnonzero(~column.filled[is_line]).tolist() == [is_line.sum() - 1]:
            fee = option("columns", name, "delivery_fee")
            log.warnings.append(
                f"{wide.body.file}: {quote(name)} has no quantity; if it is a fee, give {fee}"
            )


class _Stack:
    """Builds columns with an entry for each line and block, line by line."""

    def __init__(self, wide: Wide, lines: Table, log: Log) -> None:
        self.wide, self.lines, self.log = wide, lines, log
        self.line, self.block = np.divmod(np.arange(len(lines) * len(wide.blocks)), len(wide.blocks))
        self.labels = np.array([block.name for block in wide.blocks], object)
        self.columns: list[Column] = []
        self.positions: dict[str, int] = {}
        self.margins: dict[int, str] = {}
        """Whose each column from a margin is: the supplier's or the product's."""

    def _add(self, column: Column, role: str | None = None, owner: str | None = None) -> None:
        if role:
            self.positions[role] = len(self.columns)
        if owner:
            self.margins[len(self.columns)] = owner
        self.columns.append(replace(column, letter=""))

    def add_blocks(self) -> None:
        wide = self.wide
        self._add(self._of_blocks(wide.across, list(self.labels), wide.above.rows[-1]), wide.across)
        for k, header in enumerate(dict.fromkeys(h for block in wide.blocks for h in block.fields)):
            cells = [self._field(block, header) for block in wide.blocks]
            places = self.labels if len(wide.blocks[0].fields) == 1 else self.labels + f": {header}"
            column = column_of(header, [cell for part in cells for cell in part.cells])
            starts = np.cumsum([0, *(len(part.cells) for part in cells)])
            entries = np.column_stack([part.codes for part in cells]) + starts[:-1]
            origins = Origins(self.lines.rows[self.line], places[self.block])
            self._add(replace(column.take(entries.ravel()), origins=origins), None if k else "price")
        self._add_currencies(list(self.labels), wide.above.rows[-1], r"[(\[].*|[€$£].*| [A-Z]{3}$")

    def _field(self, block: Block, header: str) -> Column:
        if header not in block.fields:
            return column_of(header, [""] * len(self.lines))
        column = self.lines.columns[block.fields[header]]
        return self._with_lump_sums(block, column) if block.fields[header] == block.price else column

    def _with_lump_sums(self, block: Block, price: Column) -> Column:
        """Where only the total is filled in, it is the price of a quantity of 1, and otherwise a fault."""
        totals = [self.lines.columns[k] for header, k in block.fields.items() if wording.is_total(header)]
        if not totals or price.filled.all():
            return price
        quantities = [c for c in self.lines.columns if c.header in {q.header for q in self.wide.quantities}]
        cells = [price[row] for row in range(len(self.lines))]
        for row in np.flatnonzero(~price.filled & totals[0].test(_is_positive)).tolist():
            is_one = any(re.fullmatch(r"1([.,]0*)?", text_of(column[row])) for column in quantities)
            cells[row] = totals[0][row] if is_one else "NaN"
        return column_of(price.header, cells)

    def _of_blocks(self, header: str, cells: Sequence[Cell], row: int) -> Column:
        origins = Origins(np.full(len(self.block), row), self.labels[self.block])
        return replace(column_of(header, cells).take(self.block), origins=origins)

    def _add_currencies(self, captions: list[str], row: int, where: str) -> None:
        """What stands over a block says what its prices are in."""
        found = [units.unit_of(match[0] if (match := re.search(where, text)) else "") for text in captions]
        for name, unit in zip(self.labels, found, strict=True):
            if unit.scale:
                cause = (
                    f"the prices of {quote(name)} are marked {quote(unit.scale)}, but must be for one unit"
                )
                raise self.lines.error(cause)
        for role, signs in (("currency", [u.currency for u in found]), ("unit", [u.measure for u in found])):
            if any(signs):
                self._add(self._of_blocks(role, signs, row), role)

    def add_sides(self, label: Column) -> None:
        wide = self.wide
        if wide.quantities and not any(
            vocabulary.kind_of(c.header) == "min_qty" for c in wide.shared.values()
        ):
            label = _told_apart(label, self.lines)
        self._add(replace(label, header=label.header or wide.down).take(self.line), wide.down)
        for column in (self.lines.columns[k] for k in wide.shared):
            if column.header != label.header:
                named = replace(column, header=column.header or f"column {column.letter}")
                self._add(named.take(self.line), owner=wide.down)

    def add_margin(self, row: int) -> None:
        body = self.wide.body
        cells = [
            next((cell for k in block.fields.values() if (cell := body.columns[k][row]) != ""), "")
            for block in self.wide.blocks
        ]
        label = label_of(row, self.wide.shared.values())
        if not (label or any(map(numbers.is_number, cells))):
            self._add_currencies(list(map(text_of, cells)), body.rows[row], ".*")
        else:
            column = self._of_blocks(label or f"row {body.rows[row]}", cells, body.rows[row])
            self._add(column, owner=self.wide.across)

    def finished(self, is_matrix: bool) -> Chosen:
        price = self.columns[self.positions["price"]]
        declined = price.test(rows.declines)
        if declined.any():
            word = quote(text_of(price[int(declined.argmax())]))
            self.log.notes.append(
                f"Left out, as no bid: {counted(int(declined.sum()), 'cell')} such as {word}."
            )
        kept = self._with_unbid_lines(price.filled & ~declined)
        table = replace(self.lines, columns=self.columns, rows=self.lines.rows[self.line], lengths=None)
        if skipped := [quote(block.name) for block in self.wide.references]:
            self.log.notes.append(f"Left out, as no bidder: {some(skipped)}.")
            self.log.ignored += skipped
        positions = self.positions | {"fixed_cost" if is_matrix else "unit_price": self.positions["price"]}
        del positions["price"]
        barred = frozenset() if is_matrix else self._settle_margins(positions)
        return Chosen(table.take(kept), positions, barred=barred, margins=frozenset(self.margins))

    def _with_unbid_lines(self, is_bid: Bools) -> Bools:
        """A product that nobody bid on keeps one row, so that its demand is not lost."""
        product = self.columns[self.positions["product"]]
        unbid = ~np.isin(product.codes, product.codes[is_bid])
        kept = is_bid.copy()
        kept[np.flatnonzero(unbid)[np.unique(product.codes[unbid], return_index=True)[1]]] = True
        price = self.columns[self.positions["price"]]
        codes = np.where(is_bid, price.codes, len(price.cells))
        self.columns[self.positions["price"]] = replace(price, cells=[*price.cells, "no bid"], codes=codes)
        return kept

    def _settle_margins(self, positions: dict[str, int]) -> frozenset[int]:
        """Gives the roles that only a margin has. Returns the columns that must get none."""
        fitting: dict[str, list[tuple[int, int]]] = {}
        barred = set()
        for k, owner in self.margins.items():
            match = judge(self.columns[k])
            if match and (role := _MARGINS.get(owner, {}).get(match.kind)):
                fitting.setdefault(role, []).append((match.rank + 100 * (match.kind != role), k))
            elif owner == "product":
                is_break = match and match.kind == "min_qty" and match.rank <= vocabulary.USUAL
                if not (is_break and _breaks_repeat(self.columns, positions)):
                    barred.add(k)
        for role, ranked in fitting.items():
            ranked.sort()
            if role not in positions and (len(ranked) == 1 or ranked[0][0] < ranked[1][0]):
                positions[role] = ranked[0][1]
                barred |= {k for _, k in ranked[1:]}
        return frozenset(barred)


def _breaks_repeat(columns: list[Column], positions: dict[str, int]) -> bool:
    """Whether some product has several lines, as for price breaks."""
    pairs = np.column_stack([contents.keys_of(columns[positions[role]]) for role in ("supplier", "product")])
    return len(np.unique(pairs, axis=0)) < len(pairs)


def _is_positive(cell: Cell) -> bool:
    return numbers.is_amount(cell) and re.search("[1-9]", text_of(cell)) is not None


def _told_apart(label: Column, lines: Table) -> Column:
    """Lines with a quantity each are different lines, even under one name."""
    if not contents.repeats(label):
        return label
    texts = [text_of(label[row]) for row in range(len(lines))]
    counts = Counter(map(names.key, texts))
    numbered = zip(texts, lines.rows.tolist(), strict=True)
    return column_of(
        label.header, [f"{t} (row {n})" if t and counts[names.key(t)] > 1 else t for t, n in numbered]
    )
