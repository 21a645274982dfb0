"""Arrange a model's switches as the cells of an `Assignment`, where its counts group them into items."""

import numpy as np

from coverpack._linear.recognition.groups import disjoint, marked, ranks
from coverpack._linear.recognition.structure import Recognised, Structure, distinct
from coverpack._model.answer import Answer
from coverpack._model.arguments import Floats, Integers
from coverpack._model.assignment import Assignment


def as_assignment(structure: Structure, named: bool, most_cells: float) -> Recognised | None:
    """None says that the model has another shape."""
    limits, windows = structure.limits, structure.windows
    is_count, lengths = limits.is_plain_count, limits.lengths
    if not is_count.any() or (is_count != (lengths > 0)).any() or (windows.line >= 0).any():
        return None
    if (
        structure.packs.any()
        or structure.rebates
        or (structure.is_switch[:-1] & ~structure.form.binary).any()
    ):
        return None
    # Where counts cross, the longer ones are totals of equal weights.
    is_group = disjoint(limits.row, limits.item, np.argsort(lengths, kind="stable"))
    if np.bincount(np.append(windows.item, limits.item[~is_group[limits.row]])).max(initial=0) > 1:
        return None
    structure = structure.counting_in_dimensions(is_count & ~is_group)
    item, own, least, most = _items(structure)
    dimension = _dimensions(structure, item)
    if dimension is None or (least > most).any():
        return None
    n, m = len(least), max(len(structure.demand), dimension.max() + 1)
    if n * m > most_cells:
        return None

    windows, switches = structure.windows, structure.items
    place = item[structure.number[windows.item]], windows.dimension
    cells, fixed = np.zeros((3, n, m)), np.zeros((n, m))
    cells[:, *place] = windows.lower, windows.upper, structure.prices.unit
    fixed[item, dimension] = structure.fixed[switches]
    closed = np.ones((n, m), bool)
    closed[item, dimension] = structure.excluded[switches]
    keywords = structure.keywords(cells, fixed) | dict(min_per_item=least, max_per_item=most)
    if closed.any():
        keywords["excluded"] = np.argwhere(closed)
    if named:
        groups = [str(structure.form.model.row_names[row]) for row in limits.origin[is_group].tolist()]
        keywords |= dict(
            items=distinct(groups + structure.item_names(own)), dimensions=structure.dimension_names(m)
        )

    def values(answer: Answer) -> Floats:
        assert answer.selected is not None
        assert answer.quantities is not None
        return structure.values(answer.selected[item, dimension], answer.quantities[place])

    return Recognised(Assignment(**keywords), values)


def _items(structure: Structure) -> tuple[Integers, Integers, Integers, Integers]:
    """Each switch's item, the switches that are items by themselves, and each item's limits.

    An assignment cannot require a cell, so a required switch leaves its group.
    """
    limits, required = structure.limits, structure.required[structure.items]
    groups = np.flatnonzero(limits.lengths)
    item = np.full(len(required), -1)
    item[structure.number[limits.item]] = np.searchsorted(groups, limits.row)
    spent = np.bincount(item[required & (item >= 0)], minlength=len(groups))
    own = np.flatnonzero(required | (item < 0))
    item[own] = len(groups) + np.arange(len(own))
    least = np.append(np.maximum(np.ceil(limits.lower[groups]) - spent, 0), required[own])
    most = np.append(np.minimum(np.floor(limits.upper), limits.lengths)[groups] - spent, np.ones(len(own)))
    return item, structure.items[own], least.astype(int), most.astype(int)


def _dimensions(structure: Structure, item: Integers) -> Integers | None:
    """Each switch's dimension, or None if an item has two in one. A weightless one takes a free place."""
    dimension, m = np.full(len(item), -1), len(structure.demand)
    dimension[structure.number[structure.windows.item]] = structure.windows.dimension
    placed = dimension >= 0
    if ranks(item[placed] * m + dimension[placed]).any():
        return None
    has_place = marked(item[placed], item.max() + 1)[item[~placed]]
    dimension[~placed] = m * has_place + ranks(item[~placed])
    return dimension
