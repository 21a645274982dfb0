"""Tell a table's layout, and bring it to one row a bid."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from coverpack._files import names
from coverpack._files.errors import FileError, asking, option, quote, showing
from coverpack._files.options import Log, Options
from coverpack._sheets import rows
from coverpack._sheets.columns.computed import Chosen
from coverpack._sheets.columns.contents import has_numbers, is_numeric
from coverpack._sheets.columns.headers import VALUE_KINDS, header_row
from coverpack._sheets.columns.preview import preview
from coverpack._sheets.columns.questions import choices_for, grid_choices
from coverpack._sheets.layouts.blocks import find_blocks
from coverpack._sheets.layouts.grid import ACROSS, find_grid
from coverpack._sheets.layouts.stacking import stacked
from coverpack._sheets.layouts.wide import Wide
from coverpack._sheets.sheet import MONEY_ROLES
from coverpack._tables.expression import mentioned
from coverpack._tables.header import Meaning, under_header
from coverpack._tables.table import Table, text_of

_TOP = 120
"""How many rows show whether a table holds bids."""


class Arranged(NamedTuple):
    given: Chosen
    above: Table | None
    """The rows down to the header, if the table had one row a bid already."""


def arranged(table: Table, meaning: Meaning, options: Options, asked: Collection[str], log: Log) -> Arranged:
    """`asked` has the keys of the names for which an option or another table gives amounts."""
    if wide := _find_wide(table, options, asked):
        log.notes.append(f"Layout: {wide.description}.")
        title = wide.above.take(slice(-1))
        if len(wide.blocks[0].fields) == 1:
            rows.note_skipped(title, title.filled_counts() > 0, "above the header", log)
        return Arranged(stacked(wide, options, asked, log), None)
    if options.layout not in (None, "bid_rows"):
        wanted = "a header of prices that repeats" if options.layout == "blocks" else "labels above numbers"
        raise table.error(f"{option('layout', options.layout)} does not fit: no row has {wanted}")
    position, known = header_row(table, meaning)
    if not known or (known == 1 and table.filled_counts()[position] == 1):
        raise _no_header(table, meaning)
    body = under_header(table, position, meaning)
    if not len(body):
        raise table.error("there are no bids under the header", position)
    log.notes.append("Layout: one row a bid.")
    return Arranged(Chosen(body), table.take(slice(position + 1)))


def _find_wide(table: Table, options: Options, asked: Collection[str]) -> Wide | None:
    if options.layout:
        if options.layout in ACROSS:
            return find_grid(table, options, asked)
        return find_blocks(table) if options.layout == "blocks" else None
    blocks = find_blocks(table)
    if blocks and not _names_one_block(blocks, options):
        return blocks
    return find_grid(table, options, asked)


def _names_one_block(wide: Wide, options: Options) -> bool:
    """Whether the user has picked a price column by a header that only the sheet as it stands has."""
    fields = {names.key(header) for block in wide.blocks for header in block.fields}
    texts = [options.headers.get(role) for role in MONEY_ROLES[:3]]
    return any(text and fields.isdisjoint(map(names.key, mentioned(text))) for text in texts)


def has_values(table: Table, meaning: Meaning, options: Options) -> bool:
    """Whether a table has a header with a price or a value, or one that the user gave such a role."""
    position, known = header_row(table, meaning)
    headed = [
        column for column in table.take(slice(position, None)).columns if len(table) and column[0] != ""
    ]
    kinds = {meaning(text_of(column[0])) for column in headed if has_numbers(column.take(slice(1, None)))}
    texts = [text for role, text in options.headers.items() if text and role in MONEY_ROLES]
    chosen = {meaning(header) for text in texts for header in mentioned(text)} - {None}
    return known > 1 and bool(kinds & (chosen or {*MONEY_ROLES, *VALUE_KINDS}))


def is_wide(table: Table, options: Options) -> bool:
    """A grid that needs a question counts too, unless it is one row of amounts."""
    try:
        return _find_wide(table.take(slice(_TOP)), options, ()) is not None
    except FileError:
        return bool((table.filled_counts() > 2).sum() > 2)


def _no_header(table: Table, meaning: Meaning) -> FileError:
    counts = table.filled_counts()
    start = quote(table.first_text(int((counts > 0).argmax())))
    error = table.error(
        f"not a format that coverpack reads: it starts with {start}, and no row has headers such as "
        "supplier and price"
    )
    body = under_header(replace(table, lengths=None), int(counts[:_TOP].argmax()), meaning)
    if numeric := [column for column in body.columns if column.header and is_numeric(column)]:
        choices = choices_for("unit_price", body, numeric)
        return showing(asking(error, choices | grid_choices(numeric)), lambda: preview(body, {}))
    return error
