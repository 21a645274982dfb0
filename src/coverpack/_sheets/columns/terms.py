"""The columns that state terms: packs, copies, fees, and what holds for a supplier as a whole."""

import re
from collections.abc import Callable

import numpy as np

from coverpack._files import names
from coverpack._files.errors import Setting, asking, option, quote
from coverpack._sheets.columns import contents, vocabulary
from coverpack._sheets.columns.candidates import Candidates, called
from coverpack._sheets.columns.contents import determines
from coverpack._sheets.columns.vocabulary import ANY, CLEAR, USUAL
from coverpack._sheets.sheet import SUPPLIER_TERMS
from coverpack._tables import units
from coverpack._tables.table import Column, text_of

TERMS = ("pack_size", "pack_price", "line_cost", "max_count", "requires", "conflicts", *SUPPLIER_TERMS)
Warn = Callable[[str], None]
_PACKS = ("case", "pack", "box", "bag")


def _counts_packs(column: Column | None) -> bool:
    """Such as "MOQ (cases)"."""
    return column is not None and units.unit_of(column.header).measure in _PACKS


def take_packs(columns: Candidates, are_possible: bool) -> None:
    """The price of a pack gives the unit price. With no size, or a demand in packs, a pack is the unit."""
    if are_possible and not _counts_packs(columns.get("demand")):
        columns.take("pack_size")
    prices = columns.of_kind("pack_price")
    if "pack_size" in columns and "unit_price" not in columns.chosen:
        priced = np.any([column.filled for column in columns.of_kind("unit_price").values()], axis=0)
        if all((column.filled >= priced).all() for column in prices.values()):
            columns.take("pack_price")
    elif "pack_price" in columns:
        raise columns.table.error("a pack_price needs a pack_size, and takes the place of the unit_price")
    for position, column in columns.of_kind("pack_price").items():
        del columns.matches[position]
        if "pack_size" not in columns:
            columns.matches[position] = vocabulary.match(column.header) or vocabulary.Match("unit_price", ANY)
    if "pack_price" in columns:
        columns.compute("unit_price", "pack_price", "/", "pack_size")
        del columns.found["pack_price"]


def tell_capacities_apart(columns: Candidates) -> None:
    """A supplier's total is the same on each of its lines. With one line each, it is that line's maximum."""
    for position, column in columns.of_kind("supplier_capacity").items():
        if not _is_suppliers(columns, column) and not columns.has("max_qty"):
            columns.rejudge(position, "max_qty")
    for kind in ("capacity", *["?capacity"] * columns.has("max_qty")):
        for position, column in columns.of_kind(kind).items():
            is_total = _is_suppliers(columns, column) and not determines(columns["product"], column)
            if is_total and "capacity" in vocabulary.plain(column.header):
                columns.rejudge(position, "supplier_capacity", "words" if kind == "capacity" else "guess")


def _is_suppliers(columns: Candidates, column: Column) -> bool:
    """Whether each supplier has one value, and some supplier several products."""
    if "supplier" not in columns or "product" not in columns:
        return False
    return determines(columns["supplier"], column) and not determines(columns["supplier"], columns["product"])


def may_be_suppliers_total(columns: Candidates) -> bool:
    """Whether the maximum is a capacity that could as well hold for all of a supplier's lines together."""
    if "max_qty" not in columns or "max_qty" in columns.chosen or "supplier_capacity" in columns:
        return False
    says_so = re.search(r"\bcap|kapaz|supply|total", vocabulary.plain(columns["max_qty"].header))
    return bool(says_so) and _is_suppliers(columns, columns["max_qty"])


def take_terms(columns: Candidates, warn: Warn) -> None:
    """After the prices and the limits have their columns."""
    for position, column in columns.of_kind("line_cost").items():
        if _is_extension(columns, column):
            columns.rejudge(position, None)
    for role in ("requires", "conflicts"):
        for position, column in columns.of_kind(role).items():
            if not _names_rows(columns, column):
                columns.rejudge(position, None)
                warn(f"ignored the column {quote(column.header)}, which names nothing in the sheet")
    for role in ("line_cost", "min_order_value", "free_shipping_from", "requires", "conflicts"):
        columns.take(role)
    if all(determines(columns.get("supplier"), c) for c in columns.of_kind("supplier_capacity").values()):
        columns.take("supplier_capacity")
    if columns.is_weighed:
        for position in columns.of_kind("max_qty"):
            columns.rejudge(position, "max_count", "guess")
    columns.take("max_count", at_most=ANY if columns.is_weighed else CLEAR)
    _take_delivery_fee(columns)
    if "pack_size" in columns:
        _in_units(columns, warn)


def _names_rows(columns: Candidates, column: Column) -> bool:
    """Whether any cell names an item, unless all say "none"."""
    others = [c for c in columns.table.columns if vocabulary.kind_of(c.header) in vocabulary.NAME_KINDS]
    others += filter(None, [columns.get("supplier")])
    known = {key for other in others for key in names.keys(list(map(text_of, other.cells[1:])))}
    texts = list(map(text_of, contents.first_cells(column)))
    return not texts or any(names.key(name) in known for text in texts for name in (text, *split_names(text)))


def split_names(text: str) -> list[str]:
    return re.split(r"\s*(?:[;,|\n]|\band\b)\s*", text)


def _is_extension(columns: Candidates, column: Column) -> bool:
    """A parts list calls the price times the quantity its line cost."""
    quantities = [columns[role] for role in ("demand", "max_qty", "min_qty") if role in columns]
    if "unit_price" not in columns:
        return False
    price, total = contents.sample(columns["unit_price"]), contents.sample(column)
    fits = [np.isclose(price * contents.sample(other), total, rtol=0.01) for other in quantities]
    return any(2 * fit.sum() > np.isfinite(total).sum() for fit in fits)


def _take_delivery_fee(columns: Candidates) -> None:
    """Freight may be for each unit, so that word counts only if a supplier's lines all have the same."""
    if "supplier" not in columns:
        return
    for position, column in columns.of_kind("?delivery").items():
        rank, repeats = columns.matches[position].rank, _is_suppliers(columns, column)
        is_per_unit = re.search(
            r"\b(unit|each)\b|\bper (?!order|deliv|ship)", vocabulary.plain(column.header)
        )
        if is_per_unit or not determines(columns["supplier"], column):
            continue
        if "free_shipping_from" in columns or (rank <= CLEAR and repeats):
            columns.rejudge(position, "delivery_fee")
        elif rank <= CLEAR or (rank <= USUAL and repeats):
            columns.rejudge(position, "delivery_fee", "guess")
    columns.take("delivery_fee")


def _in_units(columns: Candidates, warn: Warn) -> None:
    for role in ("min_qty", "max_qty"):
        if role not in columns.chosen and _counts_packs(columns.get(role)):
            columns.compute(role, role, "*", "pack_size")
    price = columns.get("unit_price")
    if price and "unit_price" not in columns.chosen and "unit_price" not in columns.formulas:
        is_multiple = re.search(r"multiple|increment", vocabulary.plain(columns["pack_size"].header))
        if not (is_multiple or re.search(r"unit|each|per|piece", vocabulary.plain(price.header))):
            warn(
                f"{quote(price.header)} is read as the price of one unit; if it is for a pack, "
                f"give {option('columns', price.header, 'pack_price')}"
            )


def ask_about_minimum(columns: Candidates) -> None:
    """In the margin of a grid, "Minimum order" is more likely an amount of money than a quantity a line."""
    column = columns.get("min_qty")
    if not column or "min_qty" in columns.chosen or not _is_suppliers(columns, column):
        return
    if columns.found["min_qty"] in columns.margins and not re.search(
        r"qty|moq|unit", vocabulary.plain(column.header)
    ):
        label = called(columns.table, column)
        choices = {
            "it is the least value of a whole order": Setting("columns", label, "min_order_value"),
            "it is the least quantity of each line": Setting("columns", label, "min_qty"),
        }
        columns.questions.append(
            asking(columns.table.error(f"{quote(label)} could be money or a quantity"), choices)
        )
