"""Which table of a file holds the bids, and which others list demands, capacities or fixed costs."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from coverpack._files import names
from coverpack._files.errors import FileError, Setting, asking, quote, some
from coverpack._files.options import Log, Options
from coverpack._sheets import listings
from coverpack._sheets.columns import vocabulary
from coverpack._sheets.layouts.arrange import has_values, is_wide
from coverpack._sheets.layouts.sections import split_sections
from coverpack._sheets.listings import NAME_KINDS, OWNERS, Listing, lists
from coverpack._sheets.others import Others
from coverpack._sheets.sheet import SUPPLIER_TERMS
from coverpack._tables.book import Book
from coverpack._tables.header import Meaning
from coverpack._tables.numbers import is_number
from coverpack._tables.table import Table, text_of


def bid_tables(book: Book, meaning: Meaning, options: Options) -> list[Table]:
    tables = {table.sheet: table for table in map(book.table, options.sheet or ())}
    for table in tables.values():
        if not table.filled_counts().any():
            raise table.error("the sheet is empty")
    return [_declining(table, options) for table in tables.values() or [_only_fit(book, meaning, options)]]


def _declining(table: Table, options: Options) -> Table:
    """With the user's words for no bid in the usual spelling."""
    if not (keys := set(map(names.key, options.no_bid or ()))):
        return table
    columns = [
        replace(
            column, cells=["", *("no bid" if names.key(text_of(c)) in keys else c for c in column.cells[1:])]
        )
        for column in table.columns
    ]
    return replace(table, columns=columns)


def _only_fit(book: Book, meaning: Meaning, options: Options) -> Table:
    given = [options.demand, options.capacity, options.fixed_cost, options.limits, options.rebates]
    taken = {book.find(name) for name in (*given, "Rules", "Rebates") if isinstance(name, str)}
    tables = book.readable([name for name in book.visible if name not in taken] or book.visible)
    tables = [table for table in tables if table.filled_counts().any()]
    if len(tables) == 1 and not book.faults:
        return tables[0]
    fitting = [table for table in tables if holds_bids(table, meaning, options)]
    if book.faults and not fitting:
        raise next(iter(book.faults.values()))
    if not tables:
        hidden = f", but for the hidden {some(map(quote, book.hidden))}" * bool(book.hidden)
        raise FileError(f"the file is empty{hidden}", book.file)
    # A list of fixed costs has values too, but is the last resort.
    fitting = fitting or [t for t in tables if has_values(t, meaning, options) and not lists("demand", t)]
    # A grid is told only by its shape, which a sheet of workings may have too.
    fitting = [table for table in fitting if has_values(table, meaning, options)] or fitting
    if len(fitting) != 1:
        sheets = some(quote(table.sheet) for table in fitting or tables)
        cause = "several sheets could hold the bids:" if fitting else "no price column is known in"
        choices = {
            f"they are in {quote(t.sheet)}": [Setting("sheet", t.sheet)] for t in (fitting or tables)[:8]
        }
        wide = [table for table in fitting if is_wide(table, options)]
        if len(alike := max(wide, [table for table in fitting if table not in wide], key=len)) > 1:
            choices["they are spread over several"] = [Setting("sheet", table.sheet) for table in alike]
        raise asking(FileError(f"{cause} {sheets}", book.file), choices)
    return fitting[0]


def holds_bids(table: Table, meaning: Meaning, options: Options) -> bool:
    if has_values(table, meaning, options):
        return not (lists("demand", table) or lists("fixed_cost", table))
    return is_wide(table, options)


def split_off_others(table: Table, meaning: Meaning, options: Options) -> tuple[Table, list[Table]]:
    """The bids, and the tables that stand above, below or beside them."""
    if options.rows:
        first, last = options.row_range
        table = table.take((table.rows >= first) & (table.rows <= last))
        if not table.filled_counts().any():
            raise table.error(f"there is nothing in rows {options.rows}")
    table, others = split_sections(
        table, lambda section: holds_bids(replace(section, sheet=""), meaning, options)
    )
    table, sides = _split_off_lists(table)
    return table, others + sides


def _split_off_lists(table: Table) -> tuple[Table, list[Table]]:
    """Take out the lists that stand beside the bids, past a blank column, with names of their own."""
    runs = groupby(range(len(table.columns)), key=lambda position: table.columns[position].filled.any())
    blocks = [set(run) for filled, run in runs if filled]
    sides = []
    for block in blocks if 1 < len(blocks) < 10 else ():
        side, rest = _only(table, block), _only(table, set(range(len(table.columns))) - block)
        kinds = listings.kinds_in(rest)
        if any(
            lists(role, replace(side, sheet="")) and kinds & set(NAME_KINDS[OWNERS[role]]) for role in OWNERS
        ):
            table = replace(rest, lengths=table.lengths)
            sides.append(side)
    return table, sides


def _only(table: Table, positions: set[int]) -> Table:
    blank = np.zeros(len(table), np.int32)
    columns = [
        column if k in positions else replace(column, codes=blank) for k, column in enumerate(table.columns)
    ]
    return replace(table, columns=columns, lengths=None)


def listed_amounts(others: Others, log: Log) -> dict[str, Listing]:
    """What the options give, and for the rest whichever other table plainly lists it."""
    found = {}
    for role in OWNERS:
        listing = listings.from_option(role, others, log)
        if listing is None or (listing.sheet is None and listing.labels is not None):
            if table := _list_of(role, others):
                replaced = (listing and listing.labels) or ()
                whole = listings.from_table(role, table, others.meaning, others.options, log, replaced)
                listing = whole.overridden(listing)
            elif listing is None:
                _raise_if_needed(others.book, role)
        if listing is not None:
            found[role] = listing
    return found


def _list_of(role: str, others: Others) -> Table | None:
    fitting = [table for table in others.tables() if lists(role, table)]
    if role in SUPPLIER_TERMS:
        is_waived = others.options.headers.get(role) == "" or others.options.problem == "assignment"
        fitting = [table for table in fitting if not is_waived and _shares_names(table, others.bids)]
    if len(fitting) > 1:
        sheets = some(quote(table.sheet) for table in fitting)
        choices = {
            f"it is in {quote(t.sheet)}": Setting(role, t.sheet) for t in fitting if others.book.find(t.sheet)
        }
        error = FileError(f"several tables give a {role}: {sheets}", others.book.file)
        raise asking(error, {} if role in SUPPLIER_TERMS else choices)
    return others.use(fitting[0]) if fitting else None


def _shares_names(table: Table, bids: list[Table]) -> bool:
    """Whether a list is about the suppliers, and not, say, about lorries with a name and a capacity."""

    def words(table: Table) -> set[str]:
        return {cell for column in table.columns for cell in column.cells[1:] if isinstance(cell, str)}

    own = {names.key(word) for word in words(table) if not (vocabulary.match(word) or is_number(word))}
    return not own.isdisjoint(names.keys([word for part in bids for word in (part.sheet, *words(part))]))


def _raise_if_needed(book: Book, role: str) -> None:
    """A broken sheet is in use if it is called after what it would give."""
    for name, fault in book.faults.items():
        if vocabulary.kind_of(name) in (role, f"?{role}"):
            raise fault
