"""Numbers with units, as people type them: 1%, 90s, 2GB."""

import re
from collections.abc import Mapping
from decimal import Decimal

import click

_AMOUNT = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)\s*([a-z%]*)\s*", re.IGNORECASE | re.ASCII)
_BYTES = {"b": 1} | {
    prefix + ending: base**power
    for power, prefix in enumerate("kmgt", 1)
    for ending, base in (("", 1024), ("b", 1000), ("ib", 1024))
}


def share(text: str) -> float:
    amount = _amount(text, {"": 1, "%": Decimal("0.01")}, "a share such as 5% or 0.05")
    if amount > 1 and "%" not in text:
        raise click.BadParameter(f"{text} would mean {100 * amount:g}%; write a percentage, such as {text}%.")
    return amount


def seconds(text: str) -> float:
    units: dict[str, int | Decimal] = {"": 1, "ms": Decimal("0.001"), "s": 1, "m": 60, "min": 60, "h": 3600}
    return _amount(text, units, "a time such as 30, 90s or 5m")


def size(text: str) -> float:
    amount = _amount(text, _BYTES | {"": 1}, "a size such as 500MB or 2GiB")
    if amount < 1e6 and not text.strip()[-1].isalpha():
        raise click.BadParameter(f"{text} would mean bytes; give a unit, such as {text}MB.")
    return amount


def _amount(text: str, units: Mapping[str, int | Decimal], what: str) -> float:
    match = _AMOUNT.fullmatch(text)
    if not match or match[2].lower() not in units:
        raise click.BadParameter(f"{text!r} is not {what}.")
    return float(Decimal(match[1]) * units[match[2].lower()])
