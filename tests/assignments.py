"""Seeded assignments, and a reference for those that are too large to enumerate."""

from itertools import product

import numpy as np
from enumeration import _fill as cheapest_fill
from enumeration import limits, windows
from scipy import optimize, sparse

import coverpack


def mixed(seed, n=14, m=4):
    """Keywords with small whole data: any totals, limits and signs, rigid or not, alike or not."""
    rng = np.random.default_rng(seed)
    n, m = shape = int(rng.integers(n // 2, n + 1)), int(rng.integers(2, m + 1))
    size, price = rng.choice([4, 30, 150]), rng.choice([1, 6, 40])
    columns = 1 if rng.random() < 0.15 else m

    def draw(least, most):
        return np.broadcast_to(rng.integers(least, most + 1, (n, columns)), shape)

    lower = draw(size // 4, size) * (rng.random() < 0.9)
    upper = lower + draw(0, size) * (draw(0, 9) < (rng.choice([0, 3, 10]) if lower.any() else 10))
    unit = draw(-price if rng.random() < 0.2 else 0, price)
    fixed = draw(-price * size if rng.random() < 0.2 else 0, price * size) if rng.random() < 0.8 else upper
    most = rng.choice([1, 1, 2, m, 0]) or rng.integers(0, m + 1, n)
    least = np.minimum(most, rng.choice([0, 1, rng.integers(0, m + 1)]))
    share = rng.uniform(np.mean(least) + 0.2, np.mean(most) + 0.2) * rng.uniform(0.6, 1.0, m) / m
    total = ((lower + upper).sum(axis=0) / 2 * share).astype(int)
    kind = rng.choice(["cover", "pack", "both"])
    totals = {"demand": total} if kind == "cover" else {"capacity": total}
    if kind == "both":
        totals = {"demand": total, "capacity": total + rng.choice([0, 2, size])}
    word = "profit" if (kind == "pack") ^ (rng.random() < 0.25) else "cost"
    values = {f"unit_{word}": unit, f"fixed_{word}": fixed}
    return dict(lower=lower, upper=upper, min_per_item=least, max_per_item=most, **totals, **values)


def extreme(seed):
    """A tiny problem with numbers up to the limit, near ties, and totals that some choice only just meets."""
    rng = np.random.default_rng(seed)
    n, m = shape = [(3, 3), (4, 2), (2, 4), (7, 1)][seed % 4]
    size, price = rng.choice([5, 30_000, 10**9, 4 * 10**14]), rng.choice([3, 10**6, 10**15])
    nearly_equal = rng.random() < 0.3

    def draw(most):
        values = most - rng.integers(0, 4, shape) if nearly_equal else rng.integers(0, most + 1, shape)
        return values * (rng.random(shape) > rng.choice([0, 0.3]))

    lower = draw(size)
    upper = lower + draw(size) * (rng.random(shape) < rng.choice([0, 0.5, 1]))
    reached = (np.where(rng.random(shape) < 0.5, lower, upper) * (rng.random(shape) < 1.2 / m)).sum(axis=0)
    total = np.clip(reached + rng.integers(-1, 2, m), 0, 10**15)
    totals = dict.fromkeys([["demand"], ["capacity"], ["demand", "capacity"]][rng.integers(3)], total)
    if "capacity" in totals and rng.random() < 0.2:
        upper = np.where(rng.random(shape) < 0.3, np.inf, upper)
    word, signs = rng.choice(["cost", "profit"]), rng.choice([-1, 1], shape) ** rng.integers(2)
    values = {
        f"unit_{word}": draw(rng.choice([3, price])) * signs,
        f"fixed_{word}": draw(price) * signs[::-1],
    }
    most = rng.integers(0, m + 2, n)
    least = rng.integers(0, np.minimum(most, m) + 1) * rng.integers(2)
    return coverpack.Assignment(
        lower=lower, upper=upper, min_per_item=least, max_per_item=most, **totals, **values
    )


def scaled(keywords, quantities=1, money=1):
    """The same problem in smaller units. Its optimum is `quantities * money` times as large."""
    factors = dict.fromkeys(("lower", "upper", "demand", "capacity"), quantities)
    factors |= dict.fromkeys(("unit_cost", "unit_profit"), money)
    factors |= dict.fromkeys(("fixed_cost", "fixed_profit"), quantities * money)
    return coverpack.Assignment(**{key: value * factors.get(key, 1) for key, value in keywords.items()})


def with_a_crumb(problem):
    """Add an item of size 1 that never pays, so that scaled quantities have no common divisor."""
    keywords, m = problem.to_dict(), problem.shape[1]
    word, loss = "profit" if problem.maximise else "cost", 2 * np.abs(problem.unit).max() + 1
    keywords["lower"], keywords["upper"] = (np.r_[a, np.ones((1, m))] for a in (problem.lower, problem.upper))
    keywords[f"unit_{word}"] = np.r_[problem.unit, np.zeros((1, m))]
    keywords[f"fixed_{word}"] = np.r_[problem.fixed, np.full((1, m), -loss if problem.maximise else loss)]
    keywords["min_per_item"] = np.r_[problem.min_per_item, 0]
    keywords["max_per_item"] = np.r_[problem.max_per_item, 1]
    return coverpack.from_dict(keywords)


def jobs(n, m, seed=0, share=0.5):
    """Each job goes to at most one machine, at a size within its window."""
    rng = np.random.default_rng(seed)
    upper = rng.integers(20, 200, (n, m))
    return coverpack.Assignment(
        capacity=(upper.sum(axis=0) * share / m).astype(int),
        lower=(upper * rng.uniform(0.5, 1, (n, m))).astype(int),
        upper=upper,
        unit_profit=rng.integers(5, 15, (n, m)),
        fixed_profit=(upper * rng.uniform(2, 6, (n, m))).astype(int),
    )


def correlated(n, m, seed=0):
    """Generalized assignment where cheap cells are heavy, the hardest of its classic kinds."""
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 101, (n, m))
    capacity, cost = size.sum(axis=0) * 4 // (5 * m), 111 - size + rng.integers(-10, 11, (n, m))
    return coverpack.Assignment(capacity=capacity, lower=size, upper=size, fixed_cost=cost, min_per_item=1)


def highs_optimum(problem, **options):
    """The optimum of a problem with small whole data by HiGHS, or None if it has no solution."""
    n, m = problem.shape
    sign = -1 if problem.maximise else 1
    cells, totals = sparse.eye(n * m), sparse.kron(np.ones((1, n)), sparse.eye(m))
    rows = [
        ([-sparse.diags(problem.lower.ravel()), cells], 0, np.inf),
        ([-sparse.diags(problem.upper.ravel()), cells], -np.inf, 0),
        (
            [0 * totals, totals],
            0 if problem.demand is None else problem.demand,
            np.inf if problem.capacity is None else problem.capacity,
        ),
        (
            [counts := sparse.kron(sparse.eye(n), np.ones((1, m))), 0 * counts],
            problem.min_per_item,
            problem.max_per_item,
        ),
    ]
    found = optimize.milp(
        sign * np.r_[problem.fixed.ravel(), problem.unit.ravel()],
        integrality=np.repeat([1, 0], n * m),
        bounds=(0, np.repeat([1, np.inf], n * m)),
        constraints=[(sparse.hstack(blocks).tocsr(), least, most) for blocks, least, most in rows],
        options={"mip_rel_gap": 0, **options},
    )
    assert found.status in (0, 2), found.message
    return None if found.status == 2 else sign * round(found.fun)


def enumerated_optimum(problem):
    """The optimum of a problem with small whole data over every choice of cells, or None if there is none."""
    n, m = problem.shape
    sign = -1 if problem.maximise else 1
    subsets = np.zeros((1, m), int)  # for each choice, the items of each dimension as bits
    for i, (least, most) in enumerate(zip(problem.min_per_item, problem.max_per_item, strict=True)):
        allowed = [cells for cells in product((0, 1 << i), repeat=m) if least <= sum(cells) >> i <= most]
        subsets = (subsets[:, None] + np.array(allowed, int).reshape(-1, m)).reshape(-1, m)
    costs = np.zeros(len(subsets))
    for j in range(m):
        cells = [(*windows(problem, i, j)[0][:3], problem.fixed[i, j]) for i in range(n)]
        chosen = ([cell for i, cell in enumerate(cells) if bits >> i & 1] for bits in range(1 << n))
        demand, capacity = limits(problem, j)
        costs += np.array([cheapest_fill(on, demand, capacity, sign) for on in chosen])[subsets[:, j]]
    best = costs.min(initial=np.inf)
    return None if best == np.inf else sign * int(best)
