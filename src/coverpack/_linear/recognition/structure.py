"""What a model is made of, before it is arranged as a problem, and the way back to its columns."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from coverpack._linear.recognition.decimals import snap
from coverpack._linear.recognition.rows import Count
from coverpack._model.arguments import Bools, Floats, Integers


class Switches(NamedTuple):
    """One for each binary that is not a window's, and for each quantity that has no binary."""

    name: list[str]
    fixed: Floats
    required: Bools
    excluded: Bools


class Windows(NamedTuple):
    """A switch's windows in one dimension form a cell, of which it uses one, or none if `optional`.

    A quantity q has the value offset + unit * q, and is shift + factor * x for the model's `column` x.
    `binary` is the model's column for the choice of this window. Either is -1 where there is none.
    """

    switch: Integers
    dimension: Integers
    lower: Floats
    upper: Floats
    unit: Floats
    offset: Floats
    optional: Bools
    column: Integers
    factor: Floats
    shift: Floats
    binary: Integers

    def take(self, kept: Bools | Integers) -> "Windows":
        fields: list[Any] = [field[kept] for field in self]
        return Windows(*fields)

    def join(self, other: "Windows") -> "Windows":
        return Windows(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


def rigid(switch: Integers, dimension: Integers, weight: Floats) -> Windows:
    """Windows that are a fixed weight of their switch, and no column of the model."""
    zero, none = np.zeros(len(switch)), np.full(len(switch), -1)
    return Windows(switch, dimension, weight, weight, zero, zero, zero > 0, none, zero + 1, zero, none)


class Followers(NamedTuple):
    """Columns that are `value` while their switch is on and 0 otherwise. Switch -1 is always on."""

    column: Integers
    switch: Integers
    value: Floats


class Placement(NamedTuple):
    """Each switch's item, and its flat position in `Result.selected` (-1: it is always off)."""

    item: Integers
    slot: Integers


@dataclass(frozen=True)
class Structure:
    """The members of `counts` are switches."""

    maximise: bool
    switches: Switches
    windows: Windows
    dimensions: list[str]
    demand: Floats
    capacity: Floats
    counts: list[Count]
    followers: Followers
    row_names: list[str]
    column_names: list[str]

    def with_counts_as_dimensions(self, kept: list[Count]) -> "Structure":
        """Every count but those `kept` becomes a dimension in which its members weigh 1."""
        rows = {count.row for count in kept}
        moved = [count for count in self.counts if count.row not in rows]
        members = np.array([member for count in moved for member in count.members], int)
        dimension = np.repeat(np.arange(len(moved)), [len(count.members) for count in moved])
        return replace(
            self,
            windows=self.windows.join(
                rigid(members, len(self.dimensions) + dimension, np.ones(len(members)))
            ),
            dimensions=self.dimensions + [self.row_names[count.row] for count in moved],
            demand=np.append(self.demand, [count.least for count in moved]),
            capacity=np.append(self.capacity, [count.most for count in moved]),
            counts=kept,
        )

    def keywords(self, m: int, lower: Floats, upper: Floats, unit: Floats, fixed: Floats) -> dict[str, Any]:
        """What both kinds of problem take. Dimensions beyond the model's own have no limits."""
        spare, word = m - len(self.dimensions), "profit" if self.maximise else "cost"
        keywords: dict[str, Any] = {
            "lower": lower,
            "upper": upper,
            f"unit_{word}": unit,
            f"fixed_{word}": fixed,
        }
        keywords["dimensions"] = distinct(self.dimensions + ["no total"] * spare)
        if np.isfinite(self.capacity).any():
            keywords["capacity"] = np.append(self.capacity, np.full(spare, np.inf))
        if self.demand.any() or "capacity" not in keywords:
            keywords["demand"] = np.append(self.demand, np.zeros(spare))
        return keywords

    def values(self, on: Bools, quantities: Floats) -> Floats:
        """The model's columns, given the state of each switch and the quantity in each window's cell."""
        values, windows = np.zeros(len(self.column_names) + 1), self.windows
        column, switch, value = self.followers
        values[column] = value * np.append(on, True)[switch]

        cell = windows.switch * len(self.dimensions) + windows.dimension
        distance = np.maximum(0, np.maximum(windows.lower - quantities, quantities - windows.upper))
        cost = (windows.offset + windows.unit * quantities) * (-1 if self.maximise else 1)
        order = np.lexsort((cost, distance, cell))
        used = order[np.unique(cell[order], return_index=True)[1]]
        unused = windows.optional & (quantities == 0) & ((distance > 0) | (cost >= 0))
        used = used[on[windows.switch[used]] & ~unused[used]]
        # Whatever has no column lands in the spare last entry.
        amount = (quantities - windows.shift) / windows.factor
        values[windows.column[used]] = snap(amount, size=quantities / windows.factor)[used]
        values[windows.binary[used]] = 1
        return values[:-1]


def distinct(names: list[str]) -> list[str]:
    """The names, with its position after each repeat."""
    first: dict[str, int] = {}
    return [name if first.setdefault(name, k) == k else f"{name} #{k}" for k, name in enumerate(names)]
