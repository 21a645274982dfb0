"""Put a problem's numbers on integer grids, so that feasibility and optimality are decided exactly."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from coverpack import _core
from coverpack._engine.pack_prices import common_denominator
from coverpack._engine.windows import Windows, windows_of
from coverpack._model.arguments import Floats, Integers
from coverpack._model.bids import bids_of
from coverpack._model.problem import Problem

# Below this, a decimal times its power of ten rounds to the right whole number.
LARGEST_STEP_COUNT = 2e15
# From here on a quantity is likely to stand for "no limit", and does not count among a dimension's digits.
_ENDLESS = 1e12
# A quotient has more roundings in it than a decimal has.
_LARGEST_PACK_STEP_COUNT = 1e14


class Part(NamedTuple):
    """Windows of any shape, and the dimension of each, which broadcasts against them."""

    lower: Floats
    upper: Floats
    unit: Floats
    dimension: Integers | slice


@dataclass(slots=True)
class Scaled:
    """A problem whose quantities are whole numbers, held as floats. Values keep the problem's sense.

    `lower`, `upper` and `unit` have shape (n, m), or one entry a bid.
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
    dimension: Integers | slice
    """Indexes an array by dimension so that it broadcasts against those three."""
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

    @property
    def steps_per_unit(self) -> Floats:
        """`quantity_scale`, with ones for whole data."""
        return np.ones(len(self.demand)) if self.quantity_scale is None else self.quantity_scale

    @property
    def exact_quantities(self) -> bool:
        return not self.rounded

    def listed_windows(self) -> Windows:
        """`windows`, also where each cell has just one."""
        if self.windows is not None:
            return self.windows
        rows = np.zeros((self.upper.size, 4))
        rows[:, 0], rows[:, 1], rows[:, 2] = self.lower.ravel(), self.upper.ravel(), self.unit.ravel()
        return Windows(np.arange(len(rows) + 1), rows)

    @classmethod
    def of(cls, problem: Problem, first: Part, owner: Integers) -> Self:
        """From the cells' first windows. `owner` has the place among those of each price break's cell."""
        m = problem.shape[1]
        demand = _core.filled((m,), 0) if problem.demand is None else problem.demand
        capacity = _core.filled((m,), math.inf) if problem.capacity is None else problem.capacity
        parts = [first]
        if (breaks := problem._forms.breaks) is not None:
            parts.append(Part(breaks.lower, breaks.upper, breaks.unit, breaks.dimension))

        scale: Floats | None = None
        rounded: tuple[int, ...] = ()
        if problem._quantity_decimals():
            scale, rounded, parts, demand, capacity = _scale_quantities(problem, parts, demand, capacity)
        cap: Floats | float = math.inf
        if problem._forms.share is not None:
            cap = ends = _share_caps(problem._forms.share, demand, rounded)
            parts = [part._replace(upper=np.minimum(part.upper, ends[part.dimension])) for part in parts]

        money_scale = None if rounded else _money_scale(problem, scale)
        whole, money, fixed = money_scale is not None, money_scale or 1, problem.fixed
        if money != 1:
            fixed = np.rint(fixed * float(money))
        if money != 1 or scale is not None:
            parts = [part._replace(unit=_scale_unit(part, money_scale, scale)) for part in parts]

        windows = windows_of(problem, parts[0][:3], owner, None if breaks is None else parts[1][:3])
        if breaks is not None and windows is not None:
            whole &= bool(np.abs(windows.rows[:, 3]).max() <= LARGEST_STEP_COUNT)
        if not whole and problem._forms.counts_spend:
            raise _too_fine("the prices and costs", "for spend to be added up exactly")
        return cls(*parts[0], fixed, demand, capacity, windows, cap, scale, money, rounded, whole)


def _share_caps(share: float, demand: Floats, rounded: tuple[int, ...]) -> Floats:
    part = Fraction(repr(share))
    caps = np.array([part.numerator * int(total) // part.denominator for total in demand.tolist()], float)
    caps[list(rounded)] += 2  # outwards, past the rounding of the demand and of the share
    return caps


def _scale_quantities(
    problem: Problem, parts: list[Part], demand: Floats, capacity: Floats
) -> tuple[Floats, tuple[int, ...], list[Part], Floats, Floats]:
    extents = problem._quantity_extents()
    decimals = [count for _, count in extents]
    shared = float(10 ** max(decimals))
    if problem._forms.whole_steps:
        parts, capacity, scale = _in_whole_steps(problem, parts, demand, capacity)
        exact = np.ones(len(demand), bool)
    elif (
        min(decimals) >= 0 and max(extents)[0] * shared <= LARGEST_STEP_COUNT and problem._forms.share is None
    ):
        scale, exact = np.full(len(demand), shared), np.ones(len(demand), bool)
    else:
        parts, capacity = _drop_idle_limits(problem, parts, demand, capacity)
        columns = [np.column_stack([demand, capacity]), *(_by_dimension(part, len(demand)) for part in parts)]
        reach = _reach_of_copies(problem, demand, capacity)
        scales = [
            _dimension_scale(np.concatenate(own), far) for far, *own in zip(reach, *columns, strict=True)
        ]
        scale, exact = (np.array(column) for column in zip(*scales, strict=True))
    inexact = tuple(j for j, fits in enumerate(exact.tolist()) if not fits)

    def rounded(values: Floats, dimension: Integers | slice, outwards: np.ufunc) -> Floats:
        scaled = values * scale[dimension]
        nearest: Floats = np.rint(scaled)
        return np.where(exact[dimension], nearest, outwards(scaled)) if inexact else nearest

    parts = [
        Part(rounded(lower, dimension, np.floor), rounded(upper, dimension, np.ceil), unit, dimension)
        for lower, upper, unit, dimension in parts
    ]
    return (
        scale,
        inexact,
        parts,
        rounded(demand, slice(None), np.floor),
        rounded(capacity, slice(None), np.ceil),
    )


def _in_whole_steps(
    problem: Problem, parts: list[Part], demand: Floats, capacity: Floats
) -> tuple[list[Part], Floats, Floats]:
    """A step is the last decimal place of a dimension's quantities. An end past all steps is no end."""
    m, ends = len(demand), list(parts)
    if (pack := problem._forms.pack) is not None:
        _, dimension = cells = bids_of(problem)[1:3]
        ends.append(Part(pack[cells], pack[cells], pack[cells], dimension))
    columns = [np.column_stack([demand, capacity]), *(_by_dimension(part, m) for part in ends)]
    scale = np.ones(m)
    for j, own in enumerate(zip(*columns, strict=True)):
        quantities = np.concatenate(own)
        _, most, _, decimals = _core.scan(
            quantities[(quantities < _ENDLESS) | (quantities != np.rint(quantities))]
        )
        if decimals < 0 or most * 10**decimals > LARGEST_STEP_COUNT:
            raise _too_fine(f"the quantities of {problem._dimension_name(j)}", "to move in whole steps")
        scale[j] = 10**decimals
    farthest = LARGEST_STEP_COUNT / scale
    if (demand > farthest).any() or any((part.lower > farthest[part.dimension]).any() for part in ends):
        raise _too_fine("the quantities", "to move in whole steps")
    parts = [
        part._replace(upper=np.where(part.upper > farthest[part.dimension], math.inf, part.upper))
        for part in parts
    ]
    return parts, np.where(capacity > farthest, math.inf, capacity), scale


def _too_fine(what: str, purpose: str) -> ValueError:
    return ValueError(f"{what} have too many digits {purpose}, as the problem's rules need; round them")


def _drop_idle_limits(
    problem: Problem, parts: list[Part], demand: Floats, capacity: Floats
) -> tuple[list[Part], Floats]:
    """Cut limits that no optimum reaches, so that a 1e15 meant as "no limit" does not coarsen the grid."""
    cut, offered = [], np.zeros(len(demand))
    for lower, upper, unit, dimension in parts:
        pays = unit > 0 if problem.maximise else unit < 0
        needed = np.where(pays | (problem._forms.incremental and len(parts) > 1), math.inf, demand[dimension])
        useful = np.minimum(upper, np.maximum(lower, np.minimum(needed, capacity[dimension])))
        cut.append(Part(lower, useful, unit, dimension))
        offered += (
            useful.sum(axis=0) if useful.ndim == 2 else np.bincount(np.r_[dimension], useful, len(demand))
        )
    if problem._forms.copies is not None:
        return cut, capacity
    return cut, np.where(capacity > offered * (1 + 1e-6) + demand, math.inf, capacity)


def _by_dimension(part: Part, m: int) -> Iterable[Floats]:
    """The ends of each dimension's windows."""
    if isinstance(part.dimension, slice):
        return (np.concatenate(ends) for ends in zip(part.lower.T, part.upper.T, strict=True))
    ends = np.column_stack(part[:2])[np.argsort(part.dimension, kind="stable")].ravel()
    return np.split(ends, 2 * np.cumsum(np.bincount(part.dimension, minlength=m))[:-1])


def _reach_of_copies(problem: Problem, demand: Floats, capacity: Floats) -> Floats:
    """What one item's copies may come to in each dimension, as when another dimension needs many."""
    reach = np.zeros(len(demand))
    if (copies := problem._forms.copies) is None:
        return reach
    _, item, dimension, lower, upper, unit, *_ = bids_of(problem)
    sign = 1 if problem.maximise else -1
    pays, wanted, most = sign * unit > 0, np.where(sign * problem.fixed > 0, math.inf, 1), copies.copy()
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        np.fmax.at(wanted, item, np.ceil(np.where(pays, capacity[dimension], demand[dimension]) / upper))
        np.fmin.at(most, item, capacity[dimension] / lower)
        totals = np.minimum(
            np.minimum(wanted, most)[item] * np.where(pays, upper, lower), capacity[dimension]
        )
    np.maximum.at(reach, dimension, np.nan_to_num(totals, posinf=0))
    return reach


def _dimension_scale(quantities: Floats, reach: float) -> tuple[float, bool]:
    """The power of ten that makes the quantities whole, or else a power of two that also fits reach."""
    _, most, _, decimals = _core.scan(quantities)
    if decimals >= 0 and most * 10**decimals <= LARGEST_STEP_COUNT:
        return float(10**decimals), True
    return 2.0 ** min(50 - math.frexp(max(most, 2 * reach))[1], 900), False


def _money_scale(problem: Problem, scale: Floats | None) -> int | None:
    """The factor that makes every value whole, or None if it would make some too large."""
    unit_size, unit_decimals = problem._extents["unit"]
    fixed_size, fixed_decimals = problem._extents["fixed"]
    most = LARGEST_STEP_COUNT if unit_decimals >= 0 else _LARGEST_PACK_STEP_COUNT
    per_unit = 10**unit_decimals if unit_decimals >= 0 else common_denominator(problem, most)
    if per_unit is None or fixed_decimals < 0:
        return None
    finest, coarsest = (1.0, 1.0) if scale is None else (float(scale.max()), float(scale.min()))
    money: int = math.lcm(10**fixed_decimals, per_unit * int(finest) if unit_size else 1)
    if (tiers := problem._forms.tiers) is not None:
        money *= 10**tiers.rate_decimals
    return money if money <= 10**22 and max(fixed_size, unit_size / coarsest) * money <= most else None


def _scale_unit(part: Part, money: int | None, scale: Floats | None) -> Floats:
    steps = 1.0 if scale is None else scale[part.dimension]
    return part.unit / steps if money is None else np.rint(part.unit * (float(money) / steps))
