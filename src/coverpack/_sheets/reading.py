"""From a file or a data frame to a problem, step by step."""

from typing import Any

from coverpack._files.errors import option, quote
from coverpack._files.options import Log, Options
from coverpack._files.source import Source
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._sheets import finding, rows
from coverpack._sheets.assemble import Assembler
from coverpack._sheets.bids import read_bids
from coverpack._sheets.columns import report
from coverpack._sheets.columns.computed import Chosen
from coverpack._sheets.columns.headers import header_meaning, header_row
from coverpack._sheets.columns.roles import match_roles
from coverpack._tables.book import Book
from coverpack._tables.expression import find_column
from coverpack._tables.header import Meaning, under_header
from coverpack._tables.table import Table


def read_sheet(source: Source | Any, options: Options, log: Log) -> tuple[Selection | Assignment, str]:
    """The problem, and the format that held it."""
    meaning = header_meaning(options)
    book = Book(source, meaning, options.encoding, log)
    table, sides = finding.split_off_lists(finding.bid_table(book, meaning, options))
    above, body = _split_at_header(table, meaning)

    # The roles depend on what is listed elsewhere, but the notes on the bids read best first.
    later = Log(paths=log.paths, warnings=log.warnings, ignored=log.ignored)
    listings = finding.listed_amounts(book, table, sides, meaning, options, later)
    own = {
        role: header
        for role, header in options.headers.items()
        if role not in listings
        or not listings[role].computes(header)
        or find_column(body, header) is not None
    }
    reading = match_roles(
        Chosen(body).with_headers(own), options, {role: entry.labels for role, entry in listings.items()}, log
    )
    marks = None if isinstance(options.indivisible, bool) else options.indivisible
    report.describe_bids(reading.sheet, [*(options.where or ()), *(marks or ())], log)
    log.notes += later.notes

    rows.warn_of_data_above(reading.sheet, above, log)
    bids = read_bids(rows.data_rows(reading.sheet, above, log), options, reading.assignment, log)
    return Assembler(bids, reading, listings, options, log).problem(), book.format


def _split_at_header(table: Table, meaning: Meaning) -> tuple[Table, Table]:
    """The rows down to the header, and those under it."""
    position, known = header_row(table, meaning)
    counts = table.filled_counts()
    if not known or (known == 1 and counts[position] == 1):
        start = quote(table.first_text(int((counts > 0).argmax())))
        raise table.error(
            f"not a format that coverpack reads: it starts with {start}, and no row has headers such as "
            f"supplier and price; name other headers with {option('columns', 'HEADER', 'unit_price')}"
        )
    body = under_header(table, position, meaning)
    if not len(body):
        raise table.error("there are no bids under the header", position)
    return table.take(slice(position + 1)), body
