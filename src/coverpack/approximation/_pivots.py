"""Theorem 2.2: some optimum has one pivot a dimension, and every other quantity at a bound."""

from collections.abc import Callable, Iterator

import numpy as np

from coverpack._model.arguments import Bools
from coverpack.approximation._part import OFF, ON, Part

Screen = Callable[[Part], Part | None]
"""Returns what is worth searching of a part, or None."""


def pivot_choices(part: Part, screen: Screen) -> Iterator[Part]:
    """The part under each function g from dimensions to items, lazily. Two dimensions may share a pivot.

    Pivots are chosen one dimension at a time, and a partial choice that fails the screen is not extended.
    """
    m = part.problem.shape[1]
    levels = [_next_pivots(part)]
    while levels:
        choice = next(levels[-1], None)
        if choice is None:
            levels.pop()
        elif (kept := screen(choice)) is not None:
            if len(kept.pivots) == m:
                yield kept
            else:
                levels.append(_next_pivots(kept))


def if_feasible(part: Part) -> Part | None:
    return part if part.is_feasible() else None


def _next_pivots(part: Part) -> Iterator[Part]:
    dimension = len(part.pivots)
    by_cell = part.problem._kind == "assignment"
    # The dummy is the pivot of a dimension in which nothing is on. In a selection that is all or none.
    if by_cell or None not in part.pivots:
        for item in range(len(part.lower)):
            switch = part.switch_of(item, dimension)
            if part.decided[switch] != OFF:
                yield _with_pivot(part.deciding(switch, ON), item)
    if by_cell:
        may_be_empty = part.problem.maximise or part.totals[dimension] == 0
    else:
        may_be_empty = (part.problem.maximise or not part.totals.any()) and set(part.pivots) <= {None}
    if may_be_empty:
        yield _with_pivot(part, None)


def _with_pivot(part: Part, pivot: int | None) -> Part:
    dimension = len(part.pivots)
    lower, upper = part.lower.copy(), part.upper.copy()
    at_upper = _at_upper(part, dimension, pivot)
    lower[:, dimension] = upper[:, dimension] = np.where(at_upper, upper[:, dimension], lower[:, dimension])
    if pivot is not None:
        upper[pivot, dimension] = part.upper[pivot, dimension]
    return part.narrowed(lower, upper, (*part.pivots, pivot))


def _at_upper(part: Part, dimension: int, pivot: int | None) -> Bools:
    """The paper's set C: the items whose units are better than the pivot's, with ties broken by index."""
    unit = part.grid.unit[:, dimension]
    if pivot is None:
        return np.full(len(unit), part.problem.maximise)
    index, own = np.arange(len(unit)), float(unit[pivot])
    if part.problem.maximise:
        return np.where(unit == own, index < pivot, unit > own)
    return np.where(unit == own, index > pivot, unit < own)
