"""Check a `Limit` against a problem, and turn it into linear rows."""

import math
import reprlib
from collections.abc import Mapping, Sequence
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
from coverpack._model.problem import Problem
from coverpack._model.rows import ITEM_MEASURES, Groups, Rows
from coverpack._model.sparse import Cells, Sparse

# A difference such as 80.1 - 80 misses its decimal by the roundings of the larger numbers. Weights that are
# this near to decimals of so many digits, both measured by the largest weight, are taken for those.
_NOISE, _DIGITS = 1e-12, 8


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
    stated_least, at_least = _bounds(problem, "at_least", limit.at_least, -math.inf, per, keys)
    stated_most, at_most = _bounds(problem, "at_most", limit.at_most, math.inf, per, keys)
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


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.setflags(write=False)
    return array


def _subset(field: str, given: Any, names: tuple[str, ...] | None, count: int) -> Integers | None:
    if given is None:
        return None
    if not (isinstance(given, np.ndarray) and given.ndim == 1):
        given = arguments.listed(field, given, "indices or names")
    marked = np.zeros(count, bool)
    marked[arguments.indices(field + "[{}]", given, names, count)] = True
    return _frozen(marked.nonzero()[0])


def _spread(rows: Integers | int, covered: Integers | None, count: int) -> Integers:
    spread = np.full(count, -1)
    spread[slice(None) if covered is None else covered] = rows
    return spread


def _labels(problem: Problem, given: Any) -> Integers | tuple[str | int | None, ...]:
    """Whole numbers as an array. Among others, None is a label that is missing."""
    if not isinstance(given, list | tuple | np.ndarray) and (found := take_apart("per", given)):
        given = in_order(problem._axes.items, "per", found)
    if not (isinstance(given, np.ndarray) and given.dtype.kind == "i" and given.ndim == 1):
        given = arguments.listed("per", given, "labels, one for each item")
        if set(map(type, given)) != {int}:
            given = tuple(_label(k, label) for k, label in enumerate(given))
    if len(given) != problem.shape[0]:
        raise ValueError(f"per has {len(given):,} labels, but the problem has {problem.shape[0]:,} items")
    if isinstance(given, tuple) and set(map(type, given)) != {int}:
        return given
    array = np.array(given)
    return _frozen(array.astype(np.int64)) if array.dtype.kind == "i" else tuple(map(str, given))


def _label(position: int, label: Any) -> str | int | None:
    label = label.item() if isinstance(label, np.generic) else label
    if label is None or (isinstance(label, float) and math.isnan(label)):
        return None
    if not isinstance(label, str | int | float):
        raise ValueError(f"per[{position}] must be a string or a number, not {reprlib.repr(label)}")
    is_whole = not isinstance(label, str | bool) and label % 1 == 0
    return int(label) if is_whole else str(label)


def _distinct(labels: Integers | Sequence[Any], items: Integers | None) -> tuple[NDArray[Any], Any]:
    """The labels of the items that are covered, once each, and each such item's place among them."""
    if isinstance(labels, np.ndarray):
        return np.unique(labels if items is None else labels[items], return_inverse=True)
    place: dict[str, int] = {}
    rows = []
    for i in range(len(labels)) if items is None else items.tolist():
        if labels[i] is None:
            raise ValueError(f"per[{i}] is missing; give the item a label, or leave it out of items")
        rows.append(place.setdefault(str(labels[i]), len(place)))
    return np.fromiter(place, object, len(place)), rows


def _weights(problem: Problem, limit: Limit) -> Cells:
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
    return weights if isinstance(weights, Sparse) else _frozen(weights)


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


def _bounds(
    problem: Problem, field: str, given: Any, free: float, per: Any, keys: NDArray[Any] | None
) -> tuple[Any, Floats]:
    """One side as the problem keeps it, and as one number a row. `free` is the infinity that asks nothing."""
    count = 1 if keys is None else len(keys)
    if given is None:
        return None, np.full(count, free)
    if hasattr(given, "iloc") and given.ndim == 1 and per is not None:  # a pandas series
        axis = (
            problem._axes.dimensions if isinstance(per, str) and per == "dimension" else problem._axes.items
        )
        by_position = isinstance(per, str) and given.index.dtype.kind in "iu"
        given = in_order(axis, field, take_apart(field, given)) if by_position else given.to_dict()  # type: ignore[arg-type]
    if isinstance(given, Mapping) and keys is not None:
        if not isinstance(per, str):
            return _by_label(field, given, free, per, keys)
        given = _by_name(problem, field, given, free, per)
    values = _side(field, given, free)
    if values.ndim == 0:
        return float(values), np.full(count, values)
    if keys is None:
        raise ValueError(f"{field} must be one number, since the limit has no per")
    if isinstance(per, str):
        if values.shape != (wanted := problem.shape[per == "dimension"],):
            raise ValueError(f"{field} has shape {values.shape}, but the problem has {wanted:,} {per}s")
    elif values.ndim > 1 or keys.dtype.kind != "i" or ((keys < 0) | (keys >= len(values))).any():
        raise ValueError(f"{field} must be a number or a mapping by label, unless the labels are its indices")
    return _frozen(values), values[keys]


def _side(field: str, given: Any, free: float) -> Floats:
    if type(given) in (int, float) and (abs(given) <= arguments.LARGEST or given == free):
        return np.array(given, float)
    if isinstance(given, list | tuple):
        absent = np.array(
            [entry is None or (type(entry) is float and entry == free) for entry in given], bool
        )
        given = [0 if gone else entry for entry, gone in zip(given, absent.tolist(), strict=True)]
    elif isinstance(given, np.ndarray):
        absent = np.asarray((given == free) | np.equal(given, None) if given.dtype.kind in "fO" else False)  # type: ignore[call-overload]
        given = np.where(absent, 0, given) if absent.any() else given
    else:
        absent = np.array(False)
    values = arguments.numbers(field, given, signed=True, endless=free > 0)[0]
    return np.where(absent, free, values) if absent.any() else values


def _by_name(problem: Problem, field: str, given: Mapping[Any, Any], free: float, per: str) -> Floats:
    names, count = (
        (problem.items, problem.shape[0]) if per == "item" else (problem.dimensions, problem.shape[1])
    )
    # JSON turns an index into a string.
    keys = [int(key) if not names and isinstance(key, str) and key.isdecimal() else key for key in given]
    values = np.full(count, free)
    values[arguments.positions(f"a key of {field}", keys, names, count)] = list(
        _each(field, given, free).values()
    )
    return values


def _each(field: str, given: Mapping[Any, Any], free: float) -> dict[Any, float]:
    bounds = {}
    for key, bound in given.items():
        if (value := _side(f"{field}[{key!r}]", free if bound is None else bound, free)).ndim:
            raise ValueError(f"{field}[{key!r}] must be one number")
        bounds[key] = float(value)
    return bounds


def _by_label(
    field: str, given: Mapping[Any, Any], free: float, labels: Any, keys: NDArray[Any]
) -> tuple[dict[Any, float], Floats]:
    """Labels are matched as text, which is all that JSON has for a key."""
    known = {str(label): label for label in set(labels if isinstance(labels, tuple) else labels.tolist())}
    bounds = {}
    for key, bound in _each(field, given, free).items():
        if (text := str(_label(0, key))) not in known:
            raise ValueError(f"{field}: no item has the label {key!r}{arguments.nearest(text, known)}")
        bounds[text] = bound
    values = np.array([bounds.get(str(key), free) for key in keys.tolist()], float)
    return {known[text]: bound for text, bound in bounds.items()}, values
