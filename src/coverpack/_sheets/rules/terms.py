"""From the columns of terms to the keywords of a `Selection`."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from coverpack._files import names
from coverpack._files.errors import option, quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Floats, nearest, show
from coverpack._model.limit import Limit
from coverpack._model.rules.rebates import Rebate
from coverpack._sheets.amounts import Amounts
from coverpack._sheets.bids import Bids, once_each
from coverpack._sheets.columns import contents, vocabulary
from coverpack._sheets.columns.terms import split_names
from coverpack._tables import numbers
from coverpack._tables.table import text_of


def of_each_bid(bids: Bids, role: str) -> Floats:
    """On each row, the one value that the price breaks of its bid have, or 0."""
    m = len(bids.products or [0])
    cells, bid = np.unique(bids.suppliers.of_row * m + bids.product, return_inverse=True)
    labels = [
        ", ".join([bids.suppliers.labels[c // m], *(bids.product_labels or [])[c % m :][:1]]) for c in cells
    ]
    owner = np.where(bids.is_bid, bid, -1)
    return np.nan_to_num(once_each(bids.sheet, role, bids.values[role].values, owner, labels))[bid]


def copies(bids: Bids, amounts: Amounts) -> Floats:
    values = bids.values["max_count"].values
    if (broken := np.isfinite(values) & (values != np.rint(values))).any():
        raise bids.sheet.error(
            f"{show(values[broken][0])} is not a whole number of copies", broken, "max_count"
        )
    most = amounts.by_supplier("max_count")
    return np.where(np.isnan(most), 1, most)


def supplier_limits(amounts: Amounts) -> list[Limit]:
    capacity, least = map(amounts.by_supplier, ("supplier_capacity", "min_order_value"))
    limits = [capacity_limit(capacity)] if np.isfinite(capacity).any() else []
    if (least > 0).any():
        bounds = np.where(least > 0, least, -np.inf)
        limits.append(
            Limit("spend", per="item", at_least=bounds, if_selected=True, name="Minimum order value")
        )
    return limits


def capacity_limit(capacity: Floats) -> Limit:
    """NaN stands for no limit."""
    return Limit(
        "quantity",
        per="item",
        at_most=np.where(np.isnan(capacity), np.inf, capacity),
        name="Supplier capacity",
    )


def with_free_delivery(rebates: list[Rebate], bids: Bids, amounts: Amounts, log: Log) -> list[Rebate]:
    """Only a supplier's best tier counts, so each tier is also offered with the delivery on top."""
    thresholds = amounts.by_supplier("free_shipping_from")
    if np.isnan(thresholds).all():
        return rebates
    fees = amounts.by_supplier("delivery_fee")
    fees = amounts.by_supplier("fixed_cost") if np.isnan(fees).all() else fees
    if np.isnan(fees).all():
        log.warnings.append(
            f"{bids.sheet.table.file}: there is free delivery, but no fee that it saves; "
            f"name its column with {option('columns', 'HEADER', 'delivery_fee')}"
        )
    offered = ~np.isnan(thresholds) & (fees > 0)
    tiers = [
        *map(Rebate, np.flatnonzero(offered).tolist()),
        *(tier for tier in rebates if offered[int(tier.item)]),
    ]
    return rebates + [
        replace(
            tier,
            from_spend=max(tier.from_spend, float(thresholds[int(tier.item)])),
            amount=exact_sum(tier.amount, fees[int(tier.item)]),
        )
        for tier in tiers
    ]


def exact_sum(*values: float) -> float:
    return float(sum(Fraction(repr(float(value))) for value in values))


def pairs(bids: Bids, role: str) -> list[tuple[int, int]]:
    """Each item with those that its cell names. A conflict with one that was left out is none."""
    sheet, column, known = bids.sheet, bids.sheet[role], _names_of_items(bids)
    found: dict[tuple[int, int], None] = {}
    for row in np.flatnonzero(column.filled & (bids.suppliers.of_row >= 0)).tolist():
        item, text = int(bids.suppliers.of_row[row]), text_of(column[row])
        parts = [text] if names.key(text) in known else split_names(text)
        for name in (part for part in parts if numbers.word_value(part) is None or names.key(part) in known):
            other = known.get(names.key(name))
            if other is None and (
                role == "requires" or names.key(name) not in bids.left_out.get("supplier", ())
            ):
                hint = (
                    nearest(name, bids.suppliers.labels)
                    or f"; there are {some(map(quote, bids.suppliers.labels))}"
                )
                raise sheet.error(f"nothing in the sheet is called {quote(name)}{hint}", row, role)
            if other == item:
                raise sheet.error(f"{quote(name)} names its own row", row, role)
            if other is not None:
                found[(item, other) if role == "requires" else (min(item, other), max(item, other))] = None
    return list(found)


def _names_of_items(bids: Bids) -> dict[str, int]:
    """By key. An item may also be called by its code."""
    known, sheet = dict(bids.suppliers.index), bids.sheet
    for position, column in enumerate(sheet.table.columns):
        is_name = (
            position not in sheet.positions.values()
            and vocabulary.kind_of(column.header) in vocabulary.NAME_KINDS
        )
        if is_name and "supplier" in sheet and contents.determines(column, sheet["supplier"]):
            for row in np.flatnonzero(column.filled & (bids.suppliers.of_row >= 0)).tolist():
                known.setdefault(names.key(text_of(column[row])), int(bids.suppliers.of_row[row]))
    return known
