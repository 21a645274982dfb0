"""Every window of every cell, in the unit of its dimension, and the way back from quantities to columns."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np

from coverpack._linear.recognition.decimals import snap
from coverpack._linear.recognition.dimensions import Dimensions
from coverpack._linear.recognition.gates import Items
from coverpack._linear.recognition.normal_form import NormalForm
from coverpack._linear.recognition.ranges import Ranges
from coverpack._model.arguments import Bools, Floats, Integers


@dataclass(frozen=True)
class Windows:
    """An item's windows in one dimension form a cell. While on, it uses one of them, or none if `optional`.

    The quantity is shift + factor * x for the `column` x, and costs offset + unit * quantity. `line` is the
    binary that chooses the window. Either is -1 where there is none.
    """

    item: Integers
    dimension: Integers
    column: Integers
    line: Integers
    optional: Bools
    lower: Floats
    upper: Floats
    shift: Floats
    factor: Floats
    unit: Floats
    offset: Floats

    @classmethod
    def weights(cls, item: Integers, dimension: Integers, weight: Floats) -> Self:
        """Windows that are a fixed weight of their switch."""
        zero, none = np.zeros(len(item)), np.full(len(item), -1)
        return cls(item, dimension, none, none, zero > 0, weight, weight, weight, zero + 1, zero, zero)

    def take(self, kept: Bools | Integers) -> Self:
        return type(self)(*(getattr(self, field.name)[kept] for field in fields(self)))

    def join(self, other: Self) -> Self:
        if not len(other.item):
            return self
        return type(self)(*(np.append(getattr(self, f.name), getattr(other, f.name)) for f in fields(self)))

    def in_order(self) -> Self:
        """With the windows of each cell together, from the lowest up, as `first` and `cell` need them."""
        place = self.item * (self.dimension.max(initial=0) + 1) + self.dimension
        return self.take(np.lexsort((self.upper, self.lower, place))) if (self.line >= 0).any() else self

    @cached_property
    def first(self) -> Bools:
        return np.logical_or(np.diff(self.item, prepend=-1), np.diff(self.dimension, prepend=-1))

    @cached_property
    def cell(self) -> Integers:
        return np.cumsum(self.first) - 1

    @cached_property
    def flexible(self) -> Bools:
        return self.lower < self.upper

    def fill(self, values: Floats, counts: Floats, quantities: Floats) -> Integers:
        """Set the columns from each window's count and quantity, and give the windows that are used."""
        used = np.flatnonzero((counts > 0) & ~(self.optional & (quantities == 0)))
        if not self.first.all():
            distance = np.maximum(0, np.maximum(self.lower - quantities, quantities - self.upper))
            cost = self.offset + self.unit * quantities
            used = used[np.lexsort((cost[used], distance[used], self.cell[used]))]
            used = used[np.diff(self.cell[used], prepend=-1) != 0]
        values[self.line[used][self.line[used] >= 0]] = 1
        own = used[self.column[used] >= 0]
        amount = (quantities[own] - self.shift[own] * counts[own]) / self.factor[own]
        values[self.column[own]] = snap(amount, size=quantities[own] / self.factor[own])
        return used


def find_windows(form: NormalForm, items: Items, dimensions: Dimensions, ranges: Ranges) -> Windows:
    """In the units of the rows as they stand. A switch's weight beside its own quantity moves that window."""
    number = np.full(len(form.noise) + 1, -1)
    number[dimensions.rows] = np.arange(len(dimensions.rows))
    matrix, own = form.matrix.take(number[form.matrix.rows] >= 0), np.flatnonzero(dimensions.home >= 0)
    dimension, column, line = dimensions.home[own], items.quantity[own], items.line[own]
    row, gate, has_column = dimensions.rows[dimension], items.gate[own], column >= 0
    # Only a switch can be in several of these rows.
    sizes = np.append(matrix.column_sums(np.abs(matrix.data)), 0)
    weight, shift = sizes[own], np.where(has_column, sizes[gate], sizes[own])
    moved = (shift > 0) & (line < 0)
    shift[moved] = np.abs(matrix.at(row[moved], gate[moved]))
    factor = np.where(has_column & (row >= 0), weight, 1)
    lower, upper = (
        shift + factor * np.where(has_column, end[own], 0) for end in (ranges.lower, ranges.upper)
    )
    unit = form.cost[column] * has_column / factor
    offset = form.cost[line] * (line >= 0) - unit * shift
    optional = (line >= 0) & ~ranges.needed[line]
    windows = Windows(
        items.item[own], dimension, column, line, optional, lower, upper, shift, factor, unit, offset
    )

    part = matrix.take(items.is_switch[matrix.indices])
    if moved.any():
        part = part.take(~np.isin(part.places, (row * matrix.shape[1] + gate)[moved]))
    weights = Windows.weights(part.indices, number[part.rows], np.abs(part.data))
    return (windows.join(weights) if len(own) else weights).in_order()
