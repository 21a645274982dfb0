"""What `Selection` and `Assignment` share: items, dimensions, windows and values."""

import math
import reprlib
from typing import Any, ClassVar, NoReturn, Self

import numpy as np

from coverpack._model import arguments
from coverpack._model.arguments import MAX_CELLS, Extent, Floats, shaped, show
from coverpack._model.forms import Forms
from coverpack._model.labels import Axes, Axis

FORMAT_VERSION = 1


class Problem:
    """The base of `Selection` and `Assignment`. Its arrays are read-only copies, held as floats.

    Attributes
    ----------
    lower, upper, unit
        Shape (n, m). `unit` is the cost or the profit of one unit.
    fixed
        Shape (n,), or (n, m) in an assignment.
    maximise
        Whether `unit` and `fixed` are profits.
    demand, capacity
        Shape (m,), or None.
    items, dimensions
        Names, or None.
    """

    lower: Floats
    upper: Floats
    unit: Floats
    fixed: Floats
    maximise: bool
    demand: Floats | None
    capacity: Floats | None
    items: tuple[str, ...] | None
    dimensions: tuple[str, ...] | None

    _kind: ClassVar[str]
    _extents: dict[str, Extent]
    _axes: Axes
    _forms: Forms
    _stated: dict[str, Any]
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

        extents: dict[str, Extent] = {}
        upper, extents["upper"] = axes.cells("upper", upper, endless=True)
        lower, extents["lower"] = axes.cells("lower", 0 if lower is None else lower)
        unit, extents["unit"] = axes.cells(unit_name, 0 if unit is None else unit, signed=True)
        by_switch = axes.cells if by_cell else axes.by_item
        fixed, extents["fixed"] = by_switch(fixed_name, 0 if fixed is None else fixed, signed=True)
        demand, capacity = totals
        if demand is not None:
            demand, extents["demand"] = axes.by_dimension("demand", demand)
        if capacity is not None:
            capacity, extents["capacity"] = axes.by_dimension("capacity", capacity, endless=True)

        items, dimensions = axes.items.final_names(), axes.dimensions.final_names()
        cells = (upper, lower, unit, fixed) if by_cell else (upper, lower, unit)
        n, m = shape = _shape(cells, (fixed, items), (demand, capacity, dimensions))
        vars(self).update(
            upper=shaped("upper", upper, shape),
            lower=shaped("lower", lower, shape),
            unit=shaped(unit_name, unit, shape),
            fixed=shaped(fixed_name, fixed, shape if by_cell else (n,)),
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
        if extents["lower"][0] and np.count_nonzero(self.lower > self.upper):
            i, j = arguments.first(self.lower > self.upper)
            raise ValueError(
                f"lower[{i}, {j}] is {show(self.lower[i, j])}, above upper[{i}, {j}], "
                f"which is {show(self.upper[i, j])}{self._named(i, j)}"
            )

    def _more(self, kind: str, checked: tuple[Floats, Extent]) -> Floats:
        """Numbers of a rule that go on the same grid as the problem's own of this kind."""
        (size, decimals), (own_size, own_decimals) = checked[1], self._extents[kind]
        finest = -1 if -1 in (decimals, own_decimals) else max(decimals, own_decimals)
        self._extents[kind] = max(size, own_size), finest
        return checked[0]

    def _named(self, item: int, dimension: int) -> str:
        named = self.items or self.dimensions
        return f" ({self._item_name(item)}, {self._dimension_name(dimension)})" if named else ""

    def _item_name(self, item: int) -> str:
        return self.items[item] if self.items else f"item {item}"

    def _dimension_name(self, dimension: int) -> str:
        return self.dimensions[dimension] if self.dimensions else f"dimension {dimension}"

    def _is_endless(self) -> bool:
        return self.upper.item(self.upper.argmax()) == math.inf  # max() takes several times as long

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

    @property
    def shape(self) -> tuple[int, int]:
        """The number of items and the number of dimensions."""
        n, m = self.upper.shape
        return n, m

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
            "lower": self.lower,
            "upper": self.upper,
            f"unit_{word}": self.unit,
            f"fixed_{word}": self.fixed,
        }
        return {key: value for key, value in keywords.items() if value is not None} | self._stated

    def replace(self, **changes: Any) -> Self:
        """A copy with some keywords changed. None takes an optional keyword away."""
        return type(self)(**self._keywords() | self._axes._asdict() | changes)

    def to_dict(self) -> dict[str, Any]:
        """The problem as plain lists, ready for `json.dump` and `from_dict`. None stands for no limit."""
        plain = {key: _plain(value) for key, value in self._keywords().items()}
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
        return mine.keys() == theirs.keys() and all(np.array_equal(mine[key], theirs[key]) for key in mine)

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
    cells: tuple[Floats, ...], by_item: tuple[Any, ...], by_dimension: tuple[Any, ...]
) -> tuple[int, int]:
    """Take (n, m) from the first array of cells that is not a scalar, or else from the other arguments."""
    for array in cells:
        if array.ndim:
            n, m = len(array), array.shape[1] if array.ndim == 2 else 1
            break
    else:
        n, m = (
            next((len(value) for value in group if np.ndim(value)), 1) for group in (by_item, by_dimension)
        )
    if n == 0 or m == 0:
        raise ValueError(f"a problem needs at least one item and one dimension, but the shape is ({n}, {m})")
    if n * m > MAX_CELLS:
        raise ValueError(f"{n:,} items times {m:,} dimensions is past the limit of {MAX_CELLS:,}")
    return n, m


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        if np.isinf(value).any():
            return [_plain(row) if row.ndim else _plain_number(float(row)) for row in value]
        return (value.astype(np.int64) if (value == np.rint(value)).all() else value).tolist()
    if isinstance(value, tuple):
        if value and isinstance(value[0], np.ndarray):  # by column
            return [list(row) for row in zip(*map(_plain, value), strict=True)]
        return [list(entry) if type(entry) is tuple else entry for entry in value]
    return value


def _plain_number(value: float) -> float | None:
    return None if math.isinf(value) else int(value) if value.is_integer() else value
