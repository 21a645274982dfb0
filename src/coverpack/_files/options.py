"""What the caller says about a file, and what the readers say back."""

import codecs
import re
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from coverpack._model.arguments import nearest, one_of

ROLES = (
    "supplier",
    "product",
    "unit_price",
    "min_qty",
    "max_qty",
    "fixed_cost",
    "demand",
    "capacity",
    "weight",
    "unit_profit",
    "fixed_profit",
    "min_per_item",
    "max_per_item",
    "pack_size",
    "pack_price",
    "line_cost",
    "max_count",
    "delivery_fee",
    "supplier_capacity",
    "min_order_value",
    "free_shipping_from",
    "requires",
    "conflicts",
    "currency",
    "unit",
)
"""What a sheet's column can be."""

_ALIASES = {
    "item": "supplier",
    "dimension": "product",
    "resource": "product",
    "unit_cost": "unit_price",
    "price": "unit_price",
    "lower": "min_qty",
    "upper": "max_qty",
}
_CHOICES = {
    "layout": ("bid_rows", "supplier_columns", "supplier_rows", "blocks"),
    "problem": ("selection", "assignment"),
    "sense": ("min", "max"),
    "discounts": ("all_units", "incremental"),
    "decimal": (".", ","),
}
LISTS = {
    "sheet": "the name of a sheet, or a list",
    "ignore": "a list of headers",
    "no_bid": "a list of words",
}
"""The options that take one text or several."""
_ROWS = re.compile(r"\d{0,9}-\d{0,9}", re.ASCII)


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `read`, which documents them. None means not given."""

    sheet: Sequence[str] | None = None
    rows: str | None = None
    layout: str | None = None
    columns: Mapping[str, str | None] | None = None
    ignore: Sequence[str] | None = None
    no_bid: Sequence[str] | None = None
    where: Mapping[str, Any] | None = None
    demand: Any = None
    capacity: Any = None
    fixed_cost: Any = None
    limit: str | Sequence[str] | None = None
    limits: Any = None
    rebates: Any = None
    indivisible: bool | Mapping[str, Any] | None = None
    problem: str | None = None
    min_per_item: int | None = None
    max_per_item: int | None = None
    sense: str | None = None
    discounts: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) is not None:
                one_of(name, getattr(self, name), choices)
        for name, what in LISTS.items():
            self._expect(name, list | tuple | str, what)
            given = getattr(self, name)
            texts = [given] if isinstance(given, str) and given else list(map(str, given or ()))
            object.__setattr__(self, name, texts or None)
        if self.rows is not None and not (isinstance(self.rows, str) and _ROWS.fullmatch(self.rows)):
            raise ValueError(f"rows must be a first and a last row such as '5-40', not {self.rows!r}")
        self._expect("limit", list | tuple | str, "a rule or a list of rules")
        self._expect("columns", Mapping, "a dict from role to header")
        self._expect("where", Mapping, "a dict from header to value")
        self._expect("indivisible", bool | Mapping, "True or a dict from header to value")
        self._expect("encoding", str, "the name of an encoding")
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise ValueError(
                    f"encoding must be a name such as 'utf-8' or 'cp1252', not {self.encoding!r}"
                ) from None

    def _expect(self, name: str, kind: Any, what: str) -> None:
        value = getattr(self, name)
        if value is not None and not isinstance(value, kind):
            raise ValueError(f"{name} must be {what}, not {reprlib.repr(value)}")

    @property
    def headers(self) -> dict[str, str]:
        """The user's header for each role. An empty one keeps the role unfilled."""
        return {
            _role(role): "" if header is None else str(header)
            for role, header in (self.columns or {}).items()
        }

    @property
    def row_range(self) -> tuple[int, int]:
        first, _, last = (self.rows or "").partition("-")
        return int(first or 0), int(last or 2**62)

    def given(self) -> list[str]:
        """The names of the options that ask for something."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        return [
            name
            for name, value in values.items()
            if not (value is None or value is False or (isinstance(value, Mapping | tuple) and not value))
        ]


def _role(given: object) -> str:
    role = str(given).strip().lower().replace("-", "_").replace(" ", "_")
    if role not in ROLES and role not in _ALIASES:
        hint = nearest(role, ROLES) or "."
        raise ValueError(f"{given!r} is not a role of a column{hint} The roles are {', '.join(ROLES)}")
    return _ALIASES.get(role, role)


@dataclass
class Log:
    """What came up while reading. A note says how the file was read; a warning says what may be wrong."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    """The columns of numbers that play no part in the problem."""
    paths: list[Path] = field(default_factory=list)
    currency: str | None = None
