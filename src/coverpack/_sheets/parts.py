"""Bids that are spread over several sheets: one a bidder, one a lot, or a tabulation that goes on."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from coverpack._files import names
from coverpack._files.errors import quote, some
from coverpack._files.options import Log
from coverpack._sheets.bids import tidied
from coverpack._sheets.columns.computed import Chosen
from coverpack._sheets.columns.headers import judge
from coverpack._sheets.columns.roles import Reading
from coverpack._sheets.columns.vocabulary import NAME_KINDS, USUAL
from coverpack._sheets.sheet import Sheet
from coverpack._tables.table import Column, Origins, Table, column_of

_HEADER = "sheet name"


def with_sheet_name(given: Chosen, chosen: Collection[str]) -> Chosen:
    """Where no column names the supplier, or else the product, the sheet's name does."""
    table = given.table
    matches = [match for column in table.columns if (match := judge(column)) and match.kind in NAME_KINDS]
    named = {*given.positions, *chosen}
    named |= {"supplier" for match in matches if match.kind == "supplier" and match.rank <= USUAL}
    named |= {"product" for match in matches if match.kind != "supplier"}
    if (role := next((role for role in ("supplier", "product") if role not in named), None)) is None:
        return given
    column = column_of(_HEADER, [table.sheet] * len(table))
    return replace(
        given,
        table=replace(table, columns=[*table.columns, column]),
        positions=given.positions | {role: len(table.columns)},
    )


def joined(parts: list[tuple[Reading, Table | None]], file: str, log: Log) -> Reading:
    """All must have the same columns in the same roles. Each comes with `Arranged.above`."""
    sheets = [part.sheet if above is None else _tidied(part.sheet, above, log) for part, above in parts]
    log.notes[:] = dict.fromkeys(log.notes)
    log.notes.append(f"Sheets read together: {some(quote(sheet.table.sheet) for sheet in sheets)}.")
    first = sheets[0]
    for sheet in sheets[1:]:
        if _signature(sheet) != _signature(first):
            raise sheet.error(
                f"sheets that are read together need the same columns, but this one has {_headers(sheet)}, "
                f"and {quote(first.table.sheet)} has {_headers(first)}"
            )
    tables = [sheet.table for sheet in sheets]
    table = replace(
        first.table,
        file=file,
        columns=[_end_to_end(columns) for columns in zip(*(t.columns for t in tables), strict=True)],
        rows=np.concatenate([t.rows for t in tables]),
        sheets=np.repeat(np.array([t.sheet for t in tables], object), list(map(len, tables))),
    )
    in_doubt = any(part.capacity_in_doubt for part, _ in parts)
    return replace(parts[0][0], sheet=replace(first, table=table), capacity_in_doubt=in_doubt)


def _signature(sheet: Sheet) -> object:
    return [names.key(column.header) for column in sheet.table.columns], sheet.positions, sheet.unit_row


def _headers(sheet: Sheet) -> str:
    roles = {position: f" as {role}" for role, position in sheet.positions.items()}
    return some((quote(c.header) + roles.get(k, "") for k, c in enumerate(sheet.table.columns)), 30)


def _end_to_end(parts: tuple[Column, ...]) -> Column:
    column = column_of(parts[0].header, [part.cells[code] for part in parts for code in part.codes.tolist()])
    origins = [part.origins for part in parts if part.origins]
    if len(origins) == len(parts):
        column = replace(column, origins=Origins(*map(np.concatenate, zip(*origins, strict=True))))
    return replace(column, letter=parts[0].letter)


def _tidied(sheet: Sheet, above: Table, log: Log) -> Sheet:
    """As `tidied`. The sheet's name is on every row, and so is hidden while totals and remarks are told."""
    role = next((role for role in sheet.name_roles if sheet[role].header == _HEADER), None)
    if role is None:
        return tidied(sheet, above, log)
    blank = sheet.recoded(role, np.zeros_like(sheet[role].codes))
    others = {other: position for other, position in sheet.positions.items() if other != role}
    tidy = replace(tidied(replace(blank, positions=others), above, log), positions=sheet.positions)
    return tidy.recoded(role, np.ones_like(tidy[role].codes))
