"""Data that defeat a plain branch and bound are proved, and limits leave a true answer."""

import numpy as np
import pytest
from instances import public_data
from knapsacks import mid_sized

import coverpack

# Far more than any of these needs. It only keeps a broken search from hanging the tests.
PATIENCE = 60


def knapsack(weight, profit, capacity):
    return coverpack.Selection(capacity=capacity, lower=weight, upper=weight, fixed_profit=profit)


def proved(problem):
    result = coverpack.solve(problem, time_limit=PATIENCE)
    assert result.status == "optimal"
    return result.objective


def endless_problem():
    """Even weights cannot fill an odd capacity, and one useless odd weight hides that."""
    weight = 2 * np.random.default_rng(0).integers(10**11, 10**12, 200)
    profit = weight.copy()
    weight[0], profit[0] = weight[0] + 1, 1
    return knapsack(weight, profit, weight.sum() // 2 | 1)


@pytest.mark.parametrize("seed", range(3))
def test_costs_that_follow_size_reach_the_bound_from_the_count(seed):
    rng = np.random.default_rng(seed)
    upper, unit = rng.integers(1000, 10000, 5000), rng.integers(1, 4, 5000)
    demand = upper.sum() * 2 // 5
    problem = coverpack.Selection(
        demand=demand,
        lower=upper - rng.integers(0, 20, 5000),
        upper=upper,
        unit_cost=unit,
        fixed_cost=(5 - unit) * upper + 1000,
    )
    fewest = np.searchsorted(np.sort(upper)[::-1].cumsum(), demand) + 1
    assert proved(problem) == 5 * demand + 1000 * fewest


def test_subset_sum_with_large_even_weights():
    weight = 2 * np.random.default_rng(0).integers(1, 10**8, 500)
    capacity = weight.sum() // 2 | 1
    assert proved(knapsack(weight, weight, capacity)) == capacity - 1


def test_many_identical_items():
    problem = coverpack.Selection(
        demand=1_000_003, lower=np.full(20_000, 90), upper=100, unit_cost=2, fixed_cost=7
    )
    assert proved(problem) == 2 * 1_000_003 + 7 * 10_001


def test_a_giant_among_small_items():
    rng = np.random.default_rng(0)
    upper, fixed = rng.integers(100, 1000, 3000), rng.integers(1000, 9000, 3000)
    unit = rng.integers(10, 30, 3000)
    upper[0], unit[0], fixed[0] = 900_000, 15, 9_000_000
    problem = coverpack.Selection(
        demand=800_000, lower=upper // 2, upper=upper, unit_cost=unit, fixed_cost=fixed
    )
    assert proved(problem) == min(proved(problem.replace(**{rule: [0]})) for rule in ("required", "excluded"))


def test_weights_in_tight_clusters():
    path = public_data("jooken", "n_400_c_10000000000_g_6_f_0.3_eps_0.01_s_300.in")
    assert proved(coverpack.read(path)) == 9_975_020_016


@pytest.mark.parametrize("memory_limit", [1, 500_000])
def test_a_search_short_of_memory_brackets_the_optimum(memory_limit):
    for seed in range(3):
        weight = np.random.default_rng(seed).integers(10**8, 10**9, 30)
        problem = knapsack(weight, weight, weight.sum() // 2)
        result = coverpack.solve(problem, memory_limit=memory_limit, time_limit=0.05)
        assert result.objective <= proved(problem) <= result.bound


@pytest.mark.parametrize("memory_limit", [None, 10**6])
def test_a_stopped_search_has_a_solution_and_a_bound(memory_limit):
    problem = endless_problem()
    result = coverpack.solve(problem, time_limit=0.2, memory_limit=memory_limit)
    assert result.objective <= result.bound <= problem.capacity[0]
    assert result.gap < 1e-4


def test_an_interrupt_ends_the_search():
    def interrupt(objective, bound, seconds):
        if objective is not None:
            raise KeyboardInterrupt

    with pytest.raises(coverpack.Interrupted) as raised:
        coverpack.solve(endless_problem(), progress=interrupt, time_limit=PATIENCE)
    assert raised.value.result.status == "feasible"


def test_ties_are_broken_the_same_way_every_time():
    for seed in range(30):
        first, second = (coverpack.solve(mid_sized(seed)) for _ in range(2))
        assert np.array_equal(first.quantities, second.quantities)
