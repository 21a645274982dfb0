"""Arrange a model's switches as the items of a `Selection`."""

from dataclasses import replace
from typing import Any

import numpy as np

from coverpack._linear.recognition.groups import marked
from coverpack._linear.recognition.limits import SELECTED
from coverpack._linear.recognition.normal_form import Misfit
from coverpack._linear.recognition.rule_keywords import count_limits, limits_of, pairs_of
from coverpack._linear.recognition.structure import Recognised, Structure, distinct
from coverpack._linear.recognition.windows import Windows
from coverpack._model.answer import Answer
from coverpack._model.arguments import Floats
from coverpack._model.selection import Selection

# Up to this many dimensions in all, counts are quicker as dimensions than as limits.
_FEW_DIMENSIONS = 10


def as_selection(structure: Structure, named: bool, most_cells: float) -> Recognised:
    structure, rules = count_limits(structure)
    structure, pairs = pairs_of(_with_dimensions(structure))
    windows, items = structure.windows, structure.items
    n, m = len(items), max(len(structure.demand), windows.dimension.max(initial=0) + 1)
    if n * m > most_cells:
        raise Misfit("the model", f"its {n:,} items and {m:,} dimensions make too many cells")

    rules |= pairs | _counts(structure) | limits_of(structure, (n, m)) | _rebates(structure)
    cells, by_cell = _cells(structure, (n, m))
    if named:
        rules |= dict(items=distinct(structure.item_names(items)), dimensions=structure.dimension_names(m))
    problem = Selection(
        **structure.keywords(cells, structure.fixed[items]),
        required=np.flatnonzero(structure.required[items]),
        excluded=np.flatnonzero(structure.excluded[items]),
        **rules | by_cell,
    )

    def values(answer: Answer) -> Floats:
        counts = answer.counts if "max_count" in rules else answer.selected
        quantities = answer._stored_quantities
        assert counts is not None
        assert quantities is not None
        return structure.values(counts, quantities[structure.number[windows.item], windows.dimension])

    return Recognised(problem, values)


def _with_dimensions(structure: Structure) -> Structure:
    """Counts become dimensions if there are few others. Switches in limits on cells get one to weigh in."""
    limits, m = structure.limits, len(structure.demand)
    is_count = limits.is_plain_count
    is_plain = not (structure.windows.line >= 0).any() and (is_count == (limits.lengths > 0)).all()
    if is_plain and is_count.any() and (m == 0 or m + is_count.sum() <= _FEW_DIMENSIONS):
        return structure.counting_in_dimensions(is_count)
    carried = np.unique(limits.item[(limits.dimension == m) & (limits.measure[limits.row] < SELECTED)])
    if not len(carried):
        return structure
    return structure.with_weights(Windows.weights(carried, np.full(len(carried), m), np.ones(len(carried))))


def _counts(structure: Structure) -> dict[str, Any]:
    is_count = (structure.is_switch & np.append(~structure.form.binary, False))[structure.items]
    if not is_count.any():
        return {}
    return {"max_count": np.where(is_count, np.append(structure.form.upper, 1)[structure.items], 1)}


def _rebates(structure: Structure) -> dict[str, Any]:
    if (rebates := structure.rebates) is None:
        return {}
    fields = {
        name: getattr(rebates, name).tolist() for name in ("from_spend", "from_quantity", "rate", "amount")
    }
    fields["item"] = structure.number[rebates.columns.item].tolist()
    return {"rebates": [dict(zip(fields, tier, strict=True)) for tier in zip(*fields.values(), strict=True)]}


def _cells(structure: Structure, shape: tuple[int, int]) -> tuple[Floats, dict[str, Any]]:
    """Each cell's first window as lower, upper and unit, and the keywords for the rest of its terms."""
    windows, prices, rules = _opened(structure), structure.prices, dict[str, Any]()
    item, dimension, first = structure.number[windows.item], windows.dimension, windows.first
    has_minimum = first & (windows.lower > 0)
    # A cell that may supply nothing says so by minimums per line where all may, or else by a window at 0.
    by_line = windows.optional[has_minimum].all()
    is_break = ~first | (has_minimum & windows.optional & ~by_line)
    if by_line and has_minimum.any():
        rules["minimums"] = "line"
    if is_break.any():
        unit = prices.unit * (-1 if structure.form.model.maximise else 1) + 0.0
        rules["price_breaks"] = np.column_stack([item, dimension, windows.lower, windows.upper, unit])[
            is_break
        ]
        rules["discounts"] = "incremental" if prices.incremental else "all_units"
    for name, values in dict(pack_size=structure.packs, line_cost=prices.once * windows.optional).items():
        if values.any():
            rules[name] = np.zeros(shape)
            rules[name][item, dimension] = values
    cells, place = np.zeros((3, shape[0] * shape[1])), (item * shape[1] + dimension)[~is_break]
    for own, values in zip(cells, (windows.lower, windows.upper, prices.unit), strict=True):
        own[place] = values[~is_break]
    return cells.reshape(3, *shape), rules


def _opened(structure: Structure) -> Windows:
    """In a dimension of whole numbers, "0 or 1" is the window from 0 to 1, which needs no rule."""
    windows = structure.windows
    is_unit = windows.optional & (windows.upper == 1) & windows.first & np.append(windows.first[1:], True)
    if not is_unit.any():
        return windows
    odd = (windows.lower % 1 > 0) | (windows.upper % 1 > 0) | (structure.packs % 1 > 0)
    is_odd = marked(windows.dimension[odd], len(structure.demand) + 1)
    is_odd[:-1] |= (structure.demand % 1 > 0) | (structure.capacity % 1 > 0)
    return replace(
        windows, lower=np.where(is_unit & (windows.lower == 1) & ~is_odd[windows.dimension], 0, windows.lower)
    )
