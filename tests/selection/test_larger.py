"""Problems large enough to need sampled prices, widening cores, probes and meeting in the middle."""

import numpy as np
import pytest
from enumeration import assert_solves, value
from instances import public_data
from scipy.optimize import milp

import coverpack
from benchmarks.families import FAMILIES


def by_highs(problem):
    """The optimum of the textbook model, which shares nothing with the engine but the grid."""
    found = milp(**coverpack.formulate(problem, "compact").to_scipy(), options={"mip_rel_gap": 0})
    return None if found.status == 2 else round(-found.fun if problem.maximise else found.fun)


def varied(seed, n):
    """Small whole numbers, which HiGHS gets right, under a random mix of totals and rules."""
    rng = np.random.default_rng(seed)
    m = int(rng.integers(1, 5))
    upper = rng.integers(0, 40, (n, m))
    lower = (upper * rng.choice([0, 0.5, 0.9, 1])).astype(int)
    unit = rng.integers(0, rng.choice([1, 4, 30]), (n, m))
    fixed = rng.choice([0, 1, 8]) * upper.sum(axis=1) + rng.integers(0, 60, n)
    total = (upper.sum(axis=0) * rng.uniform(0.15, 0.5, m)).astype(int)
    word, side = (("cost", "demand"), ("profit", "capacity"))[seed % 2]
    keywords = {"lower": lower, "upper": upper, f"unit_{word}": unit, f"fixed_{word}": fixed, side: total}
    breaks = [
        (i, j, upper[i, j] + 3, upper[i, j] + 15, unit[i, j] * 3 // 4) for i, j in np.argwhere(upper > 25)
    ]
    for extra in (
        dict(demand=total, capacity=total + 6),
        dict(minimums="line"),
        dict(max_selected=int(0.4 * n)),
        dict(min_selected=n // 3),
        dict(required=[0], excluded=[1, 2]),
        dict(price_breaks=breaks, discounts=rng.choice(["all_units", "incremental"])),
    ):
        keywords |= extra if rng.random() < 0.25 else {}
    return coverpack.Selection(**keywords)


@pytest.mark.parametrize("seed", range(40))
def test_varied_problems_agree_with_highs(seed):
    problem = varied(seed, 18)
    best = by_highs(problem)
    for gap in (0, 0.01):
        assert_solves(problem, coverpack.solve(problem, gap=gap), gap, best)


def best_subset(profit, weight, capacity):
    """The best profit of all 2^n subsets, as sums of a subset of each half."""

    def sums(values):
        found = np.zeros((1, values.shape[1]), np.int32)
        for row in values:
            found = np.concatenate([found, found + row])
        return found

    rows = np.column_stack([profit, weight]).astype(np.int32)
    left, right = sums(rows[:8]), sums(rows[8:]).T.copy()
    fitting = (right[0][(right[1:] <= (capacity - row[1:])[:, None]).all(axis=0)] + row[0] for row in left)
    return int(max(profits.max(initial=0) for profits in fitting))


@pytest.mark.parametrize("seed", range(12))
def test_near_ties_agree_with_all_subsets(seed):
    """Profits that follow the weights leave the relaxation little to prune."""
    rng = np.random.default_rng(seed)
    weight = rng.integers(10**4, 10**5, (24, 2 + seed % 2))
    profit = weight.sum(axis=1) + (0, 30_000, 0)[seed % 3] + rng.integers(0, (1, 1, 300)[seed % 3], 24)
    capacity = weight.sum(axis=0) * 9 // 20
    problem = coverpack.Selection(capacity=capacity, lower=weight, upper=weight, fixed_profit=profit)
    assert_solves(problem, coverpack.solve(problem), best=best_subset(profit, weight, capacity))


def test_a_planted_exact_fit_among_2_to_the_36_subsets():
    rng = np.random.default_rng(0)
    weight = rng.integers(1000, 10**4, (36, 3))
    capacity = weight[rng.random(36) < 0.5].sum(axis=0)
    problem = coverpack.Selection(
        capacity=capacity, lower=weight, upper=weight, fixed_profit=weight.sum(axis=1)
    )
    assert_solves(problem, coverpack.solve(problem), best=capacity.sum())


@pytest.mark.parametrize(
    "case", ["supplier:3000:3", "orders:1500:2", "shortlist:2000:4", "limited:150:4", "correlated:45:3"]
)
def test_the_order_of_the_items_does_not_change_the_optimum(case):
    family, n, m = case.split(":")
    instance = FAMILIES[family](int(n), int(m), 7)
    order = np.random.default_rng(0).permutation(int(n))
    shuffled = {
        key: array[order] if np.shape(array)[:1] == (int(n),) else array for key, array in instance.items()
    }
    problem = coverpack.from_dict(instance)
    assert_solves(
        problem, coverpack.solve(problem), best=coverpack.solve(coverpack.from_dict(shuffled)).objective
    )


def test_sampled_prices_with_price_breaks():
    problem = coverpack.from_dict(FAMILIES["breaks"](1200, 3, 0))
    exact, rough = coverpack.solve(problem), coverpack.solve(problem, gap=1e-3)
    assert exact.status == "optimal"
    assert rough.bound <= exact.objective <= rough.objective
    small = coverpack.from_dict(FAMILIES["breaks"](25, 3, 0))
    result = coverpack.solve(small)
    assert result.objective == value(small, result.selected, result.quantities) == by_highs(small)


@pytest.mark.parametrize("case", ["fixed_charge:200:3", "correlated:60:3"])
def test_threads_do_not_change_the_answer(case):
    family, n, m = case.split(":")
    problem = coverpack.from_dict(FAMILIES[family](int(n), int(m), 2))
    alone, shared = (coverpack.solve(problem, threads=threads) for threads in (1, 3))
    assert alone.status == shared.status == "optimal"
    assert np.array_equal(alone.quantities, shared.quantities)


@pytest.mark.parametrize(
    ("file", "index", "best"),
    [
        ("orlib_mknap/mknapcb1.txt", 0, 24381),
        ("orlib_mknap/mknap1.txt", 1, 8706.1),
        ("orlib_cap/cap71.txt", 0, 932615.75),
    ],
)
def test_published_optima(file, index, best):
    result = coverpack.solve(coverpack.read(public_data(file), index=index))
    assert (result.status, result.objective) == ("optimal", best)
