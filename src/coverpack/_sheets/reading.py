"""From a file or a data frame to a problem, step by step."""

from dataclasses import replace
from typing import Any

import numpy as np

from coverpack._files import names
from coverpack._files.errors import FileError, showing
from coverpack._files.options import Log, Options
from coverpack._files.source import Source
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._sheets import finding
from coverpack._sheets.assemble import Assembler
from coverpack._sheets.bids import read_bids, tidied
from coverpack._sheets.columns import report
from coverpack._sheets.columns.computed import Chosen
from coverpack._sheets.columns.headers import header_meaning
from coverpack._sheets.columns.preview import preview
from coverpack._sheets.columns.roles import Reading, match_roles
from coverpack._sheets.layouts.arrange import arranged
from coverpack._sheets.listings import Listing
from coverpack._tables.book import Book
from coverpack._tables.expression import find_column


def read_sheet(source: Source | Any, options: Options, log: Log) -> tuple[Selection | Assignment, str]:
    """The problem, and the format that held it."""
    meaning = header_meaning(options)
    book = Book(source, meaning, options.encoding, log)
    table, others = finding.split_off_others(finding.bid_table(book, meaning, options), meaning, options)

    # The layout and the roles depend on what is listed elsewhere, but the notes on the bids read best first.
    later = replace(log, notes=[])
    listings = finding.listed_amounts(book, table, others, meaning, options, later)
    totals = [
        name for role in ("demand", "capacity") if role in listings for name in listings[role].labels or ()
    ]
    given, above = arranged(table, meaning, options, set(names.keys(totals)), log)
    listed = {role: entry.labels for role, entry in listings.items()}
    reading = match_roles(_with_choices(given, options, listings), options, listed, log)
    sheet = reading.sheet
    marks = None if isinstance(options.indivisible, bool) else options.indivisible
    report.describe_bids(sheet, [*(options.where or ()), *(marks or ())], options.ignore or (), log)
    log.notes += later.notes
    if above is None and reading.assignment and "capacity" not in sheet and "capacity" not in listings:
        log.notes.append("No capacity is given, so each column takes one item.")
        listings["capacity"] = Listing("capacity", None, np.ones(1))

    try:
        data = sheet if above is None else tidied(sheet, above, log)
        bids = read_bids(data, options, reading.assignment, _asked(reading, listings), log)
        return Assembler(bids, reading, listings, options, log).problem(), book.format
    except FileError as error:
        roles = {position: role for role, position in sheet.positions.items()}
        raise showing(error, lambda: preview(sheet.table, roles)) from None


def _with_choices(given: Chosen, options: Options, listings: dict[str, Listing]) -> Chosen:
    """A header that the user names may be one of a list of amounts instead, or have named a grid's lines."""
    table = given.table
    own = {
        role: text
        for role, text in options.headers.items()
        if role not in listings or not listings[role].computes(text) or find_column(table, text) is not None
    }
    ignored = [
        header
        for header in options.ignore or ()
        if not given.positions or find_column(table, header) is not None
    ]
    return given.ignoring(ignored).with_headers(own)


def _asked(reading: Reading, listings: dict[str, Listing]) -> list[str] | None:
    """The products that the lists ask for, if those without a demand can be left out."""
    if reading.assignment or reading.maximise or not ("demand" in listings or "demand" in reading.sheet):
        return None
    asked = []
    for listing in (listings[role] for role in ("demand", "capacity") if role in listings):
        if listing.labels is None:
            return None
        asked += [
            name for name, amount in zip(listing.labels, listing.amounts, strict=True) if amount == amount
        ]
    return asked
