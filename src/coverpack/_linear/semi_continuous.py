"""State semi-continuous columns with binaries and rows."""

from dataclasses import replace

import numpy as np

from coverpack._linear.model import Matrix, UserModel
from coverpack._model.arguments import Integers


def gapped(model: UserModel) -> Integers:
    """The semi-continuous columns whose range does not have 0 anyway."""
    return np.flatnonzero(model.semi & ((model.column_lower > 0) | (model.column_upper < 0)))


def with_switches(model: UserModel, endless: float = 0) -> UserModel:
    """The model with a binary for each gapped column, after its own columns.

    An infinite bound has the coefficient `endless`. With 0 its row is void, so the result is a relaxation.
    """
    columns, (m, n), matrix = gapped(model), model.shape, model.matrix
    if not (count := len(columns)):
        return model
    ends = np.append(model.column_lower[columns], model.column_upper[columns])
    has_row = np.isfinite(ends) | (endless > 0)
    rows, switches = m + np.arange(2 * count), np.tile(n + np.arange(count), 2)
    entries = (
        np.concatenate([matrix.rows, rows, rows]),
        np.concatenate([matrix.indices, columns, columns, switches]),
        np.concatenate([matrix.data, has_row, -np.nan_to_num(ends, posinf=endless, neginf=-endless)]),
    )
    lower = np.where(model.semi, np.minimum(model.column_lower, 0), model.column_lower)
    upper = np.where(model.semi, np.maximum(model.column_upper, 0), model.column_upper)
    names = model.column_names
    return replace(
        model,
        objective=np.append(model.objective, np.zeros(count)),
        matrix=Matrix.of(*entries, (m + 2 * count, n + count)),
        row_lower=np.append(model.row_lower, np.repeat([0, -np.inf], count)),
        row_upper=np.append(model.row_upper, np.repeat([np.inf, 0], count)),
        column_lower=np.append(lower, np.zeros(count)),
        column_upper=np.append(upper, np.ones(count)),
        integer=np.append(model.integer, np.ones(count, bool)),
        semi=np.zeros(n + count, bool),
        column_names=[*names, *(names[k] for k in columns)] if names else (),
    )
