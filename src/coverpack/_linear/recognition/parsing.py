"""The model that recognition works on."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from coverpack._files.errors import quote
from coverpack._linear.model import UserModel
from coverpack._model.arguments import LARGEST, Bools, Floats


class Contradiction(Exception):
    """The row or the bounds that this names cannot hold, so the model has no solution."""


@dataclass(frozen=True)
class LinearModel:
    """A model as its file states it. A `semi` column is 0 or within its bounds."""

    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    semi: Bools
    objective: Floats
    constant: float
    maximise: bool
    row_names: list[str]
    column_names: list[str]

    def row(self, index: Any) -> str:
        return f"row {quote(self.row_names[index])}"

    def column(self, index: Any) -> str:
        return f"column {quote(self.column_names[index])}"


def misfit(place: str, cause: str) -> ValueError:
    return ValueError(f"{place} does not fit a selection or assignment problem: {cause}")


def too_large(place: str, number: float) -> ValueError:
    return ValueError(f"{place} has the number {number:g}, past the limit of {LARGEST:g} in size")


def parse(read: UserModel) -> LinearModel:
    matrix = read.matrix
    model = LinearModel(
        matrix=sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), matrix.shape),
        row_lower=read.row_lower,
        row_upper=read.row_upper,
        lower=read.column_lower,
        upper=read.column_upper,
        integer=read.integer,
        semi=read.semi,
        objective=read.objective,
        constant=read.constant,
        maximise=read.maximise,
        row_names=list(map(str, read.row_names)),
        column_names=list(map(str, read.column_names)),
    )
    _check(model)
    return model


def _check(model: LinearModel) -> None:
    for column in np.flatnonzero(~(np.abs(model.objective) <= LARGEST))[:1]:
        raise too_large(model.column(column), model.objective[column])
    # A row may be scaled, so its numbers meet the real limit only later.
    for entry in np.flatnonzero(~(np.abs(model.matrix.data) <= LARGEST**2))[:1]:
        raise too_large(model.column(model.matrix.indices[entry]), model.matrix.data[entry])
