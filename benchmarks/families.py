"""Seeded instance families. Each takes (n, m, seed) and gives a dict for `coverpack.from_dict`."""

import numpy as np

from benchmarks import choice_families, contract_families, lumpy_families, tender_families
from benchmarks.tender_families import Instance

_Arrays = tuple[np.ndarray, ...]


def _cover(*arrays: np.ndarray, problem: str = "selection", **rules: int) -> Instance:
    keys = ("demand", "fixed_cost", "unit_cost", "lower", "upper")
    return dict(zip(keys, arrays, strict=True), problem=problem, **rules)


def _pack(*arrays: np.ndarray, problem: str = "selection", **rules: int) -> Instance:
    keys = ("capacity", "fixed_profit", "unit_profit", "lower", "upper")
    return dict(zip(keys, arrays, strict=True), problem=problem, **rules)


def _share(upper: np.ndarray, share: float | np.ndarray) -> np.ndarray:
    return np.maximum(1, (share * upper.sum(axis=0)).astype(np.int64))


def _bids(rng: np.random.Generator, n: int, m: int, coverage: float) -> _Arrays:
    """Prices scatter around a list price; a supplier's size drives its capacity and fixed cost."""
    size = rng.uniform(0.5, 2.0, (n, 1))
    offered = rng.random((n, m)) < (coverage if m > 1 else 1)
    upper = (size * rng.integers(200, 1000, (n, m)) * offered).astype(np.int64)
    lower = (upper * rng.uniform(0.2, 0.7, (n, m))).astype(np.int64)
    list_price = rng.integers(100, 1000, m)
    unit = (list_price * rng.uniform(0.9, 1.1, (n, 1)) * rng.uniform(0.85, 1.15, (n, m))).astype(np.int64)
    fixed = (upper @ list_price * rng.uniform(0.1, 0.4, n)).astype(np.int64)
    return fixed, unit, lower, upper


def _jobs(rng: np.random.Generator, n: int, m: int) -> _Arrays:
    upper = rng.integers(20, 200, (n, m))
    lower = (upper * rng.uniform(0.5, 1.0, (n, m))).astype(np.int64)
    unit = rng.integers(5, 15, (n, m))
    fixed = (upper * rng.uniform(2, 6, (n, m))).astype(np.int64)
    return fixed, unit, lower, upper


def supplier(n: int, m: int, seed: int) -> Instance:
    """Supplier selection where about a third of the suppliers win."""
    *values, upper = _bids(np.random.default_rng(seed), n, m, 0.8)
    return _cover(_share(upper, 0.3), *values, upper)


def shortlist(n: int, m: int, seed: int) -> Instance:
    """Supplier selection where about ten win, whatever n: the LP bound is weak."""
    rng = np.random.default_rng(seed)
    *values, upper = _bids(rng, n, m, 0.6)
    return _cover(_share(upper, rng.uniform(6, 10, m) / n), *values, upper)


def fixed_charge(n: int, m: int, seed: int) -> Instance:
    """Fixed-charge transportation: no minimum, dear fixed costs tied to capacity."""
    rng = np.random.default_rng(seed)
    upper = rng.integers(1000, 10000, (n, m))
    unit = rng.integers(8, 13, (n, m))
    fixed = (upper.sum(axis=1) * 10 * rng.uniform(0.9, 1.1, n)).astype(np.int64) + 5000
    return _cover(_share(upper, 0.25), fixed, unit, np.zeros_like(upper), upper)


def correlated(n: int, m: int, seed: int) -> Instance:
    """Narrow order windows and a cost that follows size: hard for LP bounds."""
    rng = np.random.default_rng(seed)
    upper = rng.integers(1000, 10000, (n, m))
    lower = upper - rng.integers(0, 20, (n, m))
    unit = rng.integers(1, 4, (n, m))
    fixed = ((5 - unit) * upper).sum(axis=1) + 1000 * m
    return _cover(_share(upper, 0.4), fixed, unit, lower, upper)


def orders(n: int, m: int, seed: int) -> Instance:
    """Packing: accept the orders that pay best within each resource's capacity."""
    *values, upper = _bids(np.random.default_rng(seed), n, m, 0.8)
    return _pack(_share(upper, 0.25), *values, upper)


def assign_pack(n: int, m: int, seed: int) -> Instance:
    """Each job goes to at most one machine, at a size within its window."""
    *values, upper = _jobs(np.random.default_rng(seed), n, m)
    return _pack(_share(upper, 0.5 / m), *values, upper, problem="assignment", min_per_item=0, max_per_item=1)


def assign_cover(n: int, m: int, seed: int) -> Instance:
    """Each source serves at least one sink, and every sink's demand is met."""
    *values, upper = _jobs(np.random.default_rng(seed), n, m)
    return _cover(
        _share(upper, 0.9 / m), *values, upper, problem="assignment", min_per_item=1, max_per_item=m
    )


def breaks(n: int, m: int, seed: int) -> Instance:
    """Supplier selection where each bid has three price breaks, 2 to 8% apart, and minimums per line."""
    instance = supplier(n, m, seed)
    rng = np.random.default_rng(seed + 1)
    item, dimension = np.nonzero(instance["upper"])
    lower, upper, unit = (instance[key][item, dimension] for key in ("lower", "upper", "unit_cost"))
    starts = [lower + (upper - lower) * k // 3 for k in (1, 2)]
    rows = []
    for start, end in zip(starts, (starts[1] - 1, upper), strict=True):
        unit = (unit * rng.uniform(0.92, 0.98, unit.size)).astype(np.int64)
        rows.append(np.column_stack([item, dimension, start, end, unit]))
    instance["upper"][item, dimension] = starts[0] - 1
    return instance | dict(price_breaks=np.concatenate(rows), minimums="line")


def limited(n: int, m: int, seed: int) -> Instance:
    """Supplier selection with a limit on the winners that binds: left free, about 30% of suppliers win."""
    return supplier(n, m, seed) | dict(max_selected=n // 5)


def loose_count(n: int, m: int, seed: int) -> Instance:
    """Correlated items, under a limit on their number that does not bind."""
    return correlated(n, m, seed) | dict(max_selected=n - 1)


def one_break(n: int, m: int, seed: int) -> Instance:
    """Correlated items, the first of which also offers a larger quantity."""
    instance = correlated(n, m, seed)
    upper = int(instance["upper"][0, 0])
    return instance | dict(price_breaks=[(0, 0, upper + 10, 2 * upper, 1)])


def breaks_limited(n: int, m: int, seed: int) -> Instance:
    """Price breaks and a binding limit together."""
    return breaks(n, m, seed) | dict(max_selected=n // 5)


def set_cover(n: int, m: int, seed: int) -> Instance:
    """Weighted set cover: many sparse dimensions."""
    rng = np.random.default_rng(seed)
    covers = ((rng.random((n, m)) < 0.02) | np.eye(n, m, dtype=bool)).astype(np.int64)
    return _cover(np.ones(m, np.int64), rng.integers(1, 100, n), np.zeros_like(covers), covers, covers)


def whole_lines(n: int, m: int, seed: int) -> Instance:
    """Supplier selection where each line is taken whole or not at all."""
    instance = supplier(n, m, seed)
    return instance | dict(lower=instance["upper"], minimums="line")


def cheap_entry(n: int, m: int, seed: int) -> Instance:
    """Whole lines with small fixed costs: the gaps between windows matter more than who wins."""
    instance = whole_lines(n, m, seed)
    return instance | dict(fixed_cost=instance["fixed_cost"] // 50)


def skewed_lines(n: int, m: int, seed: int) -> Instance:
    """Suppliers whose sizes span four orders of magnitude, with a wide minimum on each line."""
    rng = np.random.default_rng(seed)
    upper = (10 ** rng.uniform(0, 4, (n, 1)) * rng.integers(10, 50, (n, m))).astype(np.int64)
    lower = (upper * rng.uniform(0.8, 1, (n, m))).astype(np.int64)
    fixed = (upper.sum(axis=1) * rng.uniform(5, 30, n)).astype(np.int64)
    unit = rng.integers(90, 130, (n, m))
    return _cover(_share(upper, 0.3), fixed, unit, lower, upper) | dict(minimums="line")


def sparse_whole(n: int, m: int, seed: int) -> Instance:
    """Each supplier offers a fixed quantity in only one or two of the dimensions."""
    fixed, unit, _, upper = _bids(np.random.default_rng(seed), n, m, 1.5 / m)
    return _cover(_share(upper, 0.35), fixed, unit, upper, upper)


def packed(n: int, m: int, seed: int) -> Instance:
    """Supplier selection with minimums per line, where each line comes in packs of up to ten."""
    packs = np.random.default_rng(seed + 1).choice([1, 2, 5, 10], (n, m))
    return supplier(n, m, seed) | dict(pack_size=packs, minimums="line")


def one_line(n: int, m: int, seed: int) -> Instance:
    """Supplier selection where each supplier may deliver in one dimension only."""
    instance = supplier(n, m, seed)
    limits = [dict(measure="lines", per="item", at_most=1)]
    return instance | dict(demand=instance["demand"] // 2, minimums="line", limits=limits)


def twins(n: int, m: int, seed: int) -> Instance:
    """Supplier selection where the items are copies of ten kinds, as in a fleet."""
    *values, upper = (array[np.arange(n) % 10] for array in _bids(np.random.default_rng(seed), 10, m, 0.8))
    return _cover(_share(upper, 0.3), *values, upper)


def giant(n: int, m: int, seed: int) -> Instance:
    """One supplier could meet the whole demand, and dwarfs the others."""
    rng = np.random.default_rng(seed)
    upper, fixed = rng.integers(100, 1000, (n, m)), rng.integers(1000, 9000, n)
    unit = rng.integers(10, 30, (n, m))
    upper[0], unit[0], fixed[0] = 300 * n, 15, 3000 * n
    return _cover(np.full(m, 267 * n), fixed, unit, upper // 2, upper)


def assign_fine(n: int, m: int, seed: int) -> Instance:
    """Jobs of fixed sizes with six digits."""
    size, profit = np.random.default_rng(seed).integers(10**5, 10**6, (2, n, m))
    return _pack(_share(size, 0.4 / m), profit, 0 * size, size, size, problem="assignment", max_per_item=1)


def assign_free(n: int, m: int, seed: int) -> Instance:
    """A job may go to every machine, and its profit follows its size."""
    instance = assign_fine(n, m, seed)
    size = instance["upper"]
    profit = size + instance["fixed_profit"] // 10
    return instance | dict(capacity=_share(size, 0.33), fixed_profit=profit, max_per_item=m)


def assign_fit(n: int, m: int, seed: int) -> Instance:
    """Nothing has a price, but all jobs must fit, with 2% to spare."""
    size = np.random.default_rng(seed).integers(10, 101, (n, m))
    capacity = np.full(m, int(1.02 * size.min(axis=1).sum() / m))
    return _pack(capacity, 0 * size, 0 * size, size, size, problem="assignment", min_per_item=1)


def regions(n: int, m: int, seed: int) -> Instance:
    return choice_families.with_regions(supplier(n, m, seed), seed)


def fleet(n: int, m: int, seed: int) -> Instance:
    return choice_families.as_fleet(supplier(n, m, seed), seed)


FAMILIES = {
    family.__name__: family
    for family in (
        supplier,
        shortlist,
        fixed_charge,
        correlated,
        orders,
        assign_pack,
        assign_cover,
        breaks,
        limited,
        loose_count,
        one_break,
        breaks_limited,
        set_cover,
        whole_lines,
        giant,
        regions,
        fleet,
        assign_fine,
        assign_free,
        assign_fit,
        cheap_entry,
        skewed_lines,
        sparse_whole,
        packed,
        one_line,
        twins,
    )
}
FAMILIES |= tender_families.FAMILIES | contract_families.FAMILIES | choice_families.FAMILIES
FAMILIES |= lumpy_families.FAMILIES
