"""Seeded selections with lumpy data: sizes far apart, high minimums, ties and exact demands."""

import numpy as np

from benchmarks.tender_families import Instance


def _sizes(rng: np.random.Generator, n: int, m: int) -> np.ndarray:
    """From tens to millions, with as many items in each order of magnitude."""
    return (10 ** rng.uniform(1, 6, (n, 1)) * rng.uniform(1, 2, (n, m))).astype(np.int64)


def _part(rng: np.random.Generator, whole: np.ndarray, least: float, most: float) -> np.ndarray:
    return np.ceil(whole * rng.uniform(least, most, whole.shape)).astype(np.int64)


def _cover(lower: np.ndarray, upper: np.ndarray, unit: np.ndarray, fixed: np.ndarray) -> Instance:
    demand = upper.sum(axis=0) * 2 // 5
    return dict(
        problem="selection", demand=demand, lower=lower, upper=upper, unit_cost=unit, fixed_cost=fixed
    )


def _exactly(instance: Instance) -> Instance:
    return instance | dict(capacity=instance["demand"])


def skewed(n: int, m: int, seed: int) -> Instance:
    """Sizes over five orders of magnitude, minimums of 60 to 100%, and an exact demand."""
    rng = np.random.default_rng(seed)
    upper, unit = _sizes(rng, n, m), rng.integers(80, 120, (n, m))
    return _exactly(_cover(_part(rng, upper, 0.6, 1), upper, unit, _part(rng, upper.sum(axis=1), 1, 20)))


def heavy_tail(n: int, m: int, seed: int) -> Instance:
    """Pareto sizes up to a million, of which a few are most of the offer. Fixed costs ignore size."""
    rng = np.random.default_rng(seed)
    upper = np.minimum(100 * (1 + rng.pareto(0.7, (n, m))), 1e6).astype(np.int64)
    unit, fixed = rng.integers(90, 110, (n, m)), rng.integers(0, 2000, n)
    return _exactly(_cover(_part(rng, upper, 0.8, 1), upper, unit, fixed))


def bulk_prices(n: int, m: int, seed: int) -> Instance:
    """Skewed sizes where the large items are the cheap ones, so the small ones only make up the total."""
    rng = np.random.default_rng(seed)
    upper = _sizes(rng, n, m)
    unit = _part(rng, 2000 * upper**-0.05, 0.98, 1.02)
    return _exactly(_cover(_part(rng, upper, 0.9, 1), upper, unit, rng.integers(0, 5000, n)))


def few_prices(n: int, m: int, seed: int) -> Instance:
    """Skewed sizes at three prices and two fixed costs."""
    rng = np.random.default_rng(seed)
    upper, unit = _sizes(rng, n, m), rng.choice([95, 100, 110], (n, m))
    return _exactly(_cover(_part(rng, upper, 0.9, 1), upper, unit, rng.choice([500, 2000], n)))


def blocks(n: int, m: int, seed: int) -> Instance:
    """An exact demand from skewed blocks, nine in ten of them all or nothing, as in a power auction."""
    rng = np.random.default_rng(seed)
    upper, unit = _sizes(rng, n, m), rng.integers(3000, 6000, (n, m))
    lower = np.where(rng.random((n, 1)) < 0.9, upper, _part(rng, upper, 0.5, 1))
    return _exactly(_cover(lower, upper, unit, np.zeros(n, np.int64)))


def duplicates(n: int, m: int, seed: int) -> Instance:
    """Copies of twenty skewed kinds, some common and some rare, for an exact demand."""
    rng = np.random.default_rng(seed)
    kinds, which = skewed(20, m, seed), rng.choice(20, n, p=rng.dirichlet(np.ones(20)))
    return _exactly(_cover(*(kinds[key][which] for key in ("lower", "upper", "unit_cost", "fixed_cost"))))


def sparse_offers(n: int, m: int, seed: int) -> Instance:
    """Skewed sizes, and each item offers in one dimension and a tenth of the others. Demands are floors."""
    rng = np.random.default_rng(seed)
    offered = (rng.random((n, m)) < 0.1) | (rng.integers(0, m, (n, 1)) == np.arange(m))
    upper, unit = _sizes(rng, n, m) * offered, rng.integers(80, 120, (n, m))
    return _cover(_part(rng, upper, 0.6, 1), upper, unit, _part(rng, upper.sum(axis=1), 1, 20))


FAMILIES = {
    family.__name__: family
    for family in (skewed, heavy_tail, bulk_prices, few_prices, blocks, duplicates, sparse_offers)
}
