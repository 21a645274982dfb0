"""Take a data frame, a series or a mapping apart into values and labels.

No library of frames is imported: a frame is known by its attributes.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coverpack._model import arguments

Labels = Sequence[Any]
"""A `range` from 0 stands for those that a frame has when nobody gave it any."""


class Labelled(NamedTuple):
    """A frame, series or mapping taken apart. `columns` is None if the values have one axis."""

    values: NDArray[Any]
    rows: Labels
    columns: Labels | None = None


def take_apart(name: str, value: Any) -> Labelled | None:
    """None for a value that has no labels."""
    if isinstance(value, Mapping):
        return Labelled(np.fromiter(value.values(), object, len(value)), list(value))
    if hasattr(value, "coords") and hasattr(value, "to_pandas") and value.ndim in (1, 2):  # xarray
        value = value.to_pandas()
    if hasattr(value, "iloc"):  # pandas
        rows = index_labels(value.index)
        if value.ndim == 1:
            return Labelled(_column(value), rows)
        if set(map(str, set(value.dtypes))) <= {"int64", "float64"}:
            return Labelled(value.to_numpy(), rows, index_labels(value.columns))
        return _from_columns(name, [_column(column) for _, column in value.items()], rows, value.columns)
    if hasattr(value, "collect_schema"):  # polars
        frame = value.lazy().collect()
        return _from_columns(name, list(map(_column, frame)), range(len(frame)), frame.columns)
    return None


def flattened(name: str, found: Labelled) -> tuple[NDArray[Any], Labels]:
    """The values and labels of what has one axis, or one column, or one row."""
    values, rows, columns = found
    if columns is None or len(columns) == 1:
        return values.reshape(-1), rows
    if len(rows) == 1:
        return values[0], columns
    raise ValueError(f"{name} has shape {values.shape}, but must be one column or one row")


def _column(series: Any) -> NDArray[Any]:
    """Each column is converted by itself, as a float32 beside a float64 would gain digits."""
    kind = str(series.dtype).lower()
    if kind.startswith(("float32", "float[", "sparse[float32")):
        return arguments.as_printed(np.asarray(series.to_numpy(), np.float32))
    if kind.startswith("decimal"):  # a null is not the None that stands for no limit
        return np.array([np.nan if entry is None else entry for entry in series.to_list()], object)
    return arguments.as_printed(np.asarray(series.to_numpy()))


def _from_columns(name: str, columns: list[NDArray[Any]], rows: Labels, headers: Any) -> Labelled:
    """A frame without an index has the labels of its rows in its first column of text."""
    headers = list(headers)
    is_text = [len(column) > 0 and all(isinstance(entry, str) for entry in column) for column in columns]
    if isinstance(rows, range) and any(is_text) and len(columns) > 1:
        headers.pop(is_text.index(True))
        rows = columns.pop(is_text.index(True)).tolist()
    if not columns:
        raise ValueError(f"{name} has no column of numbers")
    if any(column.dtype.kind not in "iuf" for column in columns):
        columns = [column.astype(object) for column in columns]
    unnamed = headers in (list(range(len(headers))), [f"column_{k}" for k in range(len(headers))])
    return Labelled(np.column_stack(columns), rows, range(len(headers)) if unnamed else headers)


def index_labels(index: Any) -> Labels:
    if index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index))):
        return range(len(index))
    return list(index.tolist())
