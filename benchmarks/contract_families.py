"""Seeded tenders under the terms of real contracts: capacities, minimum orders, rebates and packs."""

import numpy as np

from benchmarks.tender_families import Instance, basket, bids, lots, split


def free_shipping(n: int, m: int, seed: int) -> Instance:
    """A basket where half the shops deliver free from some spend, and a fifth have a minimum order."""
    instance, rng = basket(n, m, seed), np.random.default_rng(seed + 1)
    rebates = [
        dict(item=i, from_spend=int(rng.choice([1500, 2500, 5000])), amount=int(instance["fixed_cost"][i]))
        for i in range(0, n, 2)
    ]
    minimum = dict(measure="spend", items=list(range(0, n, 5)), per="item", at_least=500, if_selected=True)
    return instance | dict(rebates=rebates, limits=[minimum])


def parts_list(n: int, m: int, seed: int) -> Instance:
    """Distributors with four price breaks a part, pack sizes and a delivery fee."""
    rng, instance = bids(n, m, seed)
    offered = instance["upper"] > 0
    breaks = [
        (i, j, start, stop, int(instance["unit_cost"][i, j] * rate * rng.uniform(0.95, 1.05)))
        for i, j in np.argwhere(offered).tolist()
        for start, stop, rate in ((50, 249, 0.85), (250, 999, 0.7), (1000, 3000, 0.55))
    ]
    packs = rng.choice([1, 1, 5, 10, 25, 100], (n, m))
    windows = dict(lower=offered * 1, upper=offered * 49, price_breaks=breaks, minimums="line")
    return instance | windows | dict(pack_size=packs)


def capacitated(n: int, m: int, seed: int) -> Instance:
    """Each supplier has one capacity for all its lines."""
    rng, instance = bids(n, m, seed)
    capacity = (instance["demand"].sum() * rng.uniform(1.5, 6, n) / n).astype(np.int64)
    return instance | dict(limits=[dict(measure="quantity", per="item", at_most=capacity, if_selected=True)])


def sole_source(n: int, m: int, seed: int) -> Instance:
    """As `capacitated`, with one supplier a line."""
    instance = capacitated(n, m, seed)
    return instance | dict(lower=instance["upper"], minimums="line")


def capped_lots(n: int, m: int, seed: int) -> Instance:
    """Whole lots, and no supplier delivers more than a fifth of the whole demand."""
    instance = lots(n, m, seed)
    most = int(instance["demand"].sum()) // 5
    return instance | dict(limits=[dict(measure="quantity", per="item", at_most=most)])


def few_lines(n: int, m: int, seed: int) -> Instance:
    """Each line is shared, and no supplier gets more than a quarter of the lines."""
    return split(n, m, seed) | dict(limits=[dict(measure="lines", per="item", at_most=m // 4)])


def dual_source(n: int, m: int, seed: int) -> Instance:
    """Two or three suppliers a line, each with a fifth of it or more and a cost to qualify."""
    rng, instance = bids(n, m, seed)
    line_cost = (instance["upper"] * instance["unit_cost"] * rng.uniform(0, 0.05, (n, m))).astype(np.int64)
    limit = dict(measure="lines", per="dimension", at_least=2, at_most=3)
    return instance | dict(lower=instance["upper"] // 5, minimums="line", limits=[limit], line_cost=line_cost)


def volume_rebates(n: int, m: int, seed: int) -> Instance:
    """Each supplier gives back a rising part of its whole spend."""
    rng, instance = bids(n, m, seed)
    spend = int(instance["demand"] @ np.median(instance["unit_cost"], axis=0))
    starts = spend / n * rng.uniform(0.7, 1.5, (n, 1)) * [1, 2, 4]
    rates = rng.integers(1, 4, (n, 3)).cumsum(axis=1) / 100
    tiers = [dict(item=i, from_spend=int(starts[i, k]), rate=float(rates[i, k])) for i, k in np.ndindex(n, 3)]
    return instance | dict(rebates=tiers)


FAMILIES = {
    family.__name__: family
    for family in (
        free_shipping,
        parts_list,
        capacitated,
        sole_source,
        capped_lots,
        few_lines,
        dual_source,
        volume_rebates,
    )
}
