"""Seeded tenders that are small enough to enumerate, and on which the relaxation leaves a gap."""

import numpy as np

import coverpack

KINDS = ("whole", "split", "minimums", "lots", "basket", "breaks", "orders")


def tender(seed, kind, n=6, m=8):
    """Fixed costs are near what a supplier saves, so that the choice of suppliers is not plain."""
    rng = np.random.default_rng(seed)
    offered = rng.random((n, m)) < 0.75
    offered[rng.integers(0, n, m), np.arange(m)] = True
    demand = rng.integers(1, 5, m) if kind == "basket" else rng.integers(10, 40, m)
    unit = rng.integers(20, 40, (n, m))
    fixed = (demand.sum() * rng.uniform(1, 4, n)).astype(int)

    def part(least, most):
        return np.ceil(demand * rng.uniform(least, most, (n, m))).astype(int) * offered

    keywords = dict(demand=demand, unit_cost=unit, fixed_cost=fixed, upper=part(1, 1))
    if kind in ("split", "basket"):
        keywords["upper"] = part(0.4, 1.1)
    elif kind == "minimums":
        lower = part(0.2, 1.5)
        keywords |= dict(lower=lower, upper=lower + part(0, 0.5), minimums="line")
    elif kind == "lots":
        size = part(0.3, 0.9)
        keywords |= dict(lower=size, upper=size, minimums="line")
    elif kind == "breaks":
        upper = part(0.3, 0.7)
        cells = np.argwhere(offered & (rng.random((n, m)) < 0.4))
        rows = [(i, j, upper[i, j] + 5, upper[i, j] + 15, unit[i, j] - 6) for i, j in cells]
        keywords |= dict(lower=upper // 8, upper=upper, price_breaks=rows or None)
    elif kind == "orders":
        upper = part(0.4, 0.9)
        keywords = dict(
            capacity=demand, unit_profit=unit, fixed_profit=-fixed, lower=upper * 3 // 4, upper=upper
        )
        keywords["minimums"] = "line"
    if seed % 3 == 0:
        keywords["max_selected"] = int(rng.integers(n // 3, n))
    if seed % 7 == 0:
        keywords["min_selected"] = int(rng.integers(n // 2 + 1))
    return coverpack.Selection(**keywords)
