"""Bid sheets, packing lists and assignment sheets: one row a bid."""

from typing import Any

from coverpack._assignment import Assignment
from coverpack._files.errors import FileError, option, quote, some
from coverpack._files.options import Log, Options
from coverpack._files.sheets import listings, report, rows
from coverpack._files.sheets.assemble import Assembler
from coverpack._files.sheets.bids import read_bids
from coverpack._files.sheets.candidates import header_meaning
from coverpack._files.sheets.listings import Listing
from coverpack._files.sheets.roles import match_roles
from coverpack._files.sheets.sheet import MONEY_ROLES
from coverpack._files.source import Source
from coverpack._files.tables.book import Book
from coverpack._files.tables.header import Meaning, find_header, under_header
from coverpack._files.tables.table import Table, text_of
from coverpack._selection import Selection


def read_sheet(source: Source | Any, options: Options, log: Log) -> tuple[Selection | Assignment, str]:
    """The problem in a file or a data frame, and the format."""
    meaning = header_meaning(options)
    book = Book(source, meaning, options.encoding, log)
    table = book.table(options.sheet) if options.sheet else _bid_table(book, meaning, options)
    position, known = find_header(table, meaning)
    if not known or (known == 1 and table.filled_counts()[position] == 1):
        raise _no_header(table)
    body = under_header(table, position, meaning)
    if not len(body):
        raise table.error("there are no bids under the header", position)

    side = Log(paths=log.paths, warnings=log.warnings)
    given = _listings(book, table, meaning, options, side)
    reading = match_roles(body, options, {role: entry.labels for role, entry in given.items()}, log)
    marked = options.indivisible if not isinstance(options.indivisible, bool) else None
    report.describe_bids(reading.sheet, [*(options.where or ()), *(marked or ())], log)
    log.notes += side.notes
    above = table.take(slice(position + 1))
    rows.warn_of_data_above(reading.sheet, above, log)
    bids = read_bids(rows.data_rows(reading.sheet, above, log), options, reading.assignment, log)
    return Assembler(bids, reading, given, options, log).problem(), book.format


def _bid_table(book: Book, meaning: Meaning, options: Options) -> Table:
    taken = {book.find(name) for role in listings.OWNERS if isinstance(name := getattr(options, role), str)}
    tables = [book.table(name) for name in book.visible if name not in taken]
    tables = [table for table in tables if table.filled_counts().any()]
    if not tables:
        hidden = f", but for the hidden {some(map(quote, book.hidden))}" * bool(book.hidden)
        raise FileError(f"the file is empty{hidden}", book.file)
    if len(tables) == 1:
        return tables[0]
    fitting = [table for table in tables if _has_values(table, meaning, options)]
    # A list of fixed costs has values too, but is the last resort.
    fitting = [table for table in fitting if not listings.lists("fixed_cost", table)] or fitting
    if len(fitting) != 1:
        sheets = some(quote(table.sheet) for table in fitting or tables)
        cause = (
            f"several sheets could hold the bids: {sheets}"
            if fitting
            else f"no price column is known in {sheets}"
        )
        raise FileError(f"{cause}; choose with {option('sheet', 'NAME')}", book.file)
    return fitting[0]


def _has_values(table: Table, meaning: Meaning, options: Options) -> bool:
    position, known = find_header(table, meaning)
    kinds = {meaning(text_of(cell)) for cell in table.row(position) if cell != ""}
    chosen = {meaning(header) for role, header in options.headers.items() if header and role in MONEY_ROLES}
    wanted = chosen or {*MONEY_ROLES, "?cost", "?profit", "?value"}
    return known > 1 and bool(kinds & wanted) and not listings.lists("demand", table)


def _listings(book: Book, bids: Table, meaning: Meaning, options: Options, log: Log) -> dict[str, Listing]:
    """What the options give, and for the rest whichever other sheet plainly lists it."""
    others = [name for name in book.visible if name != bids.sheet]
    found = {}
    for role in listings.OWNERS:
        listing = listings.from_option(role, book, meaning, options, log)
        if listing is None or (listing.sheet is None and listing.labels is not None):
            fitting = [table for table in map(book.table, others) if listings.lists(role, table)]
            if len(fitting) > 1:
                sheets = some(quote(table.sheet) for table in fitting)
                raise FileError(
                    f"several sheets give a {role}: {sheets}; choose with {option(role, 'SHEET')}", book.file
                )
            if fitting:
                listing = listings.from_table(role, fitting[0], meaning, options, log).overridden(listing)
        if listing is not None:
            found[role] = listing
    used = {bids.sheet} | {listing.sheet.table.sheet for listing in found.values() if listing.sheet}
    if ignored := [
        quote(name) + " (hidden)" * (name in book.hidden) for name in book.sheets if name not in used
    ]:
        log.notes.append(f"Sheets ignored: {some(ignored)}.")
    return found


def _no_header(table: Table) -> FileError:
    first = next(cell for cell in table.row(int((table.filled_counts() > 0).argmax())) if cell != "")
    return table.error(
        f"not a format that coverpack reads: it starts with {quote(text_of(first))}, and no row has "
        f"headers such as supplier and price; name others with {option('columns', 'HEADER', 'unit_price')}"
    )
