"""The rows that are left once dimensions and windows have theirs, less those that can no longer bind."""

from dataclasses import dataclass

import numpy as np

from coverpack._linear.model import Matrix
from coverpack._linear.recognition.gates import Items
from coverpack._linear.recognition.normal_form import Contradiction, NormalForm
from coverpack._linear.recognition.ranges import Ranges
from coverpack._linear.recognition.rows import activity
from coverpack._model.arguments import Bools, Floats, Integers


@dataclass(frozen=True)
class SideRows:
    """A row that has an `owner` holds while that item is on, and its switch has moved into the limits."""

    matrix: Matrix
    lower: Floats
    upper: Floats
    owner: Integers
    ranges: Ranges


def find_side_rows(form: NormalForm, items: Items, ranges: Ranges, owner: Integers, left: Bools) -> SideRows:
    matrix = form.matrix.take(left[form.matrix.rows])
    if not len(matrix.rows):
        return SideRows(matrix, form.row_lower, form.row_upper, owner, ranges)
    is_own = (matrix.indices == owner[matrix.rows]) & items.is_switch[matrix.indices]
    rows, lower, upper = (
        np.flatnonzero(matrix.lengths),
        np.full(len(owner), -np.inf),
        np.full(len(owner), np.inf),
    )
    lower[rows], upper[rows] = form.limits_over(
        rows, np.ones(len(rows)), matrix.row_sums(matrix.data * is_own)[rows]
    )
    matrix = matrix.take(~is_own & ~(items.is_quantity & (ranges.upper == 0))[matrix.indices])

    columns, gate = matrix.indices, items.gate[matrix.indices]
    is_on = (gate < 0) | ((gate == owner[matrix.rows]) & items.is_quantity[columns] & form.binary[gate])
    largest = np.where((gate < 0) | form.binary[gate], ranges.upper[columns], form.upper[columns])
    # A switch's own bounds may be kept by a rule of their own, so they are not counted on.
    is_fixed = items.is_switch[columns] & form.binary[columns]
    low, high = activity(matrix, ranges.lower[columns] * (is_on & ~is_fixed), np.where(is_fixed, 1, largest))
    lower[low >= lower - form.noise * np.abs(lower)] = -np.inf
    upper[high <= upper + form.noise * np.abs(upper)] = np.inf
    fails = (matrix.lengths == 0) & ((lower > 0) | (upper < 0))
    for row in np.flatnonzero(fails & (owner < 0))[:1]:
        raise Contradiction(form.row(row))
    ranges.excluded[owner[fails]] = True
    binds = np.isfinite(lower) | np.isfinite(upper)
    return SideRows(matrix.take(binds[matrix.rows]), lower, upper, owner, ranges)
