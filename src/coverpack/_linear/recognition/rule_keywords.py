"""State limit rows with the keywords of `Selection`, each in the simplest that fits it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from coverpack._linear.recognition.groups import common, disjoint, marked
from coverpack._linear.recognition.limits import MEASURES, SELECTED, LimitRows
from coverpack._linear.recognition.normal_form import Misfit
from coverpack._linear.recognition.structure import Structure
from coverpack._model.arguments import Bools, Floats, Integers

# Rows that share no item share a `Limit`. A model that needs more than this is a general one.
_MOST_LIMITS = 40


def count_limits(structure: Structure) -> tuple[Structure, dict[str, Any]]:
    """The longest count limits the selected items, if all that it leaves out are settled."""
    limits = structure.limits
    if not (is_count := limits.is_plain_count).any():
        return structure, {}
    row = np.argmax(limits.lengths * is_count)
    outside = structure.is_item & ~marked(limits.item[limits.row == row], len(structure.is_item))
    if not (structure.required | structure.excluded)[outside].all():
        return structure, {}
    others = structure.required[outside].sum()
    bounds = dict(min_selected=np.ceil(limits.lower[row]), max_selected=np.floor(limits.upper[row]))
    rest = replace(structure, limits=limits.without(np.arange(len(is_count)) == row))
    return rest, {name: int(bound + others) for name, bound in bounds.items() if np.isfinite(bound)}


def pairs_of(structure: Structure) -> tuple[Structure, dict[str, Any]]:
    """A row of two binaries that lets both be off is conflicts and requirements."""
    limits = structure.limits
    is_pair = (limits.measure == SELECTED) & (limits.lengths == 2) & (limits.lower <= 0) & (limits.upper >= 0)
    if not is_pair.any():
        return structure, {}
    own = is_pair[limits.row]
    pairs, weights = structure.number[limits.item[own]].reshape(-1, 2), limits.weight[own].reshape(-1, 2)

    def breaks(sums: Floats) -> Bools:
        margin = 1e-15 * np.abs(weights).sum(axis=1)
        is_broken: Bools = (sums < limits.lower[is_pair] - margin) | (sums > limits.upper[is_pair] + margin)
        return is_broken

    requires = np.concatenate([pairs[breaks(weights[:, 0])], pairs[breaks(weights[:, 1]), ::-1]])
    rules = dict(conflicts=pairs[breaks(weights.sum(axis=1))], requires=requires)
    rest = replace(structure, limits=limits.without(is_pair))
    return rest, {name: found for name, found in rules.items() if len(found)}


def limits_of(structure: Structure, shape: tuple[int, int]) -> dict[str, Any]:
    found: list[dict[str, Any]] = []
    for per, layer in _layers(structure.limits):
        if len(found) == _MOST_LIMITS:
            raise Misfit(
                structure.form.row(layer.origin[layer.row[0]]), "it is one of too many side constraints"
            )
        found.append(_limit(layer, per, structure.number[layer.item], shape))
    least = (np.append(structure.form.lower, 0) * structure.is_switch)[structure.items]
    if (least > 1).any():
        found.append(dict(measure="count", per="item", items=np.flatnonzero(least > 1), at_least=least))
    return {"limits": found} if found else {}


def _layers(limits: LimitRows) -> Iterator[tuple[str, LimitRows]]:
    """Sets of rows that have one measure and the same sides, and lie in different items or dimensions."""
    if not len(limits.row):
        return
    count = len(limits.measure)
    dimension = common(limits.row, limits.dimension.astype(float), count)
    per = np.where(limits.is_owned, 0, np.where((limits.measure < SELECTED) & ~np.isnan(dimension), 1, 2))
    kind = ((limits.measure * 3 + per) * 2 + np.isfinite(limits.lower)) * 2 + np.isfinite(limits.upper)
    for own in np.unique(kind[limits.lengths > 0]):
        rest = limits.without(kind != own)
        name = ("item", "dimension", "label")[per[rest.row[0]]]
        while len(rest.row):
            member = rest.dimension if name == "dimension" else rest.item
            chosen = disjoint(rest.row, member, np.argsort(-rest.lengths, kind="stable"))
            yield name, rest.without(~chosen)
            rest = rest.without(chosen)


def _limit(layer: LimitRows, per: str, item: Integers, shape: tuple[int, int]) -> dict[str, Any]:
    rows, measure = np.flatnonzero(layer.lengths), layer.measure[layer.row[0]]
    limit: dict[str, Any] = dict(measure=MEASURES[measure], items=np.flatnonzero(marked(item, shape[0])))
    weights = limit["weights"] = np.zeros(shape if measure < SELECTED else shape[0])
    weights[(item, layer.dimension) if measure < SELECTED else item] = layer.weight
    sides = {"at_least": layer.lower, "at_most": layer.upper}
    sides = {name: side for name, side in sides.items() if np.isfinite(side[rows[0]])}
    if per == "label" and len(rows) == 1:
        return limit | {name: side[rows[0]] for name, side in sides.items()}
    if per == "label":
        labels = np.full(shape[0], rows[0])
        labels[item] = layer.row
        bounds = {
            name: dict(zip(rows.tolist(), side[rows].tolist(), strict=True)) for name, side in sides.items()
        }
        return limit | bounds | dict(per=labels.tolist())
    place, size = (item, shape[0]) if per == "item" else (layer.dimension, shape[1])
    for name, side in sides.items():
        limit[name] = np.zeros(size)
        limit[name][place] = side[layer.row]
    if per == "item":
        return limit | dict(per=per, if_selected=True)
    return limit | dict(per=per, dimensions=np.flatnonzero(marked(place, size)))
