"""Check a `Limit` against a problem, and turn it into linear rows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coverpack import _core
from coverpack._model import arguments, sparse
from coverpack._model.arguments import Floats, Integers
from coverpack._model.frames import take_apart
from coverpack._model.labels import in_order
from coverpack._model.limit import Limit
from coverpack._model.limit_bounds import bounds_of, plain_label
from coverpack._model.problem import Problem
from coverpack._model.rows import ITEM_MEASURES, OUTSIDE, Groups, Rows
from coverpack._model.sparse import Cells, Sparse

# A difference such as 80.1 - 80 misses its decimal by the roundings of the larger numbers. Weights that are
# this near to decimals of so many digits, both measured by the largest weight, are taken for those.
_NOISE, _DIGITS = 1e-12, 8
_UNWEIGHTED = np.array(1.0)


class Checked(NamedTuple):
    limit: Limit
    """With indices for names, and read-only arrays of its own."""
    rows: Rows
    keys: NDArray[Any] | None
    """Each row's item, dimension or label."""


def checked(problem: Problem, limit: Limit, name: str) -> Checked:
    """The errors name the limit's field, but not the limit."""
    n, m = problem.shape
    items = _subset("items", limit.items, problem.items, n)
    dimensions = _subset("dimensions", limit.dimensions, problem.dimensions, m)
    per, keys = limit.per, None
    item_row: Integers | int = 0
    dimension_row: Integers | int = 0
    if per is not None and not isinstance(per, str):
        per = _labels(problem, per)
        keys, item_row = _distinct(per, items)
    elif per == "item":
        keys = np.arange(n) if items is None else items
        item_row = np.arange(len(keys))
    elif per == "dimension":
        keys = np.arange(m) if dimensions is None else dimensions
        dimension_row = np.arange(len(keys))
    weights = _weights(problem, limit)
    stated_least, at_least = bounds_of(problem, "at_least", limit.at_least, -math.inf, per, keys)
    stated_most, at_most = bounds_of(problem, "at_most", limit.at_most, math.inf, per, keys)
    groups = Groups(_spread(item_row, items, n), _spread(dimension_row, dimensions, m), weights)
    own = replace(
        limit,
        at_least=stated_least,
        at_most=stated_most,
        per=per,
        items=items,
        dimensions=dimensions,
        weights=weights if weights.ndim else float(sparse.dense(weights)),
        if_selected=bool(limit.if_selected),
    )
    rows = Rows(name, limit.measure, groups, at_least, at_most, keys if limit.if_selected else None)
    return Checked(own, rows, keys)


def _subset(field: str, given: Any, names: tuple[str, ...] | None, count: int) -> Integers | None:
    if given is None:
        return None
    if not (isinstance(given, np.ndarray) and given.ndim == 1):
        given = arguments.listed(field, given, "indices or names")
    marked = np.zeros(count, bool)
    marked[arguments.indices(field + "[{}]", given, names, count)] = True
    return arguments.frozen(marked.nonzero()[0])


def _spread(rows: Integers | int, covered: Integers | None, count: int) -> Integers:
    if covered is None:
        return np.zeros(count, np.int64) if isinstance(rows, int) else rows
    spread = np.full(count, OUTSIDE)
    spread[covered] = rows
    return spread


def _labels(problem: Problem, given: Any) -> Integers | tuple[str | int | None, ...]:
    """Whole numbers as an array. Among others, None is a label that is missing."""
    if not isinstance(given, list | tuple | np.ndarray) and (found := take_apart("per", given)):
        given = in_order(problem._axes.items, "per", found)
    if not (isinstance(given, np.ndarray) and given.dtype.kind == "i" and given.ndim == 1):
        given = arguments.listed("per", given, "labels, one for each item")
        if set(map(type, given)) != {int}:
            given = tuple(plain_label(k, label) for k, label in enumerate(given))
    if len(given) != problem.shape[0]:
        raise ValueError(f"per has {len(given):,} labels, but the problem has {problem.shape[0]:,} items")
    if isinstance(given, tuple) and set(map(type, given)) != {int}:
        return given
    array = np.array(given)
    return arguments.frozen(array.astype(np.int64)) if array.dtype.kind == "i" else tuple(map(str, given))


def _distinct(labels: Integers | Sequence[Any], items: Integers | None) -> tuple[NDArray[Any], Integers]:
    """The labels of the items that are covered, once each, and each such item's place among them."""
    if isinstance(labels, np.ndarray):
        labels = labels if items is None else labels[items]
        if len(labels) and not np.count_nonzero((labels < 0) | (labels > 4 * len(labels))):  # no need to sort
            is_used = np.bincount(labels) > 0
            return is_used.nonzero()[0], (is_used.cumsum() - 1)[labels]
        return np.unique(labels, return_inverse=True)
    place: dict[str, int] = {}
    rows = []
    for i in range(len(labels)) if items is None else items.tolist():
        if labels[i] is None:
            raise ValueError(f"per[{i}] is missing; give the item a label, or leave it out of items")
        rows.append(place.setdefault(str(labels[i]), len(place)))
    return np.fromiter(place, object, len(place)), np.array(rows, np.int64)


def _weights(problem: Problem, limit: Limit) -> Cells:
    if type(limit.weights) in (int, float) and limit.weights == 1:
        return _UNWEIGHTED
    n, m = problem.shape
    weights, (size, decimals) = problem._axes.cells("weights", limit.weights, signed=True)
    if weights.shape == (n, 1):
        weights = sparse.dense(weights)[:, 0]
    shapes = [(n,)] if limit.measure in ITEM_MEASURES else [(n,), (n, m)]
    if weights.ndim and weights.shape not in shapes:
        wanted = " or ".join(map(str, shapes))
        raise ValueError(f"weights has shape {weights.shape}, but must be a scalar or have shape {wanted}")
    if decimals < 0 or (decimals and size * 10**decimals > 10**_DIGITS):
        if isinstance(weights, Sparse):
            return Sparse.of(weights.shape, weights.cell, _without_noise(weights.values, size))
        weights = _without_noise(weights, size)
    return weights if isinstance(weights, Sparse) else arguments.frozen(weights)


def _without_noise(weights: Floats, size: float) -> Floats:
    digits = min(max(0, _DIGITS - math.ceil(math.log10(size))), 22)
    short = np.asarray(np.round(weights, digits))
    if np.abs(short - weights).max() <= _NOISE * size:
        return short
    decimals = _core.scan(np.ascontiguousarray(weights))[3]
    if decimals < 0 or size * 10**decimals > arguments.LARGEST:
        raise ValueError(
            "weights have too many digits for a sum to be checked exactly; "
            "round them, as numpy.round(weights, 6) does"
        )
    return weights
