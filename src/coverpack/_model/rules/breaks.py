"""Price breaks, and whether a break's price holds for all units or for its own slice."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from coverpack._model import arguments
from coverpack._model.arguments import show
from coverpack._model.bids import bids_at
from coverpack._model.forms import Forms
from coverpack._model.price_breaks import PriceBreaks
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Rule

_FIELDS = ("item", "dimension", "lower", "upper", "unit value")


class Breaks(Rule):
    defaults = dict(price_breaks=None, discounts="all_units")
    heading = "Price breaks"

    def __init__(self, problem: Problem, rows: Any, discounts: Any) -> None:
        self.discounts = arguments.one_of("discounts", discounts, ("all_units", "incremental"))
        self.price_breaks = None if rows is None else _parse(problem, rows)
        if self.discounts == "incremental" and self.price_breaks is not None:
            self._check_slices(problem, self.price_breaks)

    def _check_slices(self, problem: Problem, breaks: PriceBreaks) -> None:
        bids = bids_at(problem, np.unique(breaks.item * problem.shape[1] + breaks.dimension), breaks)
        bid, rows = bids.windows()
        overlap = (bid[1:] == bid[:-1]) & (rows[1:, 0] < rows[:-1, 1])
        if overlap.any():
            (k,) = arguments.first(overlap)
            i, j = int(bids.item[bid[k]]), int(bids.dimension[bid[k]])
            raise ValueError(
                f"incremental discounts need windows that do not overlap, but for {problem._item_name(i)}, "
                f"{problem._dimension_name(j)} one ends at {show(rows[k, 1])} "
                f"and the next starts at {show(rows[k + 1, 0])}"
            )

    def lower(self, forms: Forms) -> None:
        forms.breaks, forms.incremental = self.price_breaks, self.discounts == "incremental"

    def describe(self, problem: Problem) -> Iterator[str]:
        if self.price_breaks is not None and self.discounts == "incremental":
            yield "each slice of a quantity has its own price"
        elif self.price_breaks is not None:
            yield "the price of the break used applies to the whole quantity"


def _parse(problem: Problem, rows: Any) -> PriceBreaks | None:
    columns = (
        list(rows) if isinstance(rows, PriceBreaks) else arguments.columns("price_breaks", rows, _FIELDS)
    )
    if not len(columns[0]):
        return None
    item = arguments.indices("price_breaks[{}], item", columns[0], problem.items, problem.shape[0])
    dimension = arguments.indices(
        "price_breaks[{}], dimension", columns[1], problem.dimensions, problem.shape[1]
    )
    lower = problem._more("lower", arguments.numbers("price_breaks: lower", columns[2]))
    upper = problem._more("upper", arguments.numbers("price_breaks: upper", columns[3], endless=True))
    unit = problem._more("unit", arguments.numbers("price_breaks: unit value", columns[4], signed=True))
    breaks = PriceBreaks(item, dimension, lower, upper, unit)
    for column in breaks:
        if column.shape != item.shape:
            raise ValueError(f"price_breaks must hold rows of five single values: ({', '.join(_FIELDS)})")
        column.setflags(write=False)
    if (lower > upper).any():
        (k,) = arguments.first(lower > upper)
        raise ValueError(f"price_breaks[{k}]: lower {show(lower[k])} is above upper {show(upper[k])}")
    return breaks
