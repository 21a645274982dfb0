"""The bounds of a `Limit`, as one number a row: from a number, an array, or a mapping by name or label."""

import math
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverpack._model import arguments
from coverpack._model.arguments import Floats
from coverpack._model.frames import flattened, take_apart
from coverpack._model.labels import in_order
from coverpack._model.problem import Problem


def bounds_of(
    problem: Problem, field: str, given: Any, free: float, per: Any, keys: NDArray[Any] | None
) -> tuple[Any, Floats]:
    """One side as the problem keeps it, and as one number a row. `free` is the infinity that asks nothing."""
    count = 1 if keys is None else len(keys)
    if given is None:
        return None, np.full(count, free)
    if per is not None and not isinstance(given, Mapping) and (found := take_apart(field, given)):
        entries, labels = flattened(field, found)
        if isinstance(per, str) and not any(isinstance(label, str) for label in labels):
            given = in_order(problem._axes[per == "dimension"], field, found)
        elif len(given := dict(zip(labels, entries.tolist(), strict=True))) < len(labels):
            raise ValueError(f"{field} has a label twice")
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
    return arguments.frozen(values), values[keys]


def _side(field: str, given: Any, free: float) -> Floats:
    if _is_plain(given, free):
        return np.array(given, float)
    if isinstance(given, list | tuple):
        absent = np.array(
            [entry is None or (isinstance(entry, float) and entry == free) for entry in given], bool
        )
        given = [0 if gone else entry for entry, gone in zip(given, absent.tolist(), strict=True)]
    elif isinstance(given, np.ndarray) and given.dtype.kind == "O":
        return _side(field, given.tolist(), free)
    elif isinstance(given, np.ndarray | np.floating) and given.dtype.kind == "f":
        absent = np.asarray(given == free)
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
    return {key: _one(field, key, free if bound is None else bound, free) for key, bound in given.items()}


def _one(field: str, key: Any, bound: Any, free: float) -> float:
    if not _is_plain(bound, free) and (bound := _side(f"{field}[{key!r}]", bound, free)).ndim:
        raise ValueError(f"{field}[{key!r}] must be one number")
    return float(bound)


def _is_plain(bound: Any, free: float) -> bool:
    return type(bound) in (int, float) and (abs(bound) <= arguments.LARGEST or bound == free)


def _by_label(
    field: str, given: Mapping[Any, Any], free: float, labels: Any, keys: NDArray[Any]
) -> tuple[dict[Any, float], Floats]:
    """Labels are matched as text, which is all that JSON has for a key."""
    known = {str(label): label for label in set(labels if isinstance(labels, tuple) else labels.tolist())}
    bounds = {}
    for key, bound in _each(field, given, free).items():
        if (text := str(plain_label(0, key))) not in known:
            raise ValueError(f"{field}: no item has the label {key!r}{arguments.nearest(text, known)}")
        bounds[text] = bound
    values = np.array([bounds.get(str(key), free) for key in keys.tolist()], float)
    return {known[text]: bound for text, bound in bounds.items()}, values


def plain_label(position: int, label: Any) -> str | int | None:
    label = label.item() if isinstance(label, np.generic) else label
    if label is None or (isinstance(label, float) and math.isnan(label)):
        return None
    if not isinstance(label, str | int | float):
        raise ValueError(f"per[{position}] must be a string or a number, not {reprlib.repr(label)}")
    is_whole = not isinstance(label, str | bool) and label % 1 == 0
    return int(label) if is_whole else str(label)
