"""Problems saved as JSON."""

import json
import re
from typing import Any

import numpy as np

from coverpack._files import limits
from coverpack._files.errors import FileError, quote, some
from coverpack._model.assignment import Assignment
from coverpack._model.dicts import from_dict
from coverpack._model.selection import Selection
from coverpack._model.sparse import is_sparse, stated_shape

_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_OWN_KEYS = {"problem", "upper", "lower", "unit_cost", "fixed_cost", "unit_profit", "fixed_profit"}


def looks_like_json(text: str) -> bool:
    return re.match(r'\s*(\{|\[\s*([\[\]{"]|-?[\d.]+\s*[,\]]\s*[-\d]|$))', text) is not None


def parse(text: str, file: str) -> Any:
    """Strict JSON: a key given twice is an error, where `json` alone would keep the last."""
    if _depth(text) > limits.JSON_DEPTH:
        raise FileError(f"the JSON is nested past the limit of {limits.JSON_DEPTH} levels", file)
    try:
        return json.loads(text, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        if not text[error.pos :].strip() or (error.pos and not text.rstrip().endswith(("}", "]"))):
            raise FileError("the JSON ends early; the file seems cut off", file, error.lineno) from None
        raise FileError(
            f"not valid JSON at character {error.colno}: {error.msg}", file, error.lineno
        ) from None
    except ValueError as error:
        raise FileError(str(error).partition(";")[0], file) from None


def _depth(text: str) -> int:
    bare = _STRING.sub(b"", text.encode("ascii", "ignore"))
    brackets = np.frombuffer(bare.translate(None, _NOT_BRACKETS), np.uint8)
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    return int(np.cumsum(2 * opens.view(np.int8) - 1, dtype=np.int32).max(initial=0))


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key {quote(key)} is given twice")
        found[key] = value
    return found


def read_problem(text: str, file: str) -> Selection | Assignment:
    data = parse(text, file)
    if not isinstance(data, dict) or not data.keys() & _OWN_KEYS:
        found = f"; this one has {some(map(quote, data))}" if isinstance(data, dict) and data else ""
        cause = f"not a coverpack problem, which is an object with keys such as 'upper' and 'demand'{found}"
        raise FileError(cause, file)
    try:
        _check_size(data, file)
        return from_dict(data)
    except FileError:
        raise
    except ValueError as error:
        raise FileError(str(error), file) from None


def _check_size(data: dict[str, Any], file: str) -> None:
    """Scalars broadcast and a sparse array states its shape, so a short file can claim a huge problem."""
    if is_sparse(data.get("upper")):
        n, m = stated_shape("upper", data["upper"]["shape"])
        n, m = (n, m) if data.get("problem") == "assignment" else (max(n, m), 1)
    else:
        n = _longest(data, "upper", "items", "fixed_cost", "fixed_profit")
        m = _longest(data, "demand", "capacity", "dimensions")
    limits.check_shape(n, m, file)


def _longest(data: dict[str, Any], *keys: str) -> int:
    return max(len(value) if isinstance(value := data.get(key), list) else 1 for key in keys)
