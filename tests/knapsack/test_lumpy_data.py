"""Sizes in clusters, sizes far apart, and many copies, against a table over all totals."""

import math
from collections import Counter

import numpy as np
import pytest
from enumeration import assert_solves
from knapsacks import table_optimum

import coverpack
from benchmarks import lumpy_families
from coverpack._engine.settings import override


def clustered(seed, n=40):
    """Halves, quarters and so on of a total, each with some noise, to pack or to cover."""
    rng = np.random.default_rng(seed)
    size = (2048 >> rng.integers(1, 7, n)) + rng.choice([0, 9, 40])
    noise = rng.choice([2, 5, 20])
    weight, value = size + rng.integers(1, noise, (2, n))
    total = int(rng.choice([2048, 2048, 3000, 5000]))
    sense = [dict(capacity=total, fixed_profit=value), dict(demand=total, fixed_cost=value)][seed % 2]
    if seed % 5 == 0:
        sense |= dict(demand=total - rng.choice([30, 900]), capacity=total)
    return coverpack.Selection(lower=weight, upper=weight, **sense)


def copies(seed):
    """A few kinds of very different sizes, for an exact demand or a least one."""
    rng = np.random.default_rng(seed)
    upper = (2 ** rng.uniform(1, 7, 7)).astype(int)
    lower = np.ceil(upper * rng.choice([0, 0.7, 0.9, 1], 7))
    unit, fixed = rng.integers(8, 12, 7), rng.integers(0, 4 * upper)
    which = rng.integers(0, 7, 45)
    total = int(upper[which].sum() * rng.uniform(0.1, 0.9))
    return coverpack.Selection(
        demand=total,
        capacity=total if seed % 3 else None,
        lower=lower[which],
        upper=upper[which],
        unit_cost=unit[which],
        fixed_cost=fixed[which],
        **(dict(required=[0, 7], excluded=[3]) if seed % 4 == 0 else {}),
    )


@pytest.mark.parametrize(
    ("family", "method"),
    [
        (clustered, "coarse_states"),
        (clustered, "giant_branching"),
        (copies, "giant_branching"),
    ],
)
def test_a_forced_method_finds_the_optimum(family, method):
    ran = Counter()
    for seed in range(100):
        problem = family(seed)
        best = table_optimum(problem)
        with override(first_core=1 + seed % 3, completion_bound=seed % 4 > 0, **{method: True}):
            result = coverpack.solve(problem)
            assert_solves(problem, result, 0, best)
            assert_solves(problem, coverpack.solve(problem, gap=0.003), 0.003, best)
        ran.update(result.statistics.methods)
    assert ran[method] >= 30


@pytest.mark.parametrize("money", [10**11 + 3, math.pi])
def test_coarse_states_with_money_beyond_a_double(money):
    for seed in range(40):
        problem = clustered(seed)
        best = table_optimum(problem)
        key = "fixed_profit" if problem.maximise else "fixed_cost"
        with override(first_core=1, coarse_states=True):
            result = coverpack.solve(problem.replace(**{key: problem.fixed * money}))
        assert result.status == ("infeasible" if best is None else "optimal")
        assert best is None or result.objective == pytest.approx(best * money, rel=1e-12)


def test_clusters_that_miss_the_capacity_take_few_states():
    rng = np.random.default_rng(0)
    weight, profit = (10**10 >> rng.integers(1, 10, 600)) + 10**8 + rng.integers(1, 300, (2, 600))
    problem = coverpack.Selection(capacity=10**10, lower=weight, upper=weight, fixed_profit=profit)
    result = coverpack.solve(problem)
    assert result.status == "optimal"
    assert "coarse_states" in result.statistics.methods
    assert result.statistics.nodes < 5_000_000


@pytest.mark.parametrize("seed", range(1, 5))
def test_copies_of_lumpy_kinds_take_few_states(seed):
    result = coverpack.solve(coverpack.from_dict(lumpy_families.duplicates(900, 1, seed)))
    assert result.status == "optimal"
    assert result.statistics.nodes < 1_000_000
