"""From a file or a data frame to a problem, step by step."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from coverpack._files import names
from coverpack._files.errors import FileError, option, showing
from coverpack._files.options import Log, Options
from coverpack._files.source import Source
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._sheets import finding, parts
from coverpack._sheets.assemble import Assembler
from coverpack._sheets.bids import read_bids, tidied
from coverpack._sheets.columns import report
from coverpack._sheets.columns.computed import Chosen
from coverpack._sheets.columns.headers import header_meaning
from coverpack._sheets.columns.preview import preview_of
from coverpack._sheets.columns.roles import Reading, match_roles
from coverpack._sheets.doubt import Doubt
from coverpack._sheets.layouts.arrange import arranged
from coverpack._sheets.listings import Listing
from coverpack._sheets.others import Others
from coverpack._sheets.rules.tender import Tender
from coverpack._sheets.sheet import Sheet
from coverpack._tables.book import Book
from coverpack._tables.expression import find_column
from coverpack._tables.table import Table, text_of


class Found(NamedTuple):
    problem: Selection | Assignment
    format: str
    doubt: Doubt | None


def read_sheet(source: Source | Any, options: Options, log: Log) -> Found:
    meaning = header_meaning(options)
    book = Book(source, meaning, options.encoding, log)
    split = [
        finding.split_off_others(t, meaning, options) for t in finding.bid_tables(book, meaning, options)
    ]
    tables = [table for table, _ in split]
    others = Others(book, tables, [other for _, rest in split for other in rest], meaning, options, log)

    # The layout and the roles depend on what is listed elsewhere, but the notes on the bids read best first.
    later = replace(log, notes=[])
    listings, tender = finding.listed_amounts(others, later), Tender.found_in(others, later)
    listed = {role: entry.labels for role, entry in listings.items()}
    totals = [name for role in ("demand", "capacity") for name in listed.get(role) or ()]

    def read_part(table: Table) -> tuple[Reading, Table | None]:
        given, above = arranged(table, meaning, options, set(names.keys(totals)), log)
        given = _with_choices(given, options, listings)
        if len(tables) > 1:
            given = parts.with_sheet_name(given, options.headers)
        return match_roles(given, options, listed, log), above

    if len(tables) == 1:
        reading, above = read_part(tables[0])
        is_matrix = above is None and reading.assignment
    else:
        reading, above, is_matrix = parts.joined(list(map(read_part, tables)), book.file, log), None, False
    _describe(reading.sheet, listings, tender, log)
    log.notes += later.notes
    if is_matrix and "capacity" not in reading.sheet:
        listings = _one_each(reading.sheet, listings, options, log)

    try:
        sheet = reading.sheet if above is None else tidied(reading.sheet, above, log)
        bids = read_bids(sheet, options, reading.assignment, _asked(reading, listings), log)
        problem = Assembler(bids, reading, listings, tender, log).problem()
    except FileError as error:
        raise showing(error, lambda: preview_of(reading.sheet)) from None
    others.report_unused(log)
    is_in_doubt = reading.capacity_in_doubt and "supplier_capacity" not in listings
    return Found(problem, book.format, Doubt.about(bids) if is_in_doubt else None)


def _describe(sheet: Sheet, listings: dict[str, Listing], tender: Tender, log: Log) -> None:
    options = tender.others.options
    marks = None if isinstance(options.indivisible, bool) else options.indivisible
    uses = {header: "in rules" for rule in tender.rules for header in rule.headers}
    uses |= dict.fromkeys([*(options.where or ()), *(marks or ())], "to pick rows")
    report.describe_bids(sheet, uses, options.ignore or (), log)
    # One table may give several amounts.
    tables: dict[tuple[str, ...], Sheet] = {}
    for own in filter(None, (listing.sheet for listing in listings.values())):
        key = (own.table.file, *(column.header for column in own.table.columns))
        tables[key] = replace(own, positions=tables.get(key, own).positions | own.positions)
    for merged in tables.values():
        report.describe_listing(merged, uses, log)


def _one_each(matrix: Sheet, listings: dict[str, Listing], options: Options, log: Log) -> dict[str, Listing]:
    """A bare matrix is the classical assignment: the shorter side is matched in full."""
    if "capacity" in listings:
        return listings
    log.notes.append("No capacity is given, so each column takes one item.")
    found = {"capacity": Listing("capacity", None, np.ones(1))}
    items, places = ([text_of(c) for c in matrix[role].compacted().cells[1:]] for role in matrix.name_roles)
    if (
        len(items) > len(places)
        and options.min_per_item is None
        and not {"demand", "weight"} & {*listings, *matrix.positions}
    ):
        log.warnings.append(
            f"{matrix.table.file}: only {len(places):,} of the {len(items):,} items can be assigned; "
            f"to assign all, give {option('capacity', 'AMOUNT')}"
        )
        found["demand"] = Listing("demand", places, np.ones(len(places)))
    return listings | found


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
