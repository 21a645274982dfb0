"""The engine for one dimension finds the optima that enumeration and a table over all totals find."""

import math
from fractions import Fraction

import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import tiny
from knapsacks import mid_sized, table_optimum

import coverpack


def batches(count, size):
    return pytest.mark.parametrize("seeds", [range(k * size, (k + 1) * size) for k in range(count)], ids=str)


@batches(4, 100)
def test_tiny_problems_match_enumeration(seeds):
    for seed in seeds:
        problem = tiny(seed, n=8, m=1, uniform=seed % 5 == 0)
        if seed % 3 == 0 and problem.shape[0] > 2:
            problem = problem.replace(required=[0], excluded=[1])
        assert_solves(problem, coverpack.solve(problem))


@batches(6, 60)
def test_mid_sized_problems_match_the_table_at_any_gap(seeds):
    for seed in seeds:
        problem = mid_sized(seed)
        best = table_optimum(problem)
        for gap in (0, (1e-4, 1e-3, 0.02)[seed % 3]):
            assert_solves(problem, coverpack.solve(problem, gap=gap), gap, best)


@batches(2, 10)
def test_problems_large_enough_to_sample_the_price(seeds):
    for seed in seeds:
        problem = mid_sized(seed, most=900)
        assert_solves(problem, coverpack.solve(problem), best=table_optimum(problem))


@pytest.mark.parametrize("fraction", [0.02, 0.5, 0.98])
@pytest.mark.parametrize("others", [1, 1000])
def test_a_sample_that_misses_the_price(fraction, others):
    """The sample of 900 items takes every tenth, and here those are unlike the rest."""
    index = np.arange(900)
    size, unit = 3 + index % 4, np.where(index % 10 == 0, 500, others) + index % 97
    problem = coverpack.Selection(
        demand=int(fraction * size.sum()), lower=2, upper=size, unit_cost=unit, fixed_cost=index % 13
    )
    assert_solves(problem, coverpack.solve(problem), best=table_optimum(problem))


@pytest.mark.parametrize(("quantity", "money"), [(10**9 + 7, 1), (1, 10**10 + 1), (10**5 + 3, 10**5 + 1)])
def test_totals_beyond_a_double_stay_exact(quantity, money):
    for seed in range(60):
        best = table_optimum(mid_sized(seed, 60))
        problem = mid_sized(seed, 60, quantity, money)
        assert_solves(problem, coverpack.solve(problem), best=best and best * quantity * money)


@batches(2, 100)
def test_huge_values_that_differ_in_their_last_digits(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)

        def draw(sizes, rng=rng):
            return rng.choice(sizes, 7) + rng.integers(0, 4, 7)

        lower = draw([0, 10**14, 2 * 10**14])
        total = int(rng.integers(1, 9)) * 10**14 + int(rng.integers(0, 12))
        problem = coverpack.Selection(
            lower=lower,
            upper=lower + draw([0, 0, 10**14]),
            unit_cost=draw([10**14, 10**14, 0]) * rng.choice([1, -1]),
            fixed_cost=draw([0, 9 * 10**14, -(10**14)]),
            demand=total,
            capacity=total + int(rng.choice([0, 2, 10**14])),
        )
        assert_solves(problem, coverpack.solve(problem))


@batches(2, 60)
def test_money_that_fits_no_grid(seeds):
    for seed in seeds:
        best = table_optimum(mid_sized(seed, 60))
        result = coverpack.solve(mid_sized(seed, 60, money=math.pi))
        assert result.status == ("infeasible" if best is None else "optimal")
        assert best is None or result.objective == pytest.approx(best * math.pi, rel=1e-10, abs=1e-8)


def test_a_prohibitive_price_does_not_blur_the_others():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        upper, unit, fixed = rng.integers(5, 50, 8), rng.random(8), rng.random(8)
        unit[0], fixed[1] = 1e13 / 3, 1e15 / 7
        demand = upper[2:].sum() // 2
        problem = coverpack.Selection(
            demand=demand, lower=upper // 2, upper=upper, unit_cost=unit, fixed_cost=fixed
        )
        assert coverpack.solve(problem).objective == pytest.approx(float(optimum(problem)), rel=1e-10)


def test_endless_and_oversized_windows():
    problem = coverpack.Selection(
        demand=100,
        capacity=120,
        lower=[130, 10, 90, 0],
        upper=[math.inf, math.inf, 95, math.inf],
        unit_cost=[-9, 4, 1, 7],
        fixed_cost=[0, 5, 20, 1],
    )
    assert_solves(problem, coverpack.solve(problem))
    assert coverpack.solve(problem.replace(required=[0])).status == "infeasible"


@pytest.mark.parametrize(("huge", "spread"), [(1e10 / 3, 1e-7), (1e13 / 3, 1e-5), (1e15 / 3, 1e-7)])
def test_a_huge_profit_out_of_reach_does_not_blur_the_others(huge, spread):
    """The first item is in the relaxation, but no other makes up the one unit that it leaves."""
    for seed in range(20):
        rng = np.random.default_rng(seed)
        weight = np.append(29, 5 * rng.integers(1, 4, 8))
        profit = np.append(huge, weight[1:] * (1 + spread * rng.random(8)))
        problem = coverpack.Selection(demand=30, capacity=30, lower=weight, upper=weight, fixed_profit=profit)
        assert coverpack.solve(problem).objective == pytest.approx(float(optimum(problem)), rel=1e-9)


@pytest.mark.parametrize("left", [1, 1e-3, 1e-9, 1e-15])
def test_money_that_fits_no_grid_is_added_up_to_its_last_digit(left):
    """The last fixed cost cancels all but this share of the others."""
    for seed in range(10):
        rng = np.random.default_rng(seed)
        size, unit, fixed = rng.integers(1, 10**6, 150), rng.random(150), rng.random(150)
        fixed[-1] = (left - 1) * (size @ unit + fixed[:-1].sum())
        total = sum(map(Fraction, fixed)) + sum(Fraction(c) * int(q) for c, q in zip(unit, size, strict=True))
        problem = coverpack.Selection(
            demand=int(size.sum()), lower=size, upper=size, unit_cost=unit, fixed_cost=fixed
        )
        assert coverpack.solve(problem).objective == pytest.approx(float(total), rel=1e-14, abs=0)
