"""Data frames of pandas and polars, neither of which is imported."""

from typing import Any

import numpy as np

from coverpack._files import limits
from coverpack._tables.table import Cell, ColumnBuilder, Table, cell_of, letter

_FILE = "the data frame"


def read_frame(frame: Any) -> Table:
    """The labels become row 0, so that the data count from 1."""
    if hasattr(frame, "collect"):
        frame = frame.collect()
    if hasattr(frame, "iloc"):
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index()
        series = [frame.iloc[:, position] for position in range(frame.shape[1])]
    elif hasattr(frame, "get_columns"):
        series = frame.get_columns()
    else:
        raise ValueError(f"a data frame must be of pandas or polars, not {type(frame).__module__}")
    limits.check_table(len(frame), len(series), _FILE)
    columns = []
    for position, values in enumerate(series):
        label = " ".join(map(str, values.name)) if isinstance(values.name, tuple) else str(values.name)
        builder = ColumnBuilder()
        builder.extend(["" if label.startswith("Unnamed: ") else label, *_cells(values)])
        columns.append(builder.build(letter(position)))
    return Table(_FILE, columns, np.arange(len(frame) + 1))


def _cells(series: Any) -> list[Cell]:
    if str(series.dtype).lower().startswith(("float32", "float16")):
        # A float32 0.1 means 0.1, not 0.10000000149.
        values = series.to_numpy().astype(np.float32).astype(str).astype(float).tolist()
    elif hasattr(series, "notna"):
        values = series.astype(object).where(series.notna(), None).tolist()
    else:
        values = series.to_list()
    return [cell_of(float(value) if _is_decimal(value) else value) for value in values]


def _is_decimal(value: object) -> bool:
    """`Decimal` and numpy's floats, whose text such as 1.250 must not be taken for a sheet's."""
    return type(value).__name__ in ("Decimal", "float64", "float32")
