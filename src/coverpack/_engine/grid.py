"""Put a problem's numbers on integer grids, so that feasibility and optimality are decided exactly."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from coverpack import _core
from coverpack._model.arguments import Floats, Integers
from coverpack._model.forms import Forms
from coverpack._model.price_breaks import all_windows
from coverpack._model.problem import Problem

# Below this, a decimal times its power of ten rounds to the right whole number.
_LARGEST_STEP_COUNT = 2e15


class Windows(NamedTuple):
    """All windows of all cells. Cell k = item * m + dimension has the rows `start[k]:start[k + 1]`.

    A row is (lower, upper, unit, offset): a quantity x in it has the value offset + unit * x.
    """

    start: Integers
    rows: Floats


@dataclass(slots=True)
class Grid:
    """A problem whose quantities are whole numbers, held as floats. Values keep the problem's sense.

    A quantity of 1 in dimension j is `quantity_scale[j]` here, and a value of 1 is `money_scale`.
    An absent demand is 0 and an absent capacity infinite. `upper` may be infinite, and allows for
    a share of the demand; where it is below `lower`, the window cannot be used.

    Quantities that fit no decimal grid are rounded outwards at about the 15th digit, which keeps every
    bound valid; `rounded` lists their dimensions. Values that fit none stay floats, and `whole_money`
    is false.
    """

    lower: Floats
    upper: Floats
    unit: Floats
    fixed: Floats
    demand: Floats
    capacity: Floats
    windows: Windows | None
    """Replaces `lower`, `upper` and `unit` under price breaks or minimums per line."""
    cap: Floats | float
    """Where a share of the demand ends the windows of each dimension."""
    quantity_scale: Floats | None
    """None if the quantity data are whole."""
    money_scale: int
    rounded: tuple[int, ...]
    whole_money: bool
    native: _core.Problem

    @property
    def steps_per_unit(self) -> Floats:
        """`quantity_scale`, with ones for whole data."""
        return np.ones(len(self.demand)) if self.quantity_scale is None else self.quantity_scale

    @property
    def exact_quantities(self) -> bool:
        return not self.rounded


def grid_of(problem: Problem) -> Grid:
    """The problem's grid, made once. Whole data share the problem's arrays."""
    kept = vars(problem)
    grid: Grid | None = kept.get("_grid")
    if grid is None:
        grid = kept["_grid"] = _build(problem)
    return grid


class _Cells(NamedTuple):
    """Windows of any shape, and the dimension of each, which broadcasts against them."""

    lower: Floats
    upper: Floats
    unit: Floats
    dimension: Integers | slice


def _build(problem: Problem) -> Grid:
    m = problem.shape[1]
    demand = np.zeros(m) if problem.demand is None else problem.demand
    capacity = np.full(m, math.inf) if problem.capacity is None else problem.capacity
    forms, breaks = problem._forms, problem._forms.breaks
    parts = [_Cells(problem.lower, problem.upper, problem.unit, slice(None))]
    if breaks is not None:
        parts.append(_Cells(breaks.lower, breaks.upper, breaks.unit, breaks.dimension))

    scale: Floats | None = None
    rounded: tuple[int, ...] = ()
    if any(decimals for key, (_, decimals) in problem._extents.items() if key not in ("unit", "fixed")):
        scale, rounded, parts, demand, capacity = _scale_quantities(problem, parts, demand, capacity)
    cap: Floats | float = math.inf
    if forms.share is not None:
        share = Fraction(repr(forms.share))
        cap = ends = np.array([math.floor(share * int(total)) for total in demand], float)
        ends[list(rounded)] += 2  # outwards, past the rounding of the demand and of the share
        parts = [part._replace(upper=np.minimum(part.upper, ends[part.dimension])) for part in parts]

    decimals = None if rounded else _money_decimals(problem, scale)
    whole_money, money_scale, fixed = decimals is not None, 10 ** (decimals or 0), problem.fixed
    if money_scale != 1:
        fixed = np.rint(fixed * float(money_scale))
    if money_scale != 1 or scale is not None:
        parts = [part._replace(unit=_scale_unit(part, decimals, scale)) for part in parts]

    lower, upper, unit, _ = parts[0]
    if forms.closed is not None:
        lower, upper = np.where(forms.closed, 1.0, lower), np.where(forms.closed, 0.0, upper)
    windows = _windows(problem, parts)
    if breaks is not None and windows is not None and np.abs(windows.rows[:, 3]).max() > _LARGEST_STEP_COUNT:
        whole_money = False
    native = _core.Problem(lower, upper, unit, fixed, demand, capacity, problem.maximise, whole_money)
    _pass_counts(forms, len(fixed), native)
    if windows is not None:
        native.set_windows(*windows)
    return Grid(
        lower,
        upper,
        unit,
        fixed,
        demand,
        capacity,
        windows,
        cap,
        scale,
        money_scale,
        rounded,
        whole_money,
        native,
    )


def _scale_quantities(
    problem: Problem, parts: list[_Cells], demand: Floats, capacity: Floats
) -> tuple[Floats, tuple[int, ...], list[_Cells], Floats, Floats]:
    extents = [extent for key, extent in problem._extents.items() if key not in ("unit", "fixed")]
    decimals = [count for _, count in extents]
    shared = float(10 ** max(decimals))
    if (
        min(decimals) >= 0
        and max(extents)[0] * shared <= _LARGEST_STEP_COUNT
        and problem._forms.share is None
    ):
        scale, exact = np.full(len(demand), shared), np.ones(len(demand), bool)
    else:
        parts, capacity = _drop_idle_limits(problem, parts, demand, capacity)
        scales = [_dimension_scale(j, parts, demand, capacity) for j in range(len(demand))]
        scale, exact = (np.array(column) for column in zip(*scales, strict=True))
    inexact = tuple(j for j, fits in enumerate(exact.tolist()) if not fits)

    def rounded(values: Floats, dimension: Integers | slice, outwards: np.ufunc) -> Floats:
        scaled = values * scale[dimension]
        nearest: Floats = np.rint(scaled)
        return np.where(exact[dimension], nearest, outwards(scaled)) if inexact else nearest

    parts = [
        _Cells(rounded(lower, dimension, np.floor), rounded(upper, dimension, np.ceil), unit, dimension)
        for lower, upper, unit, dimension in parts
    ]
    return (
        scale,
        inexact,
        parts,
        rounded(demand, slice(None), np.floor),
        rounded(capacity, slice(None), np.ceil),
    )


def _drop_idle_limits(
    problem: Problem, parts: list[_Cells], demand: Floats, capacity: Floats
) -> tuple[list[_Cells], Floats]:
    """Cut limits that no optimum reaches, so that a 1e15 meant as "no limit" does not coarsen the grid."""
    cut, offered = [], np.zeros(len(demand))
    for lower, upper, unit, dimension in parts:
        pays = unit > 0 if problem.maximise else unit < 0
        needed = np.where(pays | (problem._forms.incremental and len(parts) > 1), math.inf, demand[dimension])
        useful = np.minimum(upper, np.maximum(lower, np.minimum(needed, capacity[dimension])))
        cut.append(_Cells(lower, useful, unit, dimension))
        offered += (
            useful.sum(axis=0) if useful.ndim == 2 else np.bincount(np.r_[dimension], useful, len(demand))
        )
    return cut, np.where(capacity > offered * (1 + 1e-6) + demand, math.inf, capacity)


def _dimension_scale(j: int, parts: list[_Cells], demand: Floats, capacity: Floats) -> tuple[float, bool]:
    """The power of ten that makes a dimension's quantities whole, or else a power of two that fits."""
    columns = [demand[j : j + 1], capacity[j : j + 1]]
    for part in parts:
        columns += [array[:, j] if array.ndim == 2 else array[part.dimension == j] for array in part[:2]]
    _, most, _, decimals = _core.scan(np.concatenate(columns))
    if decimals >= 0 and most * 10**decimals <= _LARGEST_STEP_COUNT:
        return float(10**decimals), True
    return 2.0 ** min(50 - math.frexp(most)[1], 900), False


def _money_decimals(problem: Problem, scale: Floats | None) -> int | None:
    """The decimals that make every value whole, or None if there are too many."""
    (unit_size, unit_decimals), (fixed_size, fixed_decimals) = (
        problem._extents["unit"],
        problem._extents["fixed"],
    )
    if unit_decimals < 0 or fixed_decimals < 0:
        return None
    finest, coarsest = (1.0, 1.0) if scale is None else (float(scale.max()), float(scale.min()))
    decimals = max(fixed_decimals, unit_decimals + round(math.log10(finest)) if unit_size else 0)
    fits = decimals <= 22 and max(fixed_size, unit_size / coarsest) * 10**decimals <= _LARGEST_STEP_COUNT
    return decimals if fits else None


def _scale_unit(part: _Cells, decimals: int | None, scale: Floats | None) -> Floats:
    steps = 1.0 if scale is None else scale[part.dimension]
    return part.unit / steps if decimals is None else np.rint(part.unit * (float(10**decimals) / steps))


def _windows(problem: Problem, parts: list[_Cells]) -> Windows | None:
    per_line = problem._forms.optional_lines and _lines_matter(problem)
    breaks = problem._forms.breaks
    if breaks is None and not per_line:
        return None
    if breaks is not None:
        breaks = breaks._replace(lower=parts[1].lower, upper=parts[1].upper, unit=parts[1].unit)
    lower, upper, unit, _ = parts[0]
    cell, rows = all_windows(lower, upper, unit, breaks)
    count = np.bincount(cell)
    place = np.arange(len(cell))
    if per_line:  # a window of zeros goes before each cell's first, unless that starts at 0
        has_minimum = rows[np.cumsum(count) - count, 0] > 0
        place += np.cumsum(has_minimum)[cell]
        count += has_minimum
    start = np.concatenate([[0], np.cumsum(count)])
    windows = np.zeros((start[-1], 4))
    for k in range(3):
        windows[place, k] = rows[:, k]
    if problem._forms.incremental:
        windows[place, 3] = _slice_offsets(cell, rows)
    return Windows(start, windows)


def _lines_matter(problem: Problem) -> bool:
    """In one dimension, an item is selected for nothing only if a rule or its fixed value asks for it."""
    if problem.shape[1] > 1 or problem._forms.always or problem._forms.fewest:
        return True
    return bool((problem.fixed > 0 if problem.maximise else problem.fixed < 0).any())


def _slice_offsets(cell: Integers, rows: Floats) -> Floats:
    """Under incremental discounts, what the earlier slices cost beyond a window's own price."""
    offset = np.zeros(len(cell))
    follows = np.append((cell[1:] == cell[:-1]) & np.isfinite(rows[:-1, 1]), False)
    previous = np.flatnonzero(follows & np.append(True, ~follows[:-1]))
    while previous.size:
        offset[previous + 1] = (
            offset[previous] + (rows[previous, 2] - rows[previous + 1, 2]) * rows[previous, 1]
        )
        previous = previous[follows[previous + 1]] + 1
    return offset


def _pass_counts(forms: Forms, n: int, native: _core.Problem) -> None:
    if forms.per_item is not None:
        native.limit_per_item(*forms.per_item)
    if forms.fewest is not None or forms.most is not None:
        native.limit_selected(forms.fewest or 0, n if forms.most is None else min(n, forms.most))
    if forms.always or forms.never:
        forced = np.zeros(n, np.int8)
        forced[list(forms.always)], forced[list(forms.never)] = 1, -1
        native.force(forced)
