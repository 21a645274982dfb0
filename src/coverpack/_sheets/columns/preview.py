"""The first rows of a sheet under the role of each column, for a message that asks what is meant."""

from collections.abc import Mapping

from coverpack._sheets.sheet import Sheet
from coverpack._tables.table import Table, text_of

_ROWS, _COLUMNS, _WIDTH = 4, 10, 20


def preview(table: Table, roles: Mapping[int, str]) -> str:
    """`roles` is by position. Of many columns, those with a role come first."""
    filled = [k for k, column in enumerate(table.columns) if column.header or column.filled.any()]
    shown = sorted(sorted(filled, key=lambda k: k not in roles)[:_COLUMNS])
    first = table.take(table.filled_counts() > 0).take(slice(_ROWS))
    columns = [["read as", "header", *(f"row {number}" for number in first.rows)]]
    for k in shown:
        cells = [table.columns[k].header, *(text_of(first.columns[k][row]) for row in range(len(first)))]
        columns.append([roles.get(k, "-"), *map(_cut, cells)])
    if len(filled) > len(shown):
        columns.append([f"and {len(filled) - len(shown)} more", *[""] * (len(first) + 1)])
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    return "\n".join(("    " + "  ".join(row)).rstrip() for row in zip(*padded, strict=True))


def preview_of(sheet: Sheet) -> str:
    return preview(sheet.table, {position: role for role, position in sheet.positions.items()})


def _cut(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _WIDTH else text[: _WIDTH - 3] + "..."
