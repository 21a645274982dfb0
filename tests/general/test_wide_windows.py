"""Windows of up to 1e15 steps that miss a total by a step or two. The search must not go through them."""

from itertools import product

import numpy as np
import pytest

import coverpack
from coverpack._engine.settings import override


def near_miss(seed, top):
    """Each demand is within two steps of what some of the items supply at their limits."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(2, 6), rng.integers(1, 4)
    upper = rng.integers(top // 20, top, (n, m))
    lower = (upper * rng.random((n, m)) * (rng.random((n, m)) < 0.6)).astype(np.int64)
    most = rng.integers(1, 3, n)
    counts = rng.integers(0, most[:, None] + 1, (n, m))
    demand = (counts * np.where(rng.random(m) < 0.7, upper, lower)).sum(axis=0) + rng.integers(-1, 3, m)
    stated = {"demand": np.maximum(demand, 1), "lower": lower, "upper": upper, "max_count": most}
    stated |= {"unit_cost": rng.integers(0, 3, (n, m)), "fixed_cost": rng.integers(0, top, n)}
    return stated | ({"capacity": stated["demand"] + rng.integers(0, 2, m)} if rng.random() < 0.3 else {})


def cost_at(stated, counts):
    """Each dimension is filled from its cheapest window on. None if one cannot be."""
    cost = int(counts @ stated["fixed_cost"])
    for j, demand in enumerate(stated["demand"]):
        lower, upper = (counts * stated[key][:, j] for key in ("lower", "upper"))
        if upper.sum() < demand or ("capacity" in stated and lower.sum() > stated["capacity"][j]):
            return None
        unit, amounts = stated["unit_cost"][:, j], lower.copy()
        for i in np.argsort(unit):
            amounts[i] += np.clip(demand - amounts.sum(), 0, upper[i] - lower[i])
        cost += int(unit @ amounts)
    return cost


def assert_solves_in_few_nodes(stated, first_dive):
    choices = product(*(range(most + 1) for most in stated["max_count"]))
    costs = [cost for counts in choices if (cost := cost_at(stated, np.array(counts))) is not None]
    with override(integer_program=True, first_dive=first_dive):
        result = coverpack.solve(coverpack.Selection(**stated))
    assert (result.status, result.objective) == (("optimal", min(costs)) if costs else ("infeasible", None))
    assert result.statistics.nodes < 2000
    return "branch_and_bound" in result.statistics.methods


@pytest.mark.parametrize("first_dive", [0, 100_000])
@pytest.mark.parametrize("top", [10**6, 10**9, 10**12, 10**14])
def test_near_misses(top, first_dive):
    assert sum(assert_solves_in_few_nodes(near_miss(seed, top), first_dive) for seed in range(40)) >= 10


@pytest.mark.parametrize("first_dive", [0, 100_000])
def test_a_large_window_that_misses_a_demand_by_one(first_dive):
    stated = {
        "demand": [812371464051, 987470145447, 224056186616],
        "lower": [[0, 464585520664, 0], [50212360268, 0, 24762569291], [35732920465, 0, 216263244752]],
        "upper": [
            [812371464050, 987470145447, 224056186617],
            [816053395408, 40848595408, 171535053683],
            [720076291542, 256453636602, 486754287775],
        ],
        "unit_cost": [[1, 0, 1], [1, 1, 0], [2, 2, 0]],
        "fixed_cost": [782889841054, 400730234957, 682310175038],
        "max_count": [2, 1, 1],
    }
    assert assert_solves_in_few_nodes({key: np.array(value) for key, value in stated.items()}, first_dive)
