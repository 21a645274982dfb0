"""Each bid's least and most quantity, and price breaks where one cell has several bids."""

import math
import re
from typing import NamedTuple

import numpy as np

from coverpack import _core
from coverpack._files.errors import FileError, Setting, asking, option, quote
from coverpack._files.options import Log
from coverpack._model.arguments import Bools, Floats, Integers, show
from coverpack._sheets.bids import Bids
from coverpack._sheets.columns import vocabulary
from coverpack._sheets.sheet import Sheet


class Windows(NamedTuple):
    """One entry a bid."""

    row: Integers
    item: Integers
    dimension: Integers
    lower: Floats
    upper: Floats
    unit: Floats

    def take(self, which: Integers | Bools) -> "Windows":
        return Windows(*(column[which] for column in self))  # type: ignore[arg-type]

    def continues(self) -> Bools:
        """Whether each window is for the same cell as the one before it."""
        same = (self.item[1:] == self.item[:-1]) & (self.dimension[1:] == self.dimension[:-1])
        return np.concatenate([[False], same])


def windows_of(bids: Bids, unit: Floats, log: Log) -> Windows:
    """Sorted by cell, and then by rising quantity."""
    sheet, is_bid = bids.sheet, bids.is_bid
    if "weight" in sheet:
        lower = upper = bids.values["weight"].values
        if (missing := is_bid & np.isnan(lower)).any():
            raise sheet.error("the weight is missing", missing, "weight")
    else:
        lower, upper = bids.column("min_qty", 0), bids.column("max_qty", math.inf)
    is_bid = is_bid & ~_beyond_stock(bids, lower, upper, log)
    if (whole := is_bid & bids.indivisible).any():
        if (endless := whole & np.isinf(upper)).any():
            raise sheet.error("an indivisible bid needs a maximum quantity", endless, "max_qty")
        lower = np.where(whole, upper, lower)
        log.notes.append(f"Indivisible bids: {whole.sum():,} of {is_bid.sum():,}.")
    windows = Windows(np.arange(len(is_bid)), bids.suppliers.of_row, bids.product, lower, upper, unit).take(
        is_bid
    )
    windows = windows.take(
        np.argsort(windows.item * len(bids.products or [0]) + windows.dimension, kind="stable")
    )
    if not windows.continues().any():
        return windows
    return windows.take(np.lexsort((windows.upper, windows.lower, windows.dimension, windows.item)))


def _is_stock(sheet: Sheet) -> bool:
    """Whether the maximum is what a supplier happens to have, rather than a term of the bid."""
    return "max_qty" in sheet and not re.search(
        r"max|upper|\bto\b", vocabulary.plain(sheet["max_qty"].header)
    )


def _beyond_stock(bids: Bids, lower: Floats, upper: Floats, log: Log) -> Bools:
    """The bids that cannot be ordered. A minimum above the bid's own maximum is a slip instead."""
    sheet, crossed = bids.sheet, bids.is_bid & (lower > upper)
    if crossed.any():
        if not _is_stock(sheet) or crossed.sum() == bids.is_bid.sum():
            cause = f"the minimum {show(lower[crossed][0])} is above the maximum {show(upper[crossed][0])}"
            raise sheet.error(cause, crossed, "min_qty")
        log.warnings.append(
            f"{sheet.table.file}: left out the bids whose minimum is above {quote(sheet['max_qty'].header)}, "
            f"in {sheet.table.places(crossed)}"
        )
    return crossed


def as_price_breaks(
    windows: Windows, bids: Bids, totals: list[Floats], incremental: bool, log: Log
) -> Windows:
    """Drop repeats, and close the windows that a list of "from" or "up to" quantities leaves open."""
    if not windows.continues().any():
        return windows
    windows = _without_repeats(windows, bids, log)
    later = np.flatnonzero(windows.continues())
    if not later.size:
        return windows
    earlier, sheet = later - 1, bids.sheet
    lower, upper = windows.lower.copy(), windows.upper.copy()
    scale = _steps_per_unit(windows, totals, len(bids.products or [0]))[windows.dimension[later]]
    if "min_qty" not in sheet and not bids.indivisible[windows.row].any():
        _check_up_to(bids, windows, later, log)
        lower[later] = _stepped(upper[earlier], scale, +1)
    # A maximum that each row repeats is the supplier's, and not the end of a slice.
    repeats = (upper[earlier] == upper[later]) & (incremental or _is_stock(sheet))
    is_open = np.isinf(upper[earlier]) | repeats
    if (tied := is_open & (lower[later] == lower[earlier])).any():
        raise clash(bids, windows, later[tied][0], "has a second price from the same quantity")
    upper[earlier[is_open]] = np.maximum(lower[earlier], _stepped(lower[later], scale, -1))[is_open]
    if (overlap := lower[later] < upper[earlier]).any():
        if incremental:
            raise clash(
                bids, windows, later[overlap][0], "overlaps, which incremental discounts do not allow"
            )
        warning = clash(bids, windows, later[overlap][0], "overlaps; at most one of the two is used")
        log.warnings.append(str(warning))
    log.notes.append(
        f"Price breaks: {later.size:,} further row{'s' * (later.size > 1)} for a supplier and product."
    )
    return windows._replace(lower=lower, upper=upper)


def _without_repeats(windows: Windows, bids: Bids, log: Log) -> Windows:
    lower, upper, unit = (np.append(False, column[1:] == column[:-1]) for column in windows[3:])
    repeated = windows.continues() & lower & upper
    if (repeated & ~unit).any():
        raise clash(bids, windows, (repeated & ~unit).argmax(), "has a second price for the same quantities")
    if repeated.any():
        table = bids.sheet.table
        places = table.places(np.isin(np.arange(len(table)), windows.row[repeated]))
        log.warnings.append(f"{table.file}: a bid that repeats an earlier one counts once: {places}")
    return windows.take(~repeated)


def _check_up_to(bids: Bids, windows: Windows, later: Integers, log: Log) -> None:
    sheet = bids.sheet
    header = sheet["max_qty"].header
    if vocabulary.kind_of(header) in ("?quantity", "?volume"):
        choices = {
            "the quantities start price breaks": Setting("columns", header, "min_qty"),
            "the rows are separate bids that add up": Setting("columns", "", "supplier"),
        }
        raise asking(clash(bids, windows, later[0], "has a second quantity"), choices)
    log.warnings.append(
        f"{sheet.table.file}: a supplier's rows for one product are read as price breaks, each from just "
        f"above the previous maximum; if they are bids that add up, give {option('columns', '', 'supplier')}"
    )


def _steps_per_unit(windows: Windows, totals: list[Floats], m: int) -> Floats:
    """For each product, the power of ten that makes all its quantities whole."""
    order = np.argsort(windows.dimension, kind="stable")
    parts = np.split(order, np.searchsorted(windows.dimension[order], np.arange(1, m)))
    scales = np.ones(m)
    for j, part in enumerate(parts):
        values = np.concatenate([windows.lower[part], windows.upper[part], [total[j] for total in totals]])
        decimals = _core.scan(values)[3]
        scales[j] = 10.0 ** (decimals if decimals >= 0 else 9)
    return scales


def _stepped(quantities: Floats, scale: Floats, steps: int) -> Floats:
    return np.asarray((np.rint(quantities * scale) + steps) / scale)


def clash(bids: Bids, windows: Windows, position: int | np.integer, cause: str) -> FileError:
    """An error at a window that does not go with the one before it."""
    rows = sorted(windows.row[position - 1 : position + 1].tolist())
    product = f", {bids.products.labels[windows.dimension[position]]}" if bids.products else ""
    return bids.sheet.error(
        f"{bids.suppliers.labels[windows.item[position]]}{product} is also in "
        f"{bids.sheet.table.place(rows[0])}, and {cause}",
        rows[1],
    )
