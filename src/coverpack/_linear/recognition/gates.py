"""Find the items: each is a switch, with the lines and quantities that it turns on.

A gate closes a column if some row holds the column at 0 while the gate is 0. A switch is a binary or a count
with no gate. A line is a binary below a switch, which stands for one window, and gates at most one quantity.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coverpack._linear.recognition.groups import best, common, marked
from coverpack._linear.recognition.normal_form import NormalForm
from coverpack._model.arguments import Bools, Integers


class Retry(Exception):
    """A guess was wrong: `freed` columns are better taken to have no gate, and `dead` lines are never on."""

    def __init__(self, freed: Integers | None = None, dead: Integers | None = None) -> None:
        self.freed, self.dead = freed, dead


def free(columns: Integers) -> None:
    if len(columns):
        raise Retry(freed=columns)


def drop(lines: Integers) -> None:
    if len(lines):
        raise Retry(dead=lines)


@dataclass(frozen=True)
class Items:
    """By column. `item` is the switch's column, or for a quantity with no gate the first of its kind."""

    gate: Integers
    item: Integers
    is_switch: Bools
    is_line: Bools
    is_quantity: Bools

    @cached_property
    def line(self) -> Integers:
        """The line that a column is or lies below, or -1."""
        below = (self.gate >= 0) & self.is_line[self.gate]
        return np.where(self.is_line, np.arange(len(self.gate)), np.where(below, self.gate, -1))

    @cached_property
    def quantity(self) -> Integers:
        """The quantity that a column is or, for a line, gates. Else -1."""
        found, own = np.full(len(self.gate), -1), np.flatnonzero(self.is_quantity)
        below = own[self.line[own] >= 0]
        found[own], found[self.line[below]] = own, below
        return found

    @cached_property
    def window(self) -> Integers:
        """The column that stands for the window of a line or quantity: the quantity, if there is one."""
        return np.where(self.quantity >= 0, self.quantity, self.line)


def closings(form: NormalForm) -> tuple[Integers, Integers]:
    """Pairs of a column and a gate. A count closes only by a row of the two, and only finer columns."""
    matrix, binary, found = form.matrix, form.binary, [np.zeros(0, np.int64)]
    for sign, limit in ((1, form.row_upper), (-1, -form.row_lower)):
        is_link = (sign * matrix.balance == matrix.lengths - 2) & matrix.is_mixed & np.isfinite(limit)
        if not is_link.any():
            continue
        is_entry, is_against = is_link[matrix.rows], sign * matrix.data < 0
        gates, part = matrix.take(is_entry & is_against), matrix.take(is_entry & ~is_against)
        own = (np.cumsum(is_link) - 1)[part.rows]
        columns, gate, room, noise = part.indices, gates.indices[own], limit[part.rows], form.noise[part.rows]
        closes = (room <= 0) | (form.integer[columns] & (room < np.abs(part.data) * (1 - noise)))
        if not binary[gate].all():
            is_finer = ~form.integer[columns] | (np.abs(gates.data[own]) > np.abs(part.data) * (1 + noise))
            counts = form.integer[gate] & (matrix.lengths[part.rows] == 2) & (room == 0) & ~binary[columns]
            closes &= binary[gate] | (counts & is_finer)
        found.append((columns * len(binary) + gate)[closes])
    pairs = np.sort(np.concatenate(found), kind="stable")
    return np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], len(binary))


def find_gates(form: NormalForm) -> Integers:
    """A quantity takes the narrowest of its gates, and a binary the widest. -1 is none."""
    binary, count = form.binary, len(form.cost)
    column, gate = closings(form)
    if not len(column):
        return np.full(count, -1)
    reach, is_quantity = np.bincount(gate, minlength=count), ~binary[column]
    own, child, parent = np.full(count, -1), column[~is_quantity], gate[~is_quantity]
    own[column[is_quantity]] = gate[is_quantity]
    if (own[column] != gate)[is_quantity].any():
        own, passed = _narrowest(form, column[is_quantity], gate[is_quantity], reach)
        child, parent = np.append(child, passed[0]), np.append(parent, passed[1])
    own[marked(own[own >= 0], count)] = -1  # a count that gates others is a switch
    if not len(child):
        return own
    width = 2 * reach - marked(child, count) - np.arange(count) / count
    parent = best(child, width[parent], parent, count)
    parent[(parent >= 0) & (parent[parent] == np.arange(count)) & (width > width[parent])] = -1
    parent[_beside_parent(form, parent)] = -1
    return np.where(binary, parent, own)


def _narrowest(
    form: NormalForm, column: Integers, gate: Integers, reach: Integers
) -> tuple[Integers, Integers]:
    """Each quantity's gate. What else closes the quantity closes that gate too, if it is of no use alone."""
    count, binary, needs = len(reach), form.binary, _needs(form, column, gate)
    own = best(column, needs - 2.0 * reach[gate] - 2 * count * ~binary[gate], gate, count)
    follows = marked(column[needs & (own[column] == gate)], count) | _is_dispensable(form)[own]
    passed = (own[column] != gate) & binary[gate] & (binary[own] & follows & (reach[own] == 1))[column]
    return own, np.array([own[column], gate])[:, passed]


def _needs(form: NormalForm, column: Integers, gate: Integers) -> Bools:
    """Whether a row of the two keeps the column above 0 while the gate is 1."""
    matrix, count = form.matrix, len(form.cost)
    first = matrix.indptr[:-1][matrix.lengths == 2]
    is_second = form.binary[matrix.indices[first]]
    own, other = first + is_second, first + ~is_second
    lifts = form.limits_over(matrix.rows[own], matrix.data[own], matrix.data[other])[0] > 0
    return np.isin(column * count + gate, (matrix.indices[own] * count + matrix.indices[other])[lifts])


def _is_dispensable(form: NormalForm) -> Bools:
    """Which binaries can be turned off at no loss, but for the row that lets their quantity through."""
    matrix = form.matrix
    limit = np.where(matrix.data > 0, form.row_lower[matrix.rows], form.row_upper[matrix.rows])
    locks = np.isfinite(limit) & ((limit != 0) | matrix.is_mixed[matrix.rows])
    others = matrix.column_sums(locks & ((matrix.lengths[matrix.rows] > 2) | (limit != 0)))
    dispensable: Bools = (
        (matrix.column_sums(locks) == 1) & (others == 0) & (form.cost >= 0) & (form.lower == 0)
    )
    return dispensable


def _beside_parent(form: NormalForm, parent: Integers) -> Integers:
    """Binaries that count in one total with their parent, as a project does that requires another."""
    matrix = form.matrix
    part = matrix.take((parent[matrix.indices] >= 0) & ~matrix.is_mixed[matrix.rows])
    return part.take(matrix.at(part.rows, parent[part.indices]) != 0).indices


def find_items(form: NormalForm, gate: Integers) -> Items:
    count, binary = len(gate), form.binary
    gated = np.flatnonzero(gate >= 0)
    children = np.bincount(gate[gated], minlength=count)
    is_top = (children > 1) | marked(gate[gated[children[gated] > 0]], count)
    gate = np.where(is_top, -1, gate)
    is_switch = form.live & (gate < 0) & (binary | (children > 0))
    is_switch |= _counts(form, form.live & form.integer & (gate < 0) & ~is_switch)
    is_line = binary & (gate >= 0) & is_switch[gate]
    item = np.where(gate < 0, np.arange(count), np.where(gate[gate] < 0, gate, gate[gate]))
    return Items(gate, item, is_switch, is_line, form.live & ~is_switch & ~is_line)


def _counts(form: NormalForm, loose: Bools) -> Bools:
    """Integers with no gate are counts, unless they form a flow or stand beside other quantities."""
    if not loose.any():
        return loose
    matrix = form.matrix.take(~form.binary[form.matrix.indices])
    is_even = ~np.isnan(common(matrix.rows, np.abs(matrix.data), len(form.noise), form.noise))
    is_beside = matrix.column_sums(matrix.rows_with(~loose)[matrix.rows]) > 0
    uses, uneven = (
        np.bincount(matrix.indices, minlength=len(loose)),
        matrix.column_sums(~is_even[matrix.rows]),
    )
    return loose & ~is_beside & ((uses > 2) | (uneven > 0))
