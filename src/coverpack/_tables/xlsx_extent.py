"""Keep a stray cell from making an XLSX sheet huge.

calamine allocates the whole rectangle from A1 to the last cell, and ends the process if it cannot. So a sheet
that is mostly blank is handed to it with its rows and columns moved together.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from coverpack._files import limits
from coverpack._tables.sheet_cells import with_gaps
from coverpack._tables.table import letter

_ADDRESS = rb"""r\s*=\s*["']"""
_TAG = re.compile(rb"(<(?:\w+:)?(c|row))(?=[\s/>])([^>]*)>")
_OWN_ADDRESS = re.compile(rb"\s" + _ADDRESS + rb"""([A-Za-z]*)(\d+)["']""")
_UNADDRESSED = re.compile(rb"<(?:\w+:)?c(?:>|\s(?!r=)(?![^>]*\br\s*=))")
_FAR = re.compile(_ADDRESS + rb"(?:[A-Za-z]{2}|[A-Za-z]?\d{5})")
_SMALL = 250_000


class Extent(NamedTuple):
    """The sheet's XML, in which every cell has an address, and what its rows and columns stand for."""

    xml: bytes
    rows: Sequence[int] = range(2**31)
    columns: Sequence[int] = range(2**31)


def column_at(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters.upper()))) - 1


def bounded(xml: bytes, file: str) -> Extent:
    """The sheet as it is, if that is safe, or else with each run of blank rows or columns cut to one."""
    if not _UNADDRESSED.search(xml):
        if not _FAR.search(xml):
            return Extent(xml)
        width = 1 + max(map(column_at, set(re.findall(_ADDRESS + rb"([A-Za-z]+)\d", xml))), default=0)
        height = max(map(int, set(re.findall(_ADDRESS + rb"[A-Za-z]+(\d+)", xml))), default=0)
        if height * width <= min(max(_SMALL, len(xml) // 8), limits.TABLE_CELLS):
            return Extent(xml)
    places = _places(xml)
    rows, columns = (with_gaps(place[k] for place in places if place) for k in (0, 1))
    limits.check_table(len(rows), len(columns), file)
    remaining = iter(places)

    def moved(tag: re.Match[bytes]) -> bytes:
        attributes = _OWN_ADDRESS.sub(b"", tag[3])
        if place := next(remaining):
            address = f' r="{letter(bisect_left(columns, place[1]))}{bisect_left(rows, place[0]) + 1}"'
            return tag[1] + address.encode() + attributes + b">"
        return b"" if attributes.endswith(b"/") else tag[1] + attributes + b">"

    return Extent(_TAG.sub(moved, xml), rows, columns)


def _places(xml: bytes) -> list[tuple[int, int] | None]:
    """For each tag of a row or a cell, the row and column if it is a cell with content."""
    places: list[tuple[int, int] | None] = []
    row = column = -1
    for _, kind, attributes in _TAG.findall(xml):
        address = _OWN_ADDRESS.search(attributes)
        if kind == b"row":
            row, column = int(address[2]) - 1 if address else row + 1, -1
        elif address:
            row, column = int(address[2]) - 1, column_at(address[1])
        else:
            column += 1
        if min(row, column + (kind == b"row")) < 0 or row >= 2**31:
            raise ValueError("not the address of a cell")
        places.append((row, column) if kind == b"c" and not attributes.endswith(b"/") else None)
    return places
