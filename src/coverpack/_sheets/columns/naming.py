"""Which columns name the suppliers and the products."""

from collections import Counter
from collections.abc import Callable
from itertools import compress

from coverpack._sheets.columns import vocabulary
from coverpack._sheets.columns.candidates import Candidates
from coverpack._sheets.columns.contents import determines, keys_of, repeats
from coverpack._sheets.columns.vocabulary import CLEAR, USUAL
from coverpack._sheets.sheet import RESOURCE
from coverpack._tables.table import Column, column_of, text_of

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


def numbered_lines(columns: Candidates) -> Column | None:
    """The products, numbered where a tabulation has one on several lines that each bidder prices in turn.

    Price breaks look the same, but most products then have them.
    """
    if "supplier" not in columns:
        return None
    product = columns["product"]
    pairs = list(zip(keys_of(product).tolist(), keys_of(columns["supplier"]).tolist(), strict=True))
    counts: dict[int, list[int]] = {}
    for (key, _), count in Counter(compress(pairs, product.filled & columns["supplier"].filled)).items():
        counts.setdefault(key, []).append(count)
    bidders = max(map(len, counts.values()), default=0)
    several = {key for key, each in counts.items() if max(each) > 1}
    if not 0 < 2 * len(several) <= len(counts) or any(
        len(counts[k]) < min(2, bidders) or len(set(counts[k])) > 1 for k in several
    ):
        return None
    seen: Counter[tuple[int, int]] = Counter()
    texts = []
    for row, pair in enumerate(pairs):
        seen[pair] += 1
        texts.append(text_of(product[row]) + f" ({seen[pair]})" * (pair[0] in several))
    lines = column_of(product.header, texts)
    return lines if determines(lines, columns["demand"]) else None
