"""Pick the rows that count: by the options, and by which products are wanted."""

import difflib
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from coverpack._files.errors import quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Bools
from coverpack._sheets.sheet import Sheet, position_of, rows_with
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


def unasked_products(
    sheet: Sheet, kept: Bools, asked: Collection[str] | None, log: Log
) -> tuple[list[str], Bools]:
    """The products of a price list that have no demand, and their rows. If none has one, that is a fault."""
    rows = np.zeros(len(kept), bool)
    if asked is None or "product" not in sheet:
        return [], rows
    product = sheet["product"]
    stated = product.take(sheet.filled("demand", "capacity") & product.filled).compacted().cells[1:]
    wanted = [*asked, *map(text_of, stated)]
    rows = kept & product.filled & ~rows_with(product, wanted) & ~product.test(numbers.is_error)
    if not rows.any() or not (kept & product.filled & ~rows).any():
        return [], np.zeros(len(kept), bool)
    unasked = list(map(text_of, product.take(rows).compacted().cells[1:]))
    hints = [f"{quote(name)}{_is_it(name, wanted)}" for name in unasked[:9]]
    log.warnings.append(f"{sheet.table.file}: left out, as nothing gives a demand for it: {some(hints)}")
    return unasked, rows


def _is_it(name: str, wanted: list[str]) -> str:
    """Names that differ in their digits do so on purpose."""
    alike = [other for other in wanted[:2000] if re.sub(r"\D", "", other) == re.sub(r"\D", "", name)]
    close = difflib.get_close_matches(name, alike, 1, 0.8)
    return f" (or is it {quote(close[0])}?)" if close else ""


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
