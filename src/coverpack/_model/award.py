"""An award as priced lines, and what can be wrong with one."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.decimals import Decimals
from coverpack._model.problem import Problem


class Lines(NamedTuple):
    """One entry for each cell with a quantity, and for each switch that is on without one."""

    item: Integers
    dimension: Integers
    quantity: NDArray[Any]
    lower: Floats
    """With `upper` and `unit`, the window that prices the line: the best that holds it, or the last below."""
    upper: Floats
    unit: Floats
    rank: Integers
    """The window's place among the cell's, from 0."""
    has_breaks: Bools
    variable: Decimals
    fixed: Decimals
    """An item of a selection has its fixed value on its first line."""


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


def cell_fault(problem: Problem, rule: str, item: Any, dimension: Any, cause: str) -> Fault:
    i, j = int(item), int(dimension)
    return Fault(rule, f"{problem._item_name(i)}, {problem._dimension_name(j)}: {cause}", i, j)
