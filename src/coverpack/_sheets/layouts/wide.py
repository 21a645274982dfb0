"""A table with a block of columns for each supplier or product, and what each of its rows is."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from coverpack._files import names
from coverpack._files.options import Options
from coverpack._model.arguments import Bools
from coverpack._sheets import rows
from coverpack._sheets.columns import contents, vocabulary, wording
from coverpack._sheets.columns.computed import JOINT, Chosen
from coverpack._sheets.columns.headers import judge, loose_kind
from coverpack._tables import numbers
from coverpack._tables.expression import mentioned
from coverpack._tables.table import Cell, Column, Table, column_of, text_of

PRICE = "price"
QUANTITY_KINDS = ("demand", "?quantity", "?volume")
_OF_THE_SIDE = (*QUANTITY_KINDS, "product", "?item", "unit")
RowKind = Literal["line", "margin", "total", "heading"]


class Block(NamedTuple):
    name: str
    fields: dict[str, int]
    """The positions of its columns, by header. The first is the price."""

    @property
    def price(self) -> int:
        return next(iter(self.fields.values()))


@dataclass(frozen=True)
class Wide:
    body: Table
    """The rows under the header."""
    above: Table
    """The rows down to the header."""
    blocks: list[Block]
    across: Literal["supplier", "product"]
    """What a block stands for."""
    description: str
    references: tuple[Block, ...] = ()
    """Blocks that hold an estimate, or the like, and no bids."""

    @property
    def down(self) -> str:
        """What a row stands for."""
        return "supplier" if self.across == "product" else "product"

    @property
    def shared(self) -> dict[int, Column]:
        """The columns that hold for a whole row."""
        taken = {k for block in (*self.blocks, *self.references) for k in block.fields.values()}
        return {k: c for k, c in enumerate(self.body.columns) if k not in taken and c.filled.any()}

    @property
    def quantities(self) -> list[Column]:
        """The shared columns that could say how much of a row's product is wanted."""
        columns = self.shared.values() if self.down == "product" else ()
        return [column for column in columns if (match := judge(column)) and match.kind in QUANTITY_KINDS]


def term_kind(label: str) -> str | None:
    """The kind of a label that stands for a term, such as "Carriage", and not for a firm or a product."""
    if match := vocabulary.match(label):
        return match.kind if match.kind not in vocabulary.NAME_KINDS else None
    match = wording.as_amount(label)
    if match and label.isalpha() and not wording.is_known(label) and label.istitle():
        return match.kind if match.kind in QUANTITY_KINDS else None  # Reqd is a term, but Del is a name
    return match.kind if match and (match.basis == "words" or wording.is_known(label)) else None


def named_keys(options: Options) -> set[str]:
    """The headers that options give a role or another use, or say to ignore."""
    parts = [part for text in options.headers.values() for part in mentioned(text)]
    return {
        names.key(str(header)) for header in (*parts, *(options.where or ()), *(options.ignore or ()))
    } - {""}


def header_texts(table: Table, position: int) -> list[str]:
    """In a header of two rows, "Item" and "Quantity" may stand in the other."""
    others = [table.row(k) for k in (position - 1, position + 1) if 0 <= k < len(table)]
    others = [row for row in others if not any(map(numbers.is_amount, filter(None, row)))]

    def text(k: int, cell: Cell) -> str:
        known = (row[k] for row in others if loose_kind(text_of(row[k])) in _OF_THE_SIDE)
        return " ".join(text_of(next(known, "") if cell == "" else cell).split())

    return [text(k, cell) for k, cell in enumerate(table.row(position))]


def label_of(row: int, shared: Collection[Column]) -> str:
    """The text at the side of a row."""
    texts = [text_of(column[row]) for column in shared if not numbers.is_amount(column[row])]
    return next(filter(None, texts), "")


def row_kinds(wide: Wide, asked: Collection[str], named: Collection[str]) -> list[RowKind]:
    """`asked` has the keys of the names that amounts are given for elsewhere, which are lines for certain.

    `named` has those of the headers that options mention.
    """
    body, shared = wide.body, list(wide.shared.values())
    in_blocks = [body.columns[k] for block in wide.blocks for k in block.fields.values()]
    is_filled = np.any([column.filled for column in in_blocks], axis=0)
    has_numbers = np.any([column.test(numbers.is_number) for column in in_blocks], axis=0)
    has_words = np.any([column.test(_is_text) for column in in_blocks], axis=0)
    quantities = [column.test(numbers.is_number) for column in wide.quantities]
    is_wanted = np.any([np.zeros(len(body), bool), *quantities], axis=0)
    headers = {names.key(column.header) for column in body.columns} - {""}
    is_after = _past_the_end(body, is_wanted)
    last = np.flatnonzero(has_numbers).max(initial=0)

    def kind(row: int) -> RowKind:
        label = label_of(row, shared)
        if names.key(label) in asked:
            return "line"
        if is_wanted[row]:
            is_blank = sum(column[row] != "" for column in shared) == 1
            return "total" if rows.says_total(label) or (is_blank and row == last) else "line"
        if (
            not is_filled[row]
            or (is_after[row] and not (term_kind(label) or names.key(label) in named))
            or (not has_numbers[row] and names.key(label) in headers)
        ):
            return "heading"
        if names.key(label) in named or (term_kind(label) and not rows.says_total(label)):
            return "margin"
        if rows.has_total_word(label, anywhere=bool(quantities)) or wording.is_reference(label):
            return "total" if has_numbers[row] else "heading"
        if (has_words[row] and not has_numbers[row]) or wording.is_known(label):
            return "margin"
        return "total" if row == last and not any(column[row] != "" for column in shared) else "line"

    return list(map(kind, range(len(body))))


def _past_the_end(body: Table, is_wanted: Bools) -> Bools:
    """The rows after the last quantity and a gap, which hold notes and workings."""
    below = np.arange(len(body)) > np.flatnonzero(is_wanted).max(initial=len(body) * (not is_wanted.any()))
    return np.cumsum(below & (np.diff(body.rows, prepend=0) > 1)) > 0


def _is_text(cell: object) -> bool:
    """Words other than "no bid" and its like."""
    return isinstance(cell, str) and numbers.word_value(cell) is None and not numbers.is_error(cell)


def line_names(
    lines: Table, shared: list[int], role: str, chosen: str | None, asked: Collection[str]
) -> Column:
    """The name of each line: the user's column, or the fewest columns of names that tell the lines apart."""
    if chosen:
        given = Chosen(lines).with_headers({role: chosen})
        return given.table.columns[given.positions[role]]
    columns = [lines.columns[k] for k in shared if _names_things(lines.columns[k])]
    if not columns:
        return column_of(role, [f"row {number}" for number in lines.rows])

    def merit(column: Column) -> tuple[bool, bool, bool, bool, int]:
        keys = names.keys([text_of(cell) for cell in column.compacted().cells[1:]])
        match = judge(column)
        is_name = not column.header or (match is not None and match.kind in vocabulary.NAME_KINDS)
        is_wordy = sum(re.search(r"[^\W\d]{3}", key) is not None for key in keys) * 2 > len(keys)
        return not set(asked).isdisjoint(keys), bool(column.filled.all()), is_wordy, is_name, len(keys)

    best = max(columns, key=merit)
    if merit(best)[0]:
        return best
    parts = [best]
    for column in columns:
        if column is not best and _count_different([*parts, column]) > _count_different(parts):
            parts.append(column)
    parts.sort(key=columns.index)
    texts = [JOINT.join(filter(None, (text_of(part[row]) for part in parts))) for row in range(len(lines))]
    return column_of(" + ".join(part.header for part in parts), [" ".join(text.split()) for text in texts])


def _names_things(column: Column) -> bool:
    match = judge(column)
    if match or not column.filled.any():
        return match is not None and match.kind in vocabulary.NAME_KINDS
    return not contents.has_numbers(column) or contents.is_counter(column) or not column.header


def _count_different(columns: list[Column]) -> int:
    return len(np.unique(np.column_stack([contents.keys_of(column) for column in columns]), axis=0))
