"""Seeded selections with few dimensions, under counts, classes, pairs and quotas."""

from typing import Any

import numpy as np

Instance = dict[str, Any]


def _knapsack(rng: np.random.Generator, n: int, m: int, share: float) -> Instance:
    weight = rng.integers(1, 1000, (n, m))
    profit = (weight.mean(axis=1) * rng.uniform(0.5, 1.5, n)).astype(np.int64) + 1
    capacity = (share * weight.sum(axis=0)).astype(np.int64)
    return dict(problem="selection", capacity=capacity, fixed_profit=profit, lower=weight, upper=weight)


def options(n: int, m: int, seed: int) -> Instance:
    """Exactly one option from each class of ten."""
    classes = dict(measure="selected", per=(np.arange(n) // 10).tolist(), at_least=1, at_most=1)
    return dict(_knapsack(np.random.default_rng(seed), n, m, 0.08), limits=[classes])


def roster(n: int, m: int, seed: int) -> Instance:
    """A squad within a budget: so many for each position, and at most three from a club."""
    rng, places = np.random.default_rng(seed), {0: 2, 1: 5, 2: 5, 3: 3}
    position = rng.choice(4, n, p=[0.1, 0.35, 0.4, 0.15]).tolist()
    instance = _knapsack(rng, n, m, 15 / n)
    positions = dict(measure="selected", per=position, at_least=places, at_most=places)
    clubs = dict(measure="selected", per=rng.integers(0, 20, n).tolist(), at_most=3)
    return dict(instance, limits=[positions, clubs])


def projects(n: int, m: int, seed: int) -> Instance:
    """Capital budgeting over m periods, where some projects need or exclude others."""
    rng = np.random.default_rng(seed)
    pairs = [rng.choice(n, 2, replace=False).tolist() for _ in range(n // 2)]
    return dict(_knapsack(rng, n, m, 0.3), requires=pairs[: n // 4], conflicts=pairs[n // 4 :])


def servers(n: int, m: int, seed: int) -> Instance:
    """How many of each machine type cover the cores, memory and so on."""
    rng = np.random.default_rng(seed)
    size = (2 ** rng.integers(0, 6, (n, 1)) * rng.integers(1, 17, (n, m))).astype(np.int64)
    cost = (size @ rng.uniform(50, 400, m) * rng.uniform(0.9, 1.2, n)).astype(np.int64)
    demand, counts = rng.integers(5000, 20000, m), rng.integers(1, 60, n)
    return dict(problem="selection", demand=demand, fixed_cost=cost, lower=size, upper=size, max_count=counts)


def with_regions(instance: Instance, seed: int) -> Instance:
    """No region gets above a quarter of the volume, and a tenth of the suppliers have a floor."""
    n = len(instance["fixed_cost"])
    region = np.random.default_rng(seed + 1).choice(5, n, p=[0.35, 0.25, 0.2, 0.1, 0.1]).tolist()
    quota = dict(measure="quantity", per=region, at_most=int(instance["demand"].sum() // 4))
    floor = dict(measure="selected", items=list(range(0, n, 10)), at_least=n // 22)
    return dict(instance, limits=[quota, floor])


def as_fleet(instance: Instance, seed: int) -> Instance:
    """Up to twenty alike of each kind: generating units, or lorries."""
    counts = np.random.default_rng(seed + 1).integers(1, 21, len(instance["fixed_cost"]))
    return dict(instance, demand=instance["demand"] * 10, max_count=counts)


FAMILIES = {family.__name__: family for family in (options, roster, projects, servers)}
