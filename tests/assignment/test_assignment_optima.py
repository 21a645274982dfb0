"""The engine's answers to assignments equal those of enumeration, HiGHS and the literature."""

import csv
import math
import re

import numpy as np
import pytest
from assignments import extreme, highs_optimum, jobs, mixed, scaled, with_a_crumb
from enumeration import assert_solves, optimum
from instances import public_data, stored, tiny

import coverpack

# Far more than any of these needs. It only keeps a broken search from hanging the tests.
PATIENCE = 60


def solve(problem, **options):
    return coverpack.solve(problem, time_limit=PATIENCE, **options)


def rigid(size, **keywords):
    return coverpack.Assignment(lower=size, upper=size, **keywords)


@pytest.mark.parametrize(
    ("problem", "best"),
    [case for case in stored("errata.json") if isinstance(case.values[0], coverpack.Assignment)],
)
def test_stored_cases(problem, best):
    assert_solves(problem, solve(problem), best=best)


@pytest.mark.parametrize("plain", [True, False])
def test_tiny_problems_match_enumeration(plain):
    for seed in range(200):
        problem = tiny(seed, n=4, assignment=True, plain=plain)
        best = optimum(problem)
        for gap in (0, 0.1):
            assert_solves(problem, solve(problem, gap=gap), gap, best)


def test_extreme_numbers_match_enumeration():
    for seed in range(300):
        problem = extreme(seed)
        assert_solves(problem, solve(problem))


@pytest.mark.parametrize("seed", range(70))
def test_mid_sized_problems_match_highs_in_any_units(seed):
    """Without a common divisor, large quantities make the tables coarse, more so in little memory."""
    keywords = mixed(seed)
    problem = scaled(keywords)
    best = highs_optimum(problem)
    for gap in (0, 0.01):
        assert_solves(problem, solve(problem, gap=gap), gap, best)
    large = scaled(keywords, 1_000_003, 1009)
    for problem, memory in [(large, None), (with_a_crumb(large), None), (with_a_crumb(large), 0)]:
        assert_solves(problem, solve(problem, memory_limit=memory), best=best and best * 1_000_003 * 1009)
    result = solve(scaled(keywords, money=math.pi))
    assert result.status == ("infeasible" if best is None else "optimal")
    assert best is None or result.objective == pytest.approx(best * math.pi, rel=1e-9)


def test_float_costs_with_an_optimum_of_zero():
    """No relative tolerance helps here: the bound has to be 0 exactly."""
    rng = np.random.default_rng(0)
    size, cost = rng.integers(5, 50, (40, 4)), rng.random((40, 4)) * (rng.random((40, 4)) < 0.3)
    result = solve(rigid(size, demand=size.sum(axis=0) // 6, fixed_cost=cost))
    assert (result.status, result.objective) == ("optimal", 0)


@pytest.mark.parametrize(("n", "m", "share"), [(150, 5, 0.5), (60, 10, 0.8), (3000, 4, 0.5)])
def test_the_optimum_does_not_depend_on_order_or_units(n, m, share):
    problem = jobs(n, m, share=share)
    best = solve(problem)
    turned = {key: getattr(problem, key)[::-1, ::-1] for key in ("lower", "upper", "unit", "fixed")}
    other = coverpack.Assignment(
        capacity=3 * problem.capacity[::-1],
        lower=3 * turned["lower"],
        upper=3 * turned["upper"],
        unit_profit=turned["unit"],
        fixed_profit=3 * turned["fixed"],
    )
    assert best.status == "optimal"
    assert_solves(other, solve(other), best=3 * best.objective)


@pytest.mark.parametrize(
    "limits",
    [dict(min_per_item=3, max_per_item=3), dict(min_per_item=[0, 2]), dict(min_per_item=2, max_per_item=2)],
)
def test_limits_that_cannot_be_met(limits):
    """More cells than there are, a least above the most, and a needed cell that is too large."""
    problem = rigid([[1, 1], [1, 9]], capacity=5, fixed_cost=1, **limits)
    assert solve(problem).status == "infeasible"


def test_only_parity_makes_it_infeasible():
    size = 2 * np.random.default_rng(0).integers(5, 50, (60, 4))
    assert solve(rigid(size, demand=301, capacity=301, fixed_cost=size + 1)).status == "infeasible"


@pytest.mark.parametrize(("spare", "status"), [(1.02, "optimal"), (0.99, "infeasible")])
def test_a_tight_fit_without_costs(spare, status):
    size = np.random.default_rng(1).integers(10, 101, (300, 5))
    capacity = math.ceil(size.min(axis=1).sum() / 5 * spare)
    assert solve(rigid(size, capacity=capacity, fixed_cost=0, min_per_item=1)).status == status


@pytest.mark.parametrize(("total", "value"), [("capacity", "fixed_profit"), ("demand", "fixed_cost")])
def test_many_alike_items_reach_the_pooled_optimum(total, value):
    rng = np.random.default_rng(2)
    size = rng.integers(10, 1001, (200, 1))
    totals = (rng.uniform(0.4, 0.6, 8) * size.sum() / 8).astype(int)
    pooled = coverpack.Selection(lower=size, upper=size, **{total: totals.sum(), value: size[:, 0] + 100})
    problem = rigid(np.tile(size, 8), **{total: totals, value: np.tile(size + 100, 8)})
    assert_solves(problem, solve(problem), best=solve(pooled).objective)


def test_limits_that_never_bind_leave_one_selection_a_dimension():
    rng = np.random.default_rng(3)
    size = rng.integers(10**9, 10**10, (400, 3))
    profit, capacity = size + rng.integers(0, 10**9, size.shape), size.sum(axis=0) // 3
    parts = [
        coverpack.Selection(capacity=limit, lower=sizes, upper=sizes, fixed_profit=profits)
        for limit, sizes, profits in zip(capacity, size.T, profit.T, strict=True)
    ]
    problem = rigid(size, capacity=capacity, fixed_profit=profit, max_per_item=3)
    assert_solves(problem, solve(problem), best=sum(solve(part).objective for part in parts))


def test_too_many_dimensions_for_the_simplex_method():
    cost = np.random.default_rng(4).integers(1, 10**6, (3, 5000))
    cost[:, 0] = [-3, -1, -2]
    problem = rigid(np.ones(cost.shape), capacity=1, fixed_cost=cost, min_per_item=1)
    elsewhere = cost[:, 1:].min(axis=1)
    assert solve(problem).objective == elsewhere.sum() + (cost[:, 0] - elsewhere).min()


@pytest.mark.parametrize(
    ("files", "layout"),
    [
        (r"orlib_gap/gap(\d+|[abc])\.", "generalized_assignment"),
        (r"yagiura_gap/([abce]|d05)", "generalized_assignment"),
        (r"multiple_knapsack/.*(0U|N0020|N0060)", "multiple_knapsack"),
    ],
)
def test_published_optima(files, layout):
    with public_data("optima.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if re.match(files, row["file"])]
    assert rows
    for row in rows:
        sense = {"sense": row["sense"]} if layout == "generalized_assignment" else {}
        result = solve(coverpack.read(public_data(row["file"]), layout, int(row["index"]), **sense))
        assert (result.status, result.objective) == ("optimal", int(row["value"])), row
