"""Unit prices that are a pack's price over its size are exact, also where spend is summed."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import coverpack


def least_cost(sizes, prices, demand, threshold, most_spend):
    """Item 0 gives back a tenth from the threshold on, and item 1 may get so much spend at most."""
    costs = []
    for packs in product(*(range(30 // size + 1) for size in sizes)):
        spend = [count * price for count, price in zip(packs, prices, strict=True)]
        if np.dot(packs, sizes) >= demand and spend[1] <= most_spend:
            costs.append(sum(spend) - (spend[0] / 10 if spend[0] >= threshold else 0))
    return min(costs)


@pytest.mark.parametrize("seed", range(20))
def test_case_prices_beside_a_rebate_and_a_limit_on_spend(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.choice([3, 6, 7, 9, 11], 3).tolist()
    prices = [Fraction(int(size * rng.integers(90, 110) + 1), 100) for size in sizes]
    demand, threshold, most_spend = int(rng.integers(10, 40)), 2 * prices[0], 2 * prices[1]
    problem = coverpack.Selection(
        demand=demand,
        upper=30,
        unit_cost=[float(price) / size for price, size in zip(prices, sizes, strict=True)],
        pack_size=sizes,
        rebates=[coverpack.Rebate(0, from_spend=float(threshold), rate=0.1)],
        limits=[coverpack.Limit("spend", items=[1], at_most=float(most_spend))],
    )
    result = coverpack.solve(problem)
    assert result.objective == float(least_cost(sizes, prices, demand, threshold, most_spend))
    assert result.table()["total_cost"].sum() == pytest.approx(result.objective, rel=1e-14)
