"""The reference that every algorithm is tested against: enumeration in exact fractions."""

import math
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np

import coverpack


def exact(number):
    """The decimal that a number prints as."""
    number = float(number)
    return number if math.isinf(number) else int(number) if number.is_integer() else Fraction(repr(number))


def limits(problem, j):
    demand = 0 if problem.demand is None else exact(problem.demand[j])
    return demand, math.inf if problem.capacity is None else exact(problem.capacity[j])


def _stated_windows(problem, i, j):
    found = [(problem.lower[i, j], problem.upper[i, j], problem.unit[i, j])]
    if (breaks := getattr(problem, "price_breaks", None)) is not None:
        found += [row[2:] for row in zip(*breaks, strict=True) if row[:2] == (i, j)]
    return sorted((tuple(map(exact, window)) for window in found), key=lambda window: window[:2])


def _share_cap(problem, j):
    """The share of the demand, rounded down to the decimals of the dimension's quantities."""
    numbers = [
        x for i in range(problem.shape[0]) for window in _stated_windows(problem, i, j) for x in window[:2]
    ]
    scale = 1
    while any(x * scale % 1 for x in (*numbers, *limits(problem, j)) if x != math.inf):
        scale *= 10
    return Fraction(math.floor(exact(problem.max_share) * limits(problem, j)[0] * scale), scale)


def windows(problem, i, j):
    """A cell's (lower, upper, unit, offset) choices when its switch is on."""
    found, paid, end = [], 0, 0
    for lower, upper, unit in _stated_windows(problem, i, j):
        incremental = getattr(problem, "discounts", None) == "incremental"
        found.append((lower, upper, unit, paid - unit * end if incremental else 0))
        if upper != math.inf:
            paid, end = paid + unit * (upper - end), upper
    if getattr(problem, "max_share", None):
        cap = _share_cap(problem, j)
        found = [(lower, min(upper, cap), *rest) for lower, upper, *rest in found if lower <= cap]
    return found + [(0, 0, 0, 0)] * (getattr(problem, "minimums", None) == "line")


def _counts_hold(problem, on):
    if isinstance(problem, coverpack.Assignment):
        if any(on[pair] for pair in problem.excluded):
            return False
        return all(problem.min_per_item <= on.sum(axis=1)) and all(on.sum(axis=1) <= problem.max_per_item)
    most = len(on) if problem.max_selected is None else problem.max_selected
    chosen = set(np.flatnonzero(on))
    within = (problem.min_selected or 0) <= len(chosen) <= most
    return within and chosen >= set(problem.required) and not chosen & set(problem.excluded)


def _fill(chosen, demand, capacity, sign):
    """The least signed value of one dimension with these windows, or infinity."""
    total = sum(window[0] for window in chosen)
    cost = sum(sign * (unit * lower + offset) for lower, _, unit, offset in chosen)
    for lower, upper, unit, _ in sorted(chosen, key=lambda window: sign * window[2]):
        more = max(0, min(upper - lower, (capacity if sign * unit < 0 else demand) - total))
        total, cost = total + more, cost + sign * unit * more
    return cost if demand <= total <= capacity else math.inf


def optimum(problem):
    """The optimal objective of a tiny problem, or None if it has no solution."""
    n, m = problem.shape
    sign = -1 if problem.maximise else 1
    cells = [[windows(problem, i, j) for i in range(n)] for j in range(m)]
    fixed = np.vectorize(exact, otypes=[object])(problem.fixed)

    @cache
    def column(j, on):
        choices = product(*(cells[j][i] for i in range(n) if on[i]))
        return min((_fill(chosen, *limits(problem, j), sign) for chosen in choices), default=math.inf)

    subsets = list(product((False, True), repeat=n))
    by_cell = isinstance(problem, coverpack.Assignment)
    best = math.inf
    for columns in product(subsets, repeat=m) if by_cell else ((subset,) * m for subset in subsets):
        on = np.array(columns).T if by_cell else np.array(columns[0])
        if _counts_hold(problem, on):
            best = min(best, sum(column(j, columns[j]) for j in range(m)) + sign * sum(fixed[on]))
    return None if best == math.inf else sign * best


def value(problem, selected, quantities):
    """The exact objective of a solution, which must be feasible."""
    n, m = problem.shape
    assert _counts_hold(problem, selected)
    on = np.broadcast_to(selected.reshape(n, -1), (n, m))
    total = sum(map(exact, problem.fixed[selected]))
    for j in range(m):
        column = [exact(x) for x in quantities[:, j]]
        demand, capacity = limits(problem, j)
        assert demand <= sum(column) <= capacity
        for i, x in enumerate(column):
            choices = windows(problem, i, j) if on[i, j] else [(0, 0, 0, 0)]
            values = [offset + unit * x for lower, upper, unit, offset in choices if lower <= x <= upper]
            assert values, f"quantity {x} of cell {i}, {j} is in no window"
            total += max(values) if problem.maximise else min(values)
    return total


def assert_solves(problem, result, gap=0, best=...):
    """The result is feasible, truthful, and proved within `gap` of `best` (default: enumerate)."""
    best = optimum(problem) if best is ... else best
    if best is None:
        assert result.status == "infeasible"
        assert result.reason
        return
    assert result.status in (("optimal", "within_gap") if gap else ("optimal",))
    got = value(problem, result.selected, result.quantities)
    assert result.objective == (got if isinstance(result.objective, int) else float(got))
    low, high = (got, result.bound) if problem.maximise else (result.bound, got)
    assert float(low) <= float(best) <= float(high)
    if result.status == "optimal":
        assert got == best
        assert result.bound == result.objective
    else:
        assert result.gap <= gap
        assert abs(got - best) <= exact(gap) * min(abs(got), abs(best))
