"""A problem's keywords as the lists, dicts and numbers that JSON can hold. None stands for no limit."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from coverpack._model.sparse import Sparse


def to_json(value: Any) -> Any:
    if isinstance(value, Sparse):
        if value.scalar is not None:
            return _number(value.scalar)
        return {key: to_json(column) for key, column in value.for_json().items()}
    if isinstance(value, np.ndarray):
        if np.isinf(value).any():
            return list(map(to_json, value) if value.ndim > 1 else map(_number, value.tolist()))
        return (value.astype(np.int64) if (value == np.rint(value)).all() else value).tolist()
    if is_dataclass(value):
        pairs = ((field, to_json(getattr(value, field.name))) for field in fields(value))
        return {field.name: plain for field, plain in pairs if plain != field.default}
    if isinstance(value, dict):
        return {key: to_json(entry) for key, entry in value.items()}
    if isinstance(value, float):
        return _number(value)
    if isinstance(value, tuple):
        if value and is_dataclass(value[0]):
            return list(map(to_json, value))
        if value and isinstance(value[0], np.ndarray):  # by column
            return [list(row) for row in zip(*map(to_json, value), strict=True)]
        return [list(entry) if type(entry) is tuple else entry for entry in value]
    return value


def _number(value: float) -> float | None:
    return None if math.isinf(value) else int(value) if value.is_integer() else value
