"""What `Selection` and `Assignment` share: items, dimensions, windows and values."""

import reprlib
from collections.abc import Mapping
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple, NoReturn, Self, TypeVar

import numpy as np

from coverpack import _core
from coverpack._model import arguments, sparse
from coverpack._model.arguments import Extent, Floats, numbers, shaped, show
from coverpack._model.forms import Forms
from coverpack._model.json_values import to_json
from coverpack._model.labels import Axes, Axis, are_plain
from coverpack._model.sparse import Cells, Sparse

FORMAT_VERSION = 1

_Values = TypeVar("_Values")


class Stored(NamedTuple):
    """The cell arguments. They can be `Sparse` only if `upper` is."""

    lower: Cells
    upper: Cells
    unit: Cells


class _Unpacked:
    """An attribute that a plain selection leaves in the core's copy until one of them is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, problem: "Problem | None", owner: object = None) -> Any:
        if problem is None:
            return self
        if problem._plain is None:
            raise AttributeError(self.name)
        kept = vars(problem)
        kept.update(_attributes_of(problem._plain) | kept)
        return kept[self.name]


def _attributes_of(plain: _core.PlainProblem) -> dict[str, Any]:
    found = plain.unpack()
    arrays = {name: array for name, (array, _) in found.items()}
    return {
        "demand": None,
        "capacity": None,
        **arrays,
        "shape": arrays["upper"].shape,
        "maximise": plain.maximise,
        "_cells": Stored(arrays["lower"], arrays["upper"], arrays["unit"]),
        "_extents": {name: extent for name, (_, extent) in found.items()},
        "_axes": Axes(Axis("items"), Axis("dimensions")),
    }


_unpacked: Any = _Unpacked


class Problem:
    """The base of `Selection` and `Assignment`. Its arrays are read-only copies, held as floats.

    Attributes
    ----------
    lower, upper, unit
        Shape (n, m). `unit` is the cost or the profit of one unit. A problem with a sparse `upper`
        makes these dense arrays when they are first asked for.
    fixed
        Shape (n,), or (n, m) in an assignment.
    maximise
        Whether `unit` and `fixed` are profits.
    unit_cost, fixed_cost, unit_profit, fixed_profit
        `unit` and `fixed` under the names of their keywords. The other two are None.
    demand, capacity
        Shape (m,), or None.
    items, dimensions
        Names, or None.
    shape
        The number of items and the number of dimensions.
    """

    shape: tuple[int, int] = _unpacked()
    fixed: Floats = _unpacked()
    maximise: bool = _unpacked()
    demand: Floats | None = _unpacked()
    capacity: Floats | None = _unpacked()
    items: tuple[str, ...] | None = None
    dimensions: tuple[str, ...] | None = None

    _kind: ClassVar[str]
    _plain: _core.PlainProblem | None = None
    """The core's copy of a selection without rules or names, if it could take the arguments as they came."""
    _extents: dict[str, Extent] = _unpacked()
    _axes: Axes = _unpacked()
    _cells: Stored = _unpacked()
    _is_sparse: bool = False
    _forms: Forms = Forms()
    _stated: Mapping[str, Any] = MappingProxyType({})
    """The keywords of the rules, where they ask for something."""

    def _set_up(
        self,
        upper: Any,
        lower: Any,
        costs: tuple[Any, Any],
        profits: tuple[Any, Any],
        totals: tuple[Any, Any],
        items: Any,
        dimensions: Any,
    ) -> None:
        maximise = profits[0] is not None or profits[1] is not None
        if maximise and (costs[0] is not None or costs[1] is not None):
            raise ValueError(
                "give costs (unit_cost, fixed_cost) or profits (unit_profit, fixed_profit), not both"
            )
        if totals[0] is None and totals[1] is None:
            raise ValueError("give a demand, a capacity or both")
        if upper is None:
            raise ValueError("upper is required; for no limit, use infinity")
        unit, fixed = profits if maximise else costs
        unit_name, fixed_name = ("unit_profit", "fixed_profit") if maximise else ("unit_cost", "fixed_cost")
        axes = Axes(Axis.of("items", items), Axis.of("dimensions", dimensions))
        by_cell = self._kind == "assignment"
        # Plain arguments skip the matching of labels, whose time would show in a small problem's solve.
        is_plain = are_plain(upper, lower, unit, fixed, *totals)
        by_cells: Any = numbers if is_plain else axes.cells
        by_switch: Any = by_cells if is_plain or by_cell else axes.by_item
        by_dimension: Any = numbers if is_plain else axes.by_dimension

        extents: dict[str, Extent] = {}
        upper, extents["upper"] = by_cells("upper", upper, endless=True)
        lower, extents["lower"] = by_cells("lower", 0 if lower is None else lower)
        unit, extents["unit"] = by_cells(unit_name, 0 if unit is None else unit, signed=True)
        fixed, extents["fixed"] = by_switch(fixed_name, 0 if fixed is None else fixed, signed=True)
        demand, capacity = totals
        if demand is not None:
            demand, extents["demand"] = by_dimension("demand", demand)
        if capacity is not None:
            capacity, extents["capacity"] = by_dimension("capacity", capacity, endless=True)

        if not is_plain or items is not None or dimensions is not None:
            items, dimensions = axes.items.final_names(), axes.dimensions.final_names()
        cells = (upper, lower, unit, fixed) if by_cell else (upper, lower, unit)
        n, m = shape = _shape(cells, (fixed, items), (demand, capacity, dimensions))
        # An assignment has a switch for each cell, and one dimension has no more cells than items.
        is_sparse = isinstance(upper, Sparse) and not by_cell and m > 1
        if not is_sparse:
            arguments.require_few_cells(n, m)
        fitted: Any = shaped if is_plain else partial(sparse.shaped, sparse=is_sparse)
        upper, lower = fitted("upper", upper, shape), fitted("lower", lower, shape)
        unit = fitted(unit_name, unit, shape)
        fixed = fitted(fixed_name, fixed, shape) if by_cell else shaped(fixed_name, sparse.dense(fixed), (n,))
        if not is_sparse:
            vars(self).update(lower=lower, upper=upper, unit=unit)
        vars(self).update(
            shape=shape,
            _cells=Stored(lower, upper, unit),
            _is_sparse=is_sparse,
            fixed=fixed,
            demand=None if demand is None else shaped("demand", demand, (m,)),
            capacity=None if capacity is None else shaped("capacity", capacity, (m,)),
            maximise=maximise,
            items=items,
            dimensions=dimensions,
            _extents=extents,
            _axes=axes,
        )
        for name, given, count in (("items", items, n), ("dimensions", dimensions, m)):
            if given is not None and len(given) != count:
                raise ValueError(f"{name} has {len(given)} names, but the problem has {count} {name}")
        if extents["lower"][0] and (cell := sparse.first_above(lower, upper)):
            i, j = cell
            raise ValueError(
                f"lower[{i}, {j}] is {show(lower[i, j])}, above upper[{i}, {j}], "
                f"which is {show(upper[i, j])}{self._named(i, j)}"
            )

    def _cell_argument(self, name: str, value: Any, **kind: Any) -> tuple[Cells, Extent]:
        """A rule's argument of shape (n, m): checked, matched by label, and stored as the problem's are."""
        cells, extent = self._axes.cells(name, value, **kind)
        return sparse.shaped(name, cells, self.shape, self._is_sparse), extent

    def _more(self, kind: str, checked: tuple[_Values, Extent]) -> _Values:
        """Numbers of a rule that go on the same grid as the problem's own of this kind."""
        (size, decimals), (own_size, own_decimals) = checked[1], self._extents[kind]
        finest = -1 if -1 in (decimals, own_decimals) else max(decimals, own_decimals)
        self._extents[kind] = max(size, own_size), finest
        return checked[0]

    def _quantity_extents(self) -> list[Extent]:
        return [extent for key, extent in self._extents.items() if key not in ("unit", "fixed")]

    def _quantity_decimals(self) -> int:
        """Those of the finest quantity, or -1 if they fit no decimal grid."""
        finest = 0
        for key, (_, decimals) in self._extents.items():
            if decimals and key not in ("unit", "fixed"):
                finest = -1 if -1 in (finest, decimals) else max(finest, decimals)
        return finest

    def _named(self, item: int, dimension: int) -> str:
        named = self.items or self.dimensions
        return f" ({self._item_name(item)}, {self._dimension_name(dimension)})" if named else ""

    def _item_name(self, item: int) -> str:
        return self.items[item] if self.items else f"item {item}"

    def _dimension_name(self, dimension: int) -> str:
        return self.dimensions[dimension] if self.dimensions else f"dimension {dimension}"

    def _is_endless(self) -> bool:
        return _core.scan(sparse.entries(self._cells.upper))[2]

    def _refuse_unbounded(self, item: Any, dimension: Any, upper: Floats, unit: Floats, usable: Any) -> None:
        """Refuse a window that pays for each unit and has no end. The arguments broadcast together."""
        endless = np.isinf(upper) & (unit > 0 if self.maximise else unit < 0) & usable
        if self.capacity is not None:
            endless &= np.isinf(self.capacity)[dimension]
        if endless.any():
            i, j = (
                int(np.broadcast_to(axis, endless.shape)[arguments.first(endless)])
                for axis in (item, dimension)
            )
            raise ValueError(
                f"upper[{i}, {j}]{self._named(i, j)} is infinite and each unit improves the objective, "
                "so the optimum is unbounded; give a finite upper or a capacity"
            )

    @cached_property
    def lower(self) -> Floats:
        return sparse.dense(self._cells.lower)

    @cached_property
    def upper(self) -> Floats:
        return sparse.dense(self._cells.upper)

    @cached_property
    def unit(self) -> Floats:
        return sparse.dense(self._cells.unit)

    @property
    def unit_cost(self) -> Floats | None:
        return None if self.maximise else self.unit

    @property
    def fixed_cost(self) -> Floats | None:
        return None if self.maximise else self.fixed

    @property
    def unit_profit(self) -> Floats | None:
        return self.unit if self.maximise else None

    @property
    def fixed_profit(self) -> Floats | None:
        return self.fixed if self.maximise else None

    def _keywords(self) -> dict[str, Any]:
        word = "profit" if self.maximise else "cost"
        keywords = {
            "items": self.items,
            "dimensions": self.dimensions,
            "demand": self.demand,
            "capacity": self.capacity,
            "lower": self._cells.lower,
            "upper": self._cells.upper,
            f"unit_{word}": self._cells.unit,
            f"fixed_{word}": self.fixed,
        }
        return {key: value for key, value in keywords.items() if value is not None} | {**self._stated}

    def replace(self, **changes: Any) -> Self:
        """A copy with some keywords changed. None takes an optional keyword away."""
        return type(self)(**self._keywords() | self._axes._asdict() | changes)

    def to_dict(self) -> dict[str, Any]:
        """The problem as plain lists, ready for `json.dump` and `from_dict`. None stands for no limit."""
        plain = {key: to_json(value) for key, value in self._keywords().items()}
        return {"problem": self._kind, "version": FORMAT_VERSION} | plain

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a problem cannot be changed; use replace({name}=...)")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a problem cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), self._keywords(), [axis.labels for axis in self._axes])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem) or type(other) is not type(self):
            return False
        mine, theirs = self._keywords(), other._keywords()
        return mine.keys() == theirs.keys() and all(sparse.same(mine[key], theirs[key]) for key in mine)

    def __hash__(self) -> int:
        return hash((self._kind, self.shape, self.maximise, float(self.fixed.sum())))

    def __repr__(self) -> str:
        n, m = self.shape
        sense = "most profit" if self.maximise else "least cost"
        rules = "".join(f", {key}" for key in self._stated)
        return f"<{type(self).__name__} of {n:,} by {m:,}, {sense}{rules}>"


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise ValueError(f"problem must be a Selection or an Assignment, not {reprlib.repr(problem)}")


def _rebuild(kind: type[Problem], keywords: dict[str, Any], labels: Any = (None, None)) -> Problem:
    problem = kind(**keywords)
    for axis, own in zip(problem._axes, labels, strict=True):
        axis.labels, axis.source = own, axis.keyword
    return problem


def _shape(
    cells: tuple[Cells, ...], by_item: tuple[Any, ...], by_dimension: tuple[Any, ...]
) -> tuple[int, int]:
    """Take (n, m) from the first array of cells that is not a scalar, or else from the other arguments."""
    for array in cells:
        if array.ndim:
            n, m = array.shape[0], array.shape[1] if array.ndim == 2 else 1
            break
    else:
        n, m = (
            next((len(value) for value in group if np.ndim(value)), 1) for group in (by_item, by_dimension)
        )
    if n == 0 or m == 0:
        raise ValueError(f"a problem needs at least one item and one dimension, but the shape is ({n}, {m})")
    return n, m
