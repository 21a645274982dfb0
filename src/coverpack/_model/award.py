"""An award as priced lines, what can be wrong with one, and how it stands against a rule."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.decimals import Decimals, exactly
from coverpack._model.problem import Problem


class Lines(NamedTuple):
    """One entry for each cell with a quantity, and for each switch that is on without one."""

    item: Integers
    dimension: Integers
    quantity: NDArray[Any]
    lower: Floats
    """With `upper` and `unit`, the window that prices the line: the best that holds it, or the last below.

    Its ends are those of all copies together.
    """
    upper: Floats
    unit: Floats
    rank: Integers
    """The window's place among the cell's, from 0."""
    has_breaks: Bools
    variable: Decimals
    fixed: Decimals
    """An item of a selection has its fixed value on its first line."""
    copies: Integers
    """How often the line's item is taken."""
    line_cost: Decimals
    rebate: Decimals
    """On the item's first line. Like `line_cost`, it has the sign with which it enters the objective."""
    tier: Integers
    """The place of that rebate among the problem's, or -1."""

    def totals(self) -> Decimals:
        with exactly():
            return np.asarray(self.variable + self.fixed + self.line_cost + self.rebate)


class Award(NamedTuple):
    """What a rule checks."""

    lines: Lines
    selected: Bools
    """Whether each item has a line."""
    counts: Integers
    """How often each item is taken."""
    steps_per_unit: Floats
    tolerance: float


class Fault(NamedTuple):
    """One thing that an award breaks. `rule` is the problem's keyword for it."""

    rule: str
    message: str
    item: int | None = None
    dimension: int | None = None


class Standing(NamedTuple):
    """How an award stands against one rule, as the user stated it."""

    rule: str
    binds: bool
    """Whether the award is at the rule's bound, or beyond it, or so near that one step could break it."""
    detail: str


def cell_fault(problem: Problem, rule: str, item: Any, dimension: Any, cause: str) -> Fault:
    i, j = int(item), int(dimension)
    return Fault(rule, f"{problem._item_name(i)}, {problem._dimension_name(j)}: {cause}", i, j)
