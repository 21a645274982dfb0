"""Assemble a sparse model from whole blocks of rows, columns and coefficients."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from coverpack._model.arguments import Bools, Integers
from coverpack._model.assignment import Assignment
from coverpack._model.problem import Problem
from coverpack._model.selection import Selection
from coverpack.formulations._model import Model
from coverpack.formulations._names import Block


def at(place: dict[str, Integers], kept: Bools | Integers) -> dict[str, Integers]:
    """Some of a block's indices."""
    return {axis: index[kept] for axis, index in place.items()}


class _Axis:
    """The rows or the columns so far: their names, and one flat array a block for each of their fields."""

    def __init__(self) -> None:
        self.count = 0
        self.blocks: list[Block] = []
        self._fields: list[list[NDArray[Any]]] = []

    def add(self, block: Block, *fields: ArrayLike) -> Integers:
        shape = np.broadcast_shapes(*(index.shape for index in block.indices.values()))
        first, self.count = self.count, self.count + math.prod(shape)
        self.blocks.append(block)
        self._fields.append([np.broadcast_to(field, shape).ravel() for field in fields])
        return np.arange(first, self.count).reshape(shape)

    def fields(self) -> list[NDArray[Any]]:
        return [np.concatenate(field, dtype=np.float64) for field in zip(*self._fields, strict=True)]


class Builder:
    """A model in the making. The indices of a block broadcast together, and give it its shape and its names.

    The first block of columns must be the problem's switches, and the second its quantities.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._rows, self._columns = _Axis(), _Axis()
        self._payments: list[tuple[Integers, ArrayLike]] = []
        self._entries: list[list[NDArray[Any]]] = []

    def columns(
        self,
        prefix: str,
        indices: dict[str, Integers],
        *,
        lower: ArrayLike = 0,
        upper: ArrayLike = math.inf,
        value: ArrayLike = 0,
        integer: bool | Bools = False,
    ) -> Integers:
        return self._columns.add(Block(prefix, indices), lower, upper, value, integer)

    def rows(
        self,
        prefix: str,
        indices: dict[str, Integers],
        *terms: tuple[ArrayLike, Integers],
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> Integers:
        """Add rows with `terms` (coefficients, columns). A term's extra leading axes are summed over."""
        rows = self._rows.add(Block(prefix, indices), lower, upper)
        for coefficients, columns in terms:
            self.put(rows, coefficients, columns)
        return rows

    def pay(self, columns: Integers, values: ArrayLike) -> None:
        """Add to the objective of existing columns."""
        self._payments.append((columns, values))

    def put(self, rows: Integers, coefficients: ArrayLike, columns: Integers) -> None:
        """Add coefficients to existing rows. The arguments broadcast together."""
        arrays = np.broadcast_arrays(coefficients, rows, columns)
        kept = arrays[0] != 0
        self._entries.append([array[kept] for array in arrays])

    def model(self, name: str, gap: float = 0) -> Model:
        values, rows, columns = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        shape = self._rows.count, self._columns.count
        row_lower, row_upper = self._rows.fields()
        column_lower, column_upper, objective, integer = self._columns.fields()
        for paid, amounts in self._payments:
            np.add.at(objective, paid, amounts)
        assert isinstance(self.problem, Selection | Assignment)
        return Model(
            name=name,
            problem=self.problem,
            maximise=self.problem.maximise,
            gap=gap,
            objective=objective,
            matrix=sparse.csr_array(
                (values, (rows.astype(np.int32), columns.astype(np.int32))), shape, float
            ),
            row_lower=row_lower,
            row_upper=row_upper,
            column_lower=column_lower,
            column_upper=column_upper,
            integer=integer.astype(bool),
            _row_blocks=tuple(self._rows.blocks),
            _column_blocks=tuple(self._columns.blocks),
        )
