"""The words and the numbers in which a problem is described to people."""

import re
from decimal import Decimal
from typing import NamedTuple

from coverpack._model.decimals import exact, exactly
from coverpack._model.problem import Problem

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Words(NamedTuple):
    item: str
    dimension: str
    value: str
    solution: str


def is_tender(problem: Problem) -> bool:
    """Whether the problem reads as buying products from suppliers."""
    return problem._kind == "selection" and not problem.maximise and problem.demand is not None


def words_for(problem: Problem) -> Words:
    if is_tender(problem):
        return Words("supplier", "product", "cost", "award")
    return Words("item", "resource", "profit" if problem.maximise else "cost", "solution")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def number(value: float | Decimal) -> str:
    """Every digit, with thousands separators and no exponent."""
    with exactly():
        return f"{(value if isinstance(value, Decimal) else exact(value)).normalize():,f}"


def percent(share: float) -> str:
    return f"{number(exact(share).scaleb(2))}%"


def span(lower: float, upper: float) -> str:
    if upper == float("inf"):
        return f"{number(lower)} or more"
    return number(lower) if lower == upper else f"{number(lower)} to {number(upper)}"


def listing(names: list[str], most: int = 6) -> str:
    """Names joined by commas. A long list ends in a count."""
    if len(names) > most:
        return f"{', '.join(names[: most - 1])} and {len(names) - most + 1:,} more"
    return ", ".join(names)


def visible(text: str) -> str:
    """Text with the characters that would steer a terminal, or that no font has, spelt out."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)
