"""Arrange a model's switches as the cells of an `Assignment`, where its counts group them into items."""

import math

import numpy as np

from coverpack._files import limits
from coverpack._linear.recognition.rows import Count
from coverpack._linear.recognition.structure import Placement, Structure, distinct
from coverpack._model.arguments import LARGEST, Bools, Floats, Integers
from coverpack._model.assignment import Assignment


def as_assignment(structure: Structure) -> tuple[Assignment, Placement] | None:
    """None says that the model has another shape. As a `Selection`, its counts become dimensions."""
    groups = _disjoint(structure.counts)
    if not groups or (structure.windows.binary >= 0).any() or structure.windows.optional.any():
        return None
    structure = structure.with_counts_as_dimensions(groups)
    switches, windows = structure.switches, structure.windows
    if np.bincount(windows.switch).max(initial=0) > 1:
        return None
    item, names, least, most = _items(structure)
    dimension = _dimensions(structure, item)
    if dimension is None or (most < 0).any():
        return None
    n, m = len(names), max(len(structure.dimensions), dimension.max() + 1)
    if not n or n * m > limits.PROBLEM_CELLS:
        return None

    slot, kept = np.where(item >= 0, item * m + dimension, -1), item >= 0
    windows = windows.take(kept[windows.switch])
    lower, upper, unit, fixed = cells = np.zeros((4, n * m))
    cells[:3, slot[windows.switch]] = windows.lower, windows.upper, windows.unit
    fixed[slot[kept]] = switches.fixed[kept]
    missing = np.ones(n * m, bool)
    missing[slot[kept]] = False
    lower, upper, unit, fixed = cells.reshape(4, n, m)
    keywords = structure.keywords(m, lower, upper, unit, fixed)
    if (closed := missing.reshape(n, m) & (least > 0)[:, None]).any():
        capacity = _close(closed, lower, upper, keywords.get("capacity", np.full(m, math.inf)))
        if capacity is None:
            return None
        keywords["capacity"] = capacity
    problem = Assignment(**keywords, items=distinct(names), min_per_item=least, max_per_item=most)
    return problem, Placement(item, slot)


def _disjoint(counts: list[Count]) -> list[Count]:
    """The counts that stand for items. Where counts cross, the longer ones are totals of equal weights."""
    taken: set[int] = set()
    groups = []
    for count in sorted(counts, key=lambda count: len(count.members)):
        if taken.isdisjoint(count.members):
            taken.update(count.members)
            groups.append(count)
    return groups


def _items(structure: Structure) -> tuple[Integers, list[str], Integers, Integers]:
    """Each switch's item (-1 if it is excluded), and each item's name and limits.

    An assignment cannot require a cell, so a required switch leaves its group to be an item of its own.
    """
    names, _, required, excluded = structure.switches
    groups = structure.counts
    item = np.full(len(names), -1)
    for number, group in enumerate(groups):
        item[list(group.members)] = number
    spent = np.bincount(item[required & (item >= 0)], minlength=len(groups))
    own = np.flatnonzero(required | ((item < 0) & ~excluded))
    item[own], item[excluded] = len(groups) + np.arange(len(own)), -1
    return (
        item,
        [structure.row_names[group.row] for group in groups] + [names[k] for k in own],
        np.append(np.maximum([group.least for group in groups] - spent, 0), required[own]),
        np.append([group.most for group in groups] - spent, np.ones(len(own), int)),
    )


def _dimensions(structure: Structure, item: Integers) -> Integers | None:
    """Each switch's dimension, or None if an item has two in one. A weightless one takes a free place."""
    dimension = np.full(len(item), -1)
    dimension[structure.windows.switch] = structure.windows.dimension
    placed = (item >= 0) & (dimension >= 0)
    taken = set(zip(item[placed].tolist(), dimension[placed].tolist(), strict=True))
    if len(taken) < placed.sum():
        return None
    free: dict[int, int] = {}
    for switch in np.flatnonzero((item >= 0) & ~placed).tolist():
        owner = int(item[switch])
        place = free.get(owner, 0)
        while (owner, place) in taken:
            place += 1
        dimension[switch], free[owner] = place, place + 1
    return dimension


def _close(closed: Bools, lower: Floats, upper: Floats, capacity: Floats) -> Floats | None:
    """Make cells that the model lacks too large for their dimension, and give the capacities that do so."""
    idle = np.ceil(upper.sum(axis=0)) + 1
    capacity = np.where(closed.any(axis=0) & np.isinf(capacity), idle, capacity)
    # Twice the capacity is too large even after long decimals are rounded outwards.
    too_large = np.broadcast_to(2 * np.floor(capacity) + 2, closed.shape)[closed]
    if too_large.max() > LARGEST:
        return None
    lower[closed] = upper[closed] = too_large
    return capacity
