"""A sparse linear model. It needs only numpy, as importing scipy takes longer than most solves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from coverpack._files.errors import quote
from coverpack._model.arguments import Bools, Floats, Integers

if TYPE_CHECKING:
    from scipy import sparse

INFINITE = 1e20
"""A bound of this size or more is no bound, as in HiGHS, SCIP, CPLEX and Gurobi."""
SMALLEST_COEFFICIENT = 1e-12
"""HiGHS drops smaller ones, and accepts no lower setting."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """Entries in order of row and then column, with no zeros and no repeats."""

    rows: Integers
    indices: Integers
    data: Floats
    shape: tuple[int, int]

    @classmethod
    def of(cls, rows: ArrayLike, columns: ArrayLike, data: ArrayLike, shape: tuple[int, int]) -> Self:
        """From entries in any order. Repeats are added up."""
        row, column, value = (
            np.asarray(rows, np.int64),
            np.asarray(columns, np.int64),
            np.asarray(data, float),
        )
        place = row * shape[1] + column
        if (place[1:] <= place[:-1]).any():
            order = np.argsort(place, kind="stable")
            first = np.flatnonzero(np.diff(place[order], prepend=-1))
            row, column, value = row[order[first]], column[order[first]], np.add.reduceat(value[order], first)
        matrix = cls(row, column, value, shape)
        return matrix if value.all() else matrix.take(value != 0)

    def take(self, entries: Bools | Integers) -> Self:
        entries = entries.nonzero()[0] if entries.dtype == bool else entries
        return type(self)(self.rows[entries], self.indices[entries], self.data[entries], self.shape)

    @cached_property
    def lengths(self) -> Integers:
        """The number of entries in each row."""
        return np.bincount(self.rows, minlength=self.shape[0])

    @cached_property
    def indptr(self) -> Integers:
        """Where each row starts, and the last one ends."""
        return np.concatenate([[0], np.cumsum(self.lengths)])

    @cached_property
    def balance(self) -> Floats:
        """How many more positive than negative entries each row has."""
        return self.row_sums(np.sign(self.data))

    @cached_property
    def is_mixed(self) -> Bools:
        """Which rows have entries of both signs."""
        return np.not_equal(np.abs(self.balance), self.lengths)

    @cached_property
    def places(self) -> Integers:
        """Each entry's position in the dense matrix."""
        return self.rows * self.shape[1] + self.indices

    def at(self, rows: Integers, columns: Integers) -> Floats:
        """The coefficients at these positions. A row or column of -1 has only zeros."""
        if not len(self.data):
            return np.zeros(len(rows))
        wanted = rows * self.shape[1] + columns
        entry = np.minimum(np.searchsorted(self.places, wanted), len(self.data) - 1)
        return np.where((self.places[entry] == wanted) & (columns >= 0), self.data[entry], 0)

    def row_sums(self, terms: Floats | Bools) -> Floats:
        """The sum over each row of one term for each entry."""
        return np.bincount(self.rows, terms, self.shape[0]).astype(float, copy=False)

    def rows_with(self, columns: Bools) -> Bools:
        """Which rows have an entry in one of these columns."""
        found = np.zeros(self.shape[0], bool)
        found[self.rows[columns[self.indices]]] = True
        return found

    def column_sums(self, terms: Floats | Bools) -> Floats:
        return np.bincount(self.indices, terms, self.shape[1]).astype(float, copy=False)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LinearModel:
    """What HiGHS and the writers take. They use the matrix's `indptr`, `indices` and `data`."""

    name: str
    maximise: bool
    objective: Floats
    matrix: "Matrix | sparse.csr_array"
    row_lower: Floats
    row_upper: Floats
    column_lower: Floats
    column_upper: Floats
    integer: Bools

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and the number of columns."""
        return len(self.row_lower), len(self.objective)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class UserModel(LinearModel):
    """A model as a file or a modelling tool states it. A `semi` column is 0 or within its bounds."""

    matrix: Matrix
    semi: Bools
    constant: float = 0
    row_names: Sequence[object] = ()
    column_names: Sequence[object] = ()
    """Anything that prints as the name. Without names, messages give positions."""

    def row(self, index: int | np.integer) -> str:
        return f"row {quote(self.row_names[int(index)]) if index < len(self.row_names) else index}"

    def column(self, index: int | np.integer) -> str:
        return f"column {quote(self.column_names[int(index)]) if index < len(self.column_names) else index}"


def as_bounds(values: ArrayLike) -> Floats:
    bounds = np.asarray(values, float)
    return np.where(np.abs(bounds) >= INFINITE, np.copysign(np.inf, bounds), bounds)
