"""Hand the forms of a problem's rules to the core's view by bid, as whole numbers on its grid.

A row is multiplied by the power of ten that makes its weights whole. Its sum is then whole too, so rounding
its bounds inwards changes nothing.
"""

import math
from fractions import Fraction

import numpy as np

from coverpack import _core
from coverpack._engine.scaling import LARGEST_STEP_COUNT, Scaled
from coverpack._model.arguments import Floats, Integers
from coverpack._model.bids import Bids
from coverpack._model.problem import Problem
from coverpack._model.rows import MEASURES, Rows, Terms, Tiers

# Within these, a weight times a value times a quantity, and any bound, fit the core's 128 bits.
_LARGEST_FACTOR, _LARGEST_BOUND = 2.0**63, 1e36


def by_bid(problem: Problem, grid: Scaled, bids: Bids) -> _core.BidProblem:
    forms, n, copies = problem._forms, problem.shape[0], problem._forms.copies
    start, windows = grid.listed_windows()
    first_bid = _starts(bids.item, n)
    native = _core.BidProblem(
        grid.fixed,
        first_bid,
        bids.dimension,
        start,
        windows,
        grid.demand,
        grid.capacity,
        problem.maximise,
        grid.whole_money,
    )
    if copies is not None or forms.always or forms.never:
        least, most = np.zeros(n), np.ones(n) if copies is None else copies.copy()
        least[list(forms.always)], most[list(forms.never)] = 1, 0
        native.set_counts(least, most)
    if forms.pack is not None:
        native.set_packs(packs_of(problem, grid, bids.item, bids.dimension))
    if forms.line_cost is not None:
        costs = forms.line_cost[bids.item, bids.dimension] * float(grid.money_scale)
        native.set_line_costs(np.rint(costs) if grid.whole_money else costs)
    if forms.fewest is not None or forms.most is not None:
        bounds = np.array([[forms.fewest or 0], [math.inf if forms.most is None else forms.most]], float)
        _add(native, "selected", Terms(np.zeros(n, np.int64), np.arange(n), np.ones(n)), *bounds)
    if forms.share is not None and copies is not None:
        _add_shares(native, grid, bids, copies)
    for rows in forms.rows:
        _add_rows(native, grid, rows, rows.among(n, bids.item, bids.dimension), bids, windows)
    if forms.tiers is not None:
        _set_tiers(native, grid, forms.tiers)
    return native


def _starts(group: Integers, count: int) -> Integers:
    """Where each group starts in a rising list of group numbers, and where the last ends."""
    if 8 * count < len(group):
        return group.searchsorted(np.arange(count + 1))
    return np.bincount(group + 1, minlength=count + 1).cumsum()


def packs_of(problem: Problem, grid: Scaled, item: Integers, dimension: Integers) -> Floats:
    """In steps, and so at least 1."""
    if (pack := problem._forms.pack) is None:
        return np.ones(len(item))
    sizes = pack[item, dimension]
    return np.maximum(
        sizes if grid.quantity_scale is None else np.rint(sizes * grid.quantity_scale[dimension]), 1
    )


def _add(
    native: _core.BidProblem,
    measure: str,
    terms: Terms,
    at_least: Floats,
    at_most: Floats,
    owner: Integers | None = None,
) -> None:
    start = _starts(terms.row, len(at_least))
    owner = np.full(len(at_least), -1) if owner is None else owner
    native.add_rows(MEASURES.index(measure), start, terms.place, terms.weight, at_least, at_most, owner)


def _add_shares(native: _core.BidProblem, grid: Scaled, bids: Bids, copies: Floats) -> None:
    """The windows hold each copy to the share, and these rows all copies together."""
    index = np.flatnonzero(copies[bids.item] > 1)
    caps = np.broadcast_to(grid.cap, grid.demand.shape)[bids.dimension[index]]
    _add(
        native,
        "quantity",
        Terms(np.arange(len(index)), index, np.ones(len(index))),
        np.full(len(index), -math.inf),
        caps,
    )


def _add_rows(
    native: _core.BidProblem, grid: Scaled, rows: Rows, terms: Terms, bids: Bids, windows: Floats
) -> None:
    least, most, _, decimals = _core.scan(terms.weight)
    scale = 10**decimals
    weight, size = terms.weight, max(most, -least, 0.0) * scale
    if decimals:
        weight = np.rint(weight * 10.0**decimals)
    if rows.measure == "quantity" and grid.quantity_scale is not None:
        finest, step_size = _common_step(grid)
        weight, scale = weight * step_size[bids.dimension[terms.place]], scale * finest
        size = np.abs(weight).max(initial=0)
    elif rows.measure == "spend":
        scale *= grid.money_scale
        if size > 1 and size * np.abs(windows[:, 2]).max(initial=0) > _LARGEST_FACTOR:
            size = math.inf
    if size > LARGEST_STEP_COUNT:
        raise ValueError(f"{rows.name}: the weights span too many digits to be summed exactly; round them")
    at_least = _whole(rows.at_least, scale, True, rows.name)
    at_most = _whole(rows.at_most, scale, False, rows.name)
    _add(native, rows.measure, terms._replace(weight=weight), at_least, at_most, rows.owner)


def _set_tiers(native: _core.BidProblem, grid: Scaled, tiers: Tiers) -> None:
    finest, step_size = _common_step(grid)
    money, rate_scale = grid.money_scale, 10.0**tiers.rate_decimals
    columns = (
        _whole(tiers.from_spend, money, True, "rebates"),
        _whole(tiers.from_quantity, finest, True, "rebates"),
        np.rint(tiers.rate * rate_scale),
        np.rint(tiers.amount * float(grid.money_scale)),
    )
    native.set_tiers(tiers.item, np.column_stack(columns), rate_scale, step_size)


def _common_step(grid: Scaled) -> tuple[int, Floats]:
    """The finest steps in a unit, and each dimension's step as a number of those."""
    steps = grid.steps_per_unit
    return int(steps.max()), np.rint(steps.max() / steps)


def _whole(bounds: Floats, scale: int, upwards: bool, name: str) -> Floats:
    """The bounds times `scale`, rounded as exact decimals."""
    least, most, _, own = _core.scan(bounds)
    if own >= 0 and scale % 10**own == 0 and max(most, -least) * scale <= LARGEST_STEP_COUNT:
        return np.rint(bounds * float(scale)) if scale > 1 else bounds
    whole = bounds.copy()
    for k in np.flatnonzero(np.isfinite(bounds)).tolist():
        scaled = Fraction(repr(float(bounds[k]))) * scale
        rounded = math.ceil(scaled) if upwards else math.floor(scaled)
        if abs(rounded) > _LARGEST_BOUND or float(rounded) != rounded:
            raise ValueError(f"{name}: {float(bounds[k])!r} has too many digits to be met exactly; round it")
        whole[k] = rounded
    return whole
