"""Arrays of cells that store only the entries that are not 0. scipy is not imported for them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from coverpack import _core
from coverpack._model import arguments
from coverpack._model.arguments import MAX_CELLS, Extent, Floats, Integers

JSON_KEYS = ("shape", "item", "dimension", "value")


@dataclass(frozen=True, slots=True, eq=False)
class Sparse:
    """Answers `shape`, ``array[items, dimensions]`` and `nonzero()` as the dense array would."""

    shape: tuple[int, int]
    cell: Integers
    """item * m + dimension of each entry, rising."""
    values: NDArray[Any]
    scalar: float | None = None
    """For a number that was broadcast: what every cell holds. There are then no entries."""

    ndim: ClassVar[int] = 2

    @classmethod
    def of(cls, shape: tuple[int, int], cell: Integers, values: NDArray[Any]) -> "Sparse":
        """From distinct cells in any order."""
        kept = np.flatnonzero(values)
        kept = kept[np.argsort(cell[kept], kind="stable")]
        return cls(shape, cell[kept], values[kept])

    @classmethod
    def filled(cls, shape: tuple[int, int], scalar: float) -> "Sparse":
        return cls(shape, np.zeros(0, np.int64), np.zeros(0), float(scalar))

    def __getitem__(self, position: tuple[Any, Any]) -> NDArray[Any]:
        wanted = np.asarray(position[0] * self.shape[1] + position[1])
        if not len(self.cell):
            return np.full(wanted.shape, self.scalar or 0, self.values.dtype)
        if wanted.shape == self.cell.shape and np.array_equal(wanted, self.cell):
            return self.values.copy()
        found = np.minimum(np.searchsorted(self.cell, wanted), len(self.cell) - 1)
        return np.where(self.cell[found] == wanted, self.values[found], 0)

    def nonzero(self) -> tuple[Integers, Integers]:
        item, dimension = np.divmod(np.flatnonzero(self.dense()) if self.scalar else self.cell, self.shape[1])
        return item, dimension

    def dense(self) -> NDArray[Any]:
        arguments.require_few_cells(*self.shape)
        array = np.full(self.shape, self.scalar) if self.scalar else np.zeros(self.shape, self.values.dtype)
        np.put(array, self.cell, self.values)
        array.setflags(write=False)
        return array

    def tolist(self) -> list[list[float]]:
        """The rows, which share one 0."""
        zero = self.values.dtype.type(self.scalar or 0).item()
        rows = [[zero] * self.shape[1] for _ in range(self.shape[0])]
        for cell, value in zip(self.cell.tolist(), self.values.tolist(), strict=True):
            rows[cell // self.shape[1]][cell % self.shape[1]] = value
        return rows

    def for_json(self) -> dict[str, Any]:
        return dict(zip(JSON_KEYS, (self.shape, *self.nonzero(), self.values), strict=True))


Cells = NDArray[Any] | Sparse
"""Shape (n, m), however it is stored."""


def dense(cells: Cells) -> NDArray[Any]:
    return cells.dense() if isinstance(cells, Sparse) else cells


def entries(cells: Cells) -> NDArray[Any]:
    """Every value that some cell holds, except perhaps 0."""
    if isinstance(cells, Sparse):
        return cells.values if cells.scalar is None else np.array([cells.scalar])
    return cells


def same(first: Any, second: Any) -> bool:
    """As `numpy.array_equal`, without making a sparse array dense."""
    if not isinstance(first, Sparse):
        return same(second, first) if isinstance(second, Sparse) else np.array_equal(first, second)
    if first.shape != second.shape:
        return False
    if first.scalar:
        values = entries(second)
        is_full = values.size == math.prod(first.shape) or getattr(second, "scalar", None) is not None
        return is_full and bool((values == first.scalar).all())
    if getattr(second, "scalar", None):
        return same(second, first)
    is_as_many = np.count_nonzero(entries(second)) == len(first.cell)
    return bool(is_as_many and (second[first.nonzero()] == first.values).all())


def first_above(lower: Cells, upper: Cells) -> tuple[int, ...] | None:
    """The first cell in which `lower`, which is not negative, is above `upper`."""
    if not isinstance(upper, Sparse):
        cell = _core.first_above(dense(lower), upper)
        return divmod(cell, upper.shape[1]) if cell < upper.size else None
    if isinstance(lower, Sparse) and lower.scalar:  # these include a cell without an entry, if there is one
        item, dimension = np.divmod(
            np.arange(min(len(upper.cell) + 1, math.prod(upper.shape))), upper.shape[1]
        )
    else:
        item, dimension = lower.nonzero()
    found = np.flatnonzero(lower[item, dimension] > upper[item, dimension])
    return (int(item[found[0]]), int(dimension[found[0]])) if len(found) else None


def shaped(name: str, cells: Cells, shape: tuple[int, int], sparse: bool) -> Cells:
    """As `arguments.shaped`. In a `sparse` problem, sparse arrays and scalars are not spread out."""
    if isinstance(cells, Sparse):
        if cells.shape != shape:
            raise ValueError(f"{name} has shape {cells.shape}, but must be a scalar or have shape {shape}")
        return cells if sparse else cells.dense()
    if sparse and cells.ndim == 0:
        return Sparse.filled(shape, float(cells))
    return arguments.shaped(name, cells, shape)


def is_sparse(value: Any) -> bool:
    """Whether it is ours, scipy's, or the JSON form."""
    if isinstance(value, Mapping) and not hasattr(value, "tocoo"):
        return isinstance(value.get("shape"), list | tuple)
    return isinstance(value, Sparse) or hasattr(value, "tocoo")


def numbers(name: str, value: Any, **kind: Any) -> tuple[Cells, Extent]:
    """As `arguments.numbers`, for a value that `is_sparse`."""
    if isinstance(value, Sparse):
        if value.scalar is not None:
            return arguments.numbers(name, value.scalar, **kind)
        shape, cell, values = value.shape, value.cell, value.values
    else:
        shape, cell, values = _from_scipy(name, value) if hasattr(value, "tocoo") else _from_json(name, value)
    shown = (lambda k: ", ".join(map(str, divmod(int(cell[k]), shape[1]))),)
    values, extent = arguments.numbers(name, values, shown=shown, **kind)
    if values.shape != cell.shape:
        raise ValueError(f"{name}: each value must be one number")
    return Sparse.of(shape, cell, values), extent


def _from_scipy(name: str, value: Any) -> tuple[tuple[int, int], Integers, Any]:
    if value.ndim > 2:
        raise ValueError(f"{name} has {value.ndim} axes, but at most 2 are allowed")
    listed = value.reshape(-1, 1).tocoo(copy=True) if value.ndim == 1 else value.tocoo(copy=True)
    n, m = stated_shape(name, listed.shape)
    cell = listed.row.astype(np.int64) * m + listed.col
    if (cell[1:] <= cell[:-1]).any():
        listed.sum_duplicates()
        cell = listed.row.astype(np.int64) * m + listed.col
    return (n, m), cell, listed.data


def _from_json(name: str, value: Mapping[str, Any]) -> tuple[tuple[int, int], Integers, Any]:
    if value.keys() != set(JSON_KEYS):
        raise ValueError(f"{name} as a sparse array must have the keys {', '.join(map(repr, JSON_KEYS))}")
    n, m = stated_shape(name, value["shape"])
    item, dimension, values = (
        arguments.listed(f"{name}: {key}", value[key], "numbers") for key in JSON_KEYS[1:]
    )
    if not len(item) == len(dimension) == len(values):
        raise ValueError(f"{name}: item, dimension and value must have one length")
    cell = arguments.indices(f"{name}: item[{{}}]", item, None, n) * m
    cell += arguments.indices(f"{name}: dimension[{{}}]", dimension, None, m)
    rising = np.sort(cell, kind="stable")
    if (repeated := rising[1:][rising[1:] == rising[:-1]]).size:
        raise ValueError(f"{arguments.place(name, divmod(int(repeated[0]), m))} is given twice")
    return (n, m), cell, values


def stated_shape(name: str, given: Any) -> tuple[int, int]:
    sizes: Floats = arguments.numbers(f"{name}: shape", given)[0]
    if sizes.shape != (2,) or (sizes % 1).any() or sizes.max() > MAX_CELLS:
        raise ValueError(f"{name}: shape must be two whole numbers of at most {MAX_CELLS:,}")
    return int(sizes[0]), int(sizes[1])
