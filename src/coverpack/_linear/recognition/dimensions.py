"""Choose the rows that are dimensions. Each window counts in exactly one, its home.

A row can be a dimension if its coefficients share a sign, and each item has one cell in it: one quantity, a
weight of its switch, or lines that exclude each other.
"""

from dataclasses import dataclass, replace

import numpy as np

from coverpack._linear.model import Matrix
from coverpack._linear.recognition.gates import Items, free
from coverpack._linear.recognition.groups import best, common, disjoint, least, marked, ranks
from coverpack._linear.recognition.normal_form import NormalForm
from coverpack._linear.recognition.rows import activity
from coverpack._model.arguments import Bools, Floats, Integers

# Up to this many cells, each quantity that has no gate is an item of its own.
_FEW_CELLS = 10_000


@dataclass(frozen=True)
class Dimensions:
    """`rows` has each one's row, or -1 where a quantity that is in no total has one to itself."""

    rows: Integers
    home: Integers
    """The dimension of each column that stands for a window."""
    is_count: Bools
    """The rows that count switches. The kind of problem decides what they become."""


def owners(form: NormalForm, items: Items) -> Integers:
    """The item that each row lies within, or -1. A row with a count in it is never a matter of on or off."""
    matrix = form.matrix
    item = np.where(items.is_switch & ~form.binary, np.nan, items.item)
    return np.nan_to_num(common(matrix.rows, item[matrix.indices], len(form.noise)), nan=-1).astype(int)


def line_counts(form: NormalForm, items: Items, owner: Integers) -> tuple[Integers, Floats, Floats]:
    """The rows that count lines of one item, and the fewest and the most that each allows while it is on."""
    matrix = form.matrix
    is_count = (owner >= 0) & ~matrix.rows_with(items.is_quantity)
    part = matrix.take(is_count[matrix.rows] & items.is_line[matrix.indices])
    weight = common(part.rows, part.data, len(owner), form.noise)
    rows = np.flatnonzero(~np.isnan(weight))
    fewest, at_most = form.limits_over(rows, weight[rows], matrix.at(rows, owner[rows]))
    return rows, np.ceil(fewest), np.floor(at_most)


def find_dimensions(form: NormalForm, items: Items, owner: Integers, aside: Bools) -> Dimensions:
    """Rows that are `aside` have another role."""
    matrix, count = form.matrix, len(owner)
    choice = _choices(form, items, owner)
    matrix = matrix.take((~matrix.is_mixed & ~aside)[matrix.rows])
    is_total = _totals(matrix, items, choice)
    part = matrix.take(is_total[matrix.rows] & ~items.is_switch[matrix.indices])
    of_switches = is_total & (part.lengths == 0)
    is_count = of_switches & ~matrix.rows_with(~form.binary)
    is_count &= ~np.isnan(common(matrix.rows, matrix.data, count, form.noise))

    # A line that weighs in several totals, as switches do, is one of them.
    beside = part.column_sums((part.lengths < matrix.lengths)[part.rows])
    free(np.flatnonzero((beside > 1) & items.is_line & (items.quantity < 0)))
    chosen = disjoint(part.rows, items.window[part.indices], _preference(form, matrix, owner))
    rows = np.flatnonzero(chosen | (of_switches & ~is_count))
    home = np.full(len(choice), -1)
    housed = part.take(chosen[part.rows])
    home[items.window[housed.indices]] = np.searchsorted(rows, housed.rows)

    # A line that supplies nothing goes with the others of its choice.
    bare = np.flatnonzero(items.is_line & (items.quantity < 0) & (home < 0))
    home[bare] = best(choice[home >= 0], home[home >= 0], home[home >= 0], len(choice) + count)[choice[bare]]
    free(bare[home[bare] < 0])
    homeless = np.flatnonzero(items.is_quantity & (home < 0))
    home[homeless] = len(rows) + np.arange(len(homeless))
    return Dimensions(np.append(rows, np.full(len(homeless), -1)), home, is_count)


def _choices(form: NormalForm, items: Items, owner: Integers) -> Integers:
    """For each column, a number that it shares with its own window and with lines that exclude that."""
    matrix, count = form.matrix, len(items.gate)
    choice = np.where(items.window >= 0, items.window, np.arange(count))
    if not items.is_line.any():
        return choice
    rows, _, at_most = line_counts(form, items, owner)
    part = matrix.take(marked(rows[at_most <= 1], len(owner))[matrix.rows] & items.is_line[matrix.indices])
    part = part.take(part.lengths[part.rows] > 1)
    row = best(part.indices, -part.lengths[part.rows] - part.rows / len(owner), part.rows, count)[items.line]
    return np.where((items.line >= 0) & (row >= 0), count + row, choice)


def _totals(matrix: Matrix, items: Items, choice: Integers) -> Bools:
    """The rows in which no item has two cells."""
    count, is_total, part = matrix.shape[0], matrix.lengths > 0, matrix.take(~items.is_switch[matrix.indices])
    if not len(part.rows):
        return is_total
    rows, columns, item = part.rows, part.indices, items.item[part.indices]
    order = np.argsort(rows * len(choice) + item, kind="stable")
    clash = (np.diff(rows[order]) == 0) & (np.diff(item[order]) == 0) & (np.diff(choice[columns[order]]) != 0)
    lines = part.take(items.is_line[columns])
    without_quantity = lines.rows[matrix.at(lines.rows, items.window[lines.indices]) == 0]
    lined = (items.line[columns] >= 0) & matrix.rows_with(items.is_switch)[rows]
    with_switch = rows[lined][matrix.at(rows[lined], item[lined]) != 0]
    return is_total & ~marked(np.concatenate([rows[order[1:]][clash], without_quantity, with_switch]), count)


def _preference(form: NormalForm, matrix: Matrix, owner: Integers) -> Integers:
    """Rows that join items come first, then those that can bind, then demands, then long ones."""
    low, high = activity(matrix, np.zeros(len(matrix.data)), form.upper[matrix.indices])
    binds = (low < form.row_lower) | (high > form.row_upper)
    demands = (form.row_lower > 0) | (form.row_upper < 0)
    return np.argsort(
        -(((owner < 0) * 4 + binds * 2 + demands) * len(form.cost) + matrix.lengths), kind="stable"
    )


def gather(form: NormalForm, items: Items, dimensions: Dimensions) -> Items:
    """Let quantities with no gate share items: those of one capacity, or any, if there would be too many."""
    matrix, home, count = form.matrix, dimensions.home, len(items.gate)
    loose = items.is_quantity & (items.gate < 0)
    if loose.sum() < 2:
        return items
    is_shared = ~matrix.rows_with(~loose)
    part = matrix.take(is_shared[matrix.rows])
    repeats = part.rows[ranks(part.rows * count + home[part.indices]) > 0]
    part = part.take(~marked(repeats, len(is_shared))[part.rows])
    part = part.take(disjoint(part.rows, part.indices, np.argsort(-part.lengths, kind="stable"))[part.rows])
    item = items.item.copy()
    item[part.indices] = least(part.rows, part.indices, len(is_shared))[part.rows]
    left = np.flatnonzero(loose & ~marked(part.indices, count))
    if len(left) * len(dimensions.rows) > _FEW_CELLS and not dimensions.is_count.any():
        rank = ranks(home[left])
        item[left] = least(rank, left, len(left))[rank]
    return replace(items, item=item)
