"""Seeded tenders: n suppliers bid on m lines, and m is the large number. Money is in cents."""

from typing import Any

import numpy as np

Instance = dict[str, Any]


def bids(n: int, m: int, seed: int, coverage: float = 0.6) -> tuple[np.random.Generator, Instance]:
    """Each bidder can supply a whole line. Every line has three bids or more, and values span two orders."""
    rng = np.random.default_rng(seed)
    offered = rng.random((n, m)) < coverage
    for j in range(m):
        offered[rng.choice(n, 3, replace=False), j] = True
    demand, list_price = (10 ** rng.uniform(1.5, 3, m)).astype(np.int64), 10 ** rng.uniform(2, 3.5, m)
    unit = (list_price * rng.uniform(0.95, 1.05, (n, 1)) * rng.uniform(0.8, 1.25, (n, m))).astype(np.int64)
    fixed = (demand @ list_price * rng.uniform(0.002, 0.012, n)).astype(np.int64)
    return rng, dict(
        problem="selection", demand=demand, fixed_cost=fixed, unit_cost=unit, upper=demand * offered
    )


def tender(n: int, m: int, seed: int) -> Instance:
    """The usual question: the best award with at most a quarter of the bidders."""
    return bids(n, m, seed, 0.8)[1] | dict(max_selected=max(6, n // 4))


def split(n: int, m: int, seed: int) -> Instance:
    """No supplier gets more than 60% of a line."""
    instance = bids(n, m, seed)[1]
    return instance | dict(upper=instance["upper"] * 6 // 10)


def order_minimums(n: int, m: int, seed: int) -> Instance:
    """A minimum order on each line, often above the demand."""
    rng, instance = bids(n, m, seed)
    lower = (instance["upper"] * rng.uniform(0.2, 1.6, (n, m))).astype(np.int64)
    upper = (instance["upper"] * rng.uniform(0.5, 3, (n, m))).astype(np.int64)
    return instance | dict(lower=lower, upper=np.maximum(lower, upper), minimums="line")


def lots(n: int, m: int, seed: int) -> Instance:
    """Each bid is taken whole or not at all."""
    rng, instance = bids(n, m, seed, 0.8)
    size = (instance["upper"] * rng.uniform(0.35, 0.8, (n, m))).astype(np.int64)
    return instance | dict(lower=size, upper=size, minimums="line")


def basket(n: int, m: int, seed: int) -> Instance:
    """A shopping list over many small shops, each with little stock and a delivery fee."""
    rng = np.random.default_rng(seed)
    stock = rng.integers(1, 5, (n, m)) * (rng.random((n, m)) < rng.uniform(0.01, 0.2, (n, 1)))
    unit = (10 ** rng.uniform(1.3, 3, m) * rng.uniform(0.7, 1.6, (n, m))).astype(np.int64)
    demand = np.minimum(rng.integers(1, 5, m), stock.sum(axis=0))
    fee = rng.choice([115, 130, 250, 390], n)
    return dict(problem="selection", demand=demand, upper=stock, unit_cost=unit, fixed_cost=fee)


FAMILIES = {family.__name__: family for family in (tender, split, order_minimums, lots, basket)}
