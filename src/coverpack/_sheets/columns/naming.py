"""Which columns name the suppliers and the products."""

from collections.abc import Callable

from coverpack._sheets.columns import vocabulary
from coverpack._sheets.columns.candidates import Candidates
from coverpack._sheets.columns.contents import determines, repeats
from coverpack._sheets.columns.vocabulary import CLEAR, USUAL
from coverpack._sheets.sheet import RESOURCE
from coverpack._tables.table import Column

IsNamed = Callable[[Column], bool]
"""Whether a column has any of the names by which demands or capacities are given."""


def take_names(columns: Candidates, is_named: IsNamed) -> str | None:
    """Returns "?agent" or "?machine" if the product column is of that kind."""
    columns.take("supplier", at_most=USUAL)
    columns.take("product", at_most=CLEAR)
    place = next((kind for kind in ("?agent", "?machine") if _take_place(columns, kind)), None)
    packs = columns.has("weight", "?profit", "?value", "unit_profit") and not columns.has("unit_price")
    if "supplier" in columns or not packs:
        columns.take("product", "?item", at_most=USUAL)
    columns.take("product", at_most=USUAL)
    if not packs and columns.has("demand", "?quantity") and not columns.has("product"):
        columns.take("product", "?item")
    if columns.take("supplier", "?item", "supplier") and "product" in columns:
        supplier, product = columns["supplier"], columns["product"]
        if repeats(product) and determines(product, supplier):
            del columns.found["supplier"]  # it only describes the product
    if ("supplier" in columns and repeats(columns["supplier"])) or _varies(columns, "demand"):
        columns.take("product", "product", "?item")
    if "product" not in columns and "product" not in columns.chosen:
        naming = [position for position, column in columns.unused().items() if is_named(column)]
        columns.found |= {"product": naming[0]} if len(naming) == 1 else {}
    return place


def _take_place(columns: Candidates, kind: str) -> bool:
    """Beside prices, a longer header such as "Sales agent" is too little to make an assignment."""
    return columns.take("product", kind, at_most=USUAL if columns.has("unit_price") else vocabulary.ANY)


def _varies(columns: Candidates, role: str) -> bool:
    return role in columns and not determines(None, columns[role])


def choose_from_plain_list(columns: Candidates, is_named: IsNamed, packs: bool) -> None:
    """In a list that names each product or item once, and has one total, those are what is chosen."""
    if "product" not in columns or "product" in columns.chosen:
        return
    if "supplier" in columns and not vocabulary.is_vague(columns["supplier"].header):
        return
    product = columns["product"]
    varies = _varies(columns, "demand") or _varies(columns, "capacity")
    lists = packs or ("supplier" not in columns and product.header.lower() == "item")
    resources = any(role.startswith(RESOURCE) for role in columns.found)
    if resources or (lists and not (repeats(product) or varies or is_named(product))):
        position = columns.found.pop("product")
        if "supplier" not in columns.chosen:
            columns.found["supplier"] = position
