"""Each cell's choice of windows, under price breaks and minimums per line."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coverpack._model.arguments import Floats, Integers
from coverpack._model.price_breaks import all_windows
from coverpack._model.problem import Problem


class Windows(NamedTuple):
    """All windows of a grid's flattened cells, of which the k-th has the rows `start[k]:start[k + 1]`.

    A row is (lower, upper, unit, offset): a quantity x in it has the value offset + unit * x.
    """

    start: Integers
    rows: Floats


def windows_of(
    problem: Problem, first: Sequence[Floats], owner: Integers, further: Sequence[Floats] | None
) -> Windows | None:
    """None if each cell has just its first window. The arguments are those of `all_windows`, on the grid."""
    per_line = problem._forms.optional_lines and _lines_matter(problem)
    if further is None and not per_line:
        return None
    lower, upper, unit = first
    cell, rows = all_windows(lower, upper, unit, owner, further)
    count = np.bincount(cell)
    place = np.arange(len(cell))
    if per_line:  # a window of zeros goes before each cell's first, unless that starts at 0
        has_minimum = rows[np.cumsum(count) - count, 0] > 0
        place += np.cumsum(has_minimum)[cell]
        count += has_minimum
    start = np.concatenate([[0], np.cumsum(count)])
    windows = np.zeros((start[-1], 4))
    for k in range(3):
        windows[place, k] = rows[:, k]
    if problem._forms.incremental:
        windows[place, 3] = _slice_offsets(cell, rows)
    return Windows(start, windows)


def _lines_matter(problem: Problem) -> bool:
    """In one dimension, an item is selected for nothing only if a rule or its fixed value asks for it."""
    if problem.shape[1] > 1 or problem._forms.needs_bids or problem._forms.always or problem._forms.fewest:
        return True
    return bool((problem.fixed > 0 if problem.maximise else problem.fixed < 0).any())


def _slice_offsets(cell: Integers, rows: Floats) -> Floats:
    """Under incremental discounts, what the earlier slices cost beyond a window's own price."""
    offset = np.zeros(len(cell))
    follows = np.append((cell[1:] == cell[:-1]) & np.isfinite(rows[:-1, 1]), False)
    previous = np.flatnonzero(follows & np.append(True, ~follows[:-1]))
    while previous.size:
        offset[previous + 1] = (
            offset[previous] + (rows[previous, 2] - rows[previous + 1, 2]) * rows[previous, 1]
        )
        previous = previous[follows[previous + 1]] + 1
    return offset
