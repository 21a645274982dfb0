"""The options that pick rows by a cell's value."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coverpack._files.errors import quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Bools
from coverpack._sheets.sheet import position_of, rows_with
from coverpack._tables import numbers
from coverpack._tables.table import Column, Table, text_of


def kept_rows(table: Table, where: Mapping[str, Any], log: Log) -> Bools:
    kept = np.ones(len(table), bool)
    doubtful = []
    for header, wanted in where.items():
        column = table.columns[position_of(table, header)]
        rows = rows_with(column, wanted)
        for value in wanted if isinstance(wanted, list | tuple | set) else [wanted]:
            if not rows_with(column, value).any():
                raise table.error(f"no row has {_absent(column, value)}", None, column)
        kept &= rows
        doubtful.append((column, ~rows & (~column.filled | column.test(numbers.is_error))))
    if where:
        if not kept.any():
            raise table.error(
                f"no row has the values asked for under {' and '.join(map(quote, where))} at once"
            )
        log.notes.append(f"Kept {kept.sum():,} of {len(table):,} rows, by {' and '.join(map(quote, where))}.")
    for column, rows in doubtful:
        if rows.any():
            log.warnings.append(
                f"{table.file}: left out {table.places(rows)}, with no value under {quote(column.header)}"
            )
    return kept


def indivisible_rows(table: Table, indivisible: bool | Mapping[str, Any] | None, log: Log) -> Bools:
    if not isinstance(indivisible, Mapping):
        return np.full(len(table), bool(indivisible))
    marked = np.zeros(len(table), bool)
    for header, wanted in indivisible.items():
        column = table.columns[position_of(table, header)]
        rows = rows_with(column, wanted)
        if not rows.any():
            log.warnings.append(
                f"{table.file}: under {quote(column.header)}, no bid has {_absent(column, wanted)}"
            )
        marked |= rows
    return marked


def _absent(column: Column, wanted: Any) -> str:
    shown = " or ".join(map(quote, wanted)) if isinstance(wanted, list | tuple | set) else quote(wanted)
    present = some(quote(text_of(cell)) for cell in column.compacted().cells[1:])
    return f"the value {shown}; " + (f"the values are {present}" if present else "the column is blank")
