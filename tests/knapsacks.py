"""Mid-sized problems with one dimension, and a table over every total that solves them independently."""

import math

import numpy as np

import coverpack


def _windows(rng, n):
    size = rng.choice([4, 15, 60])
    upper = rng.integers(rng.choice([0, size // 2]), size + 1, n)
    if rng.random() < 0.2:
        upper[:3] *= rng.integers(1, n // 3 + 2, 3)
    shapes = [
        (upper, upper),
        (0 * upper, upper),
        (np.maximum(0, upper - rng.integers(0, 4, n)), upper),
        (rng.integers(0, upper + 1), upper),
        (np.where(rng.random(n) < 0.1, upper // 2, upper), upper),
        (np.full(n, rng.integers(0, size + 1)), np.full(n, size)),
        (3 * upper, 3 * upper + (rng.random(n) < 0.05)),
    ]
    return shapes[rng.integers(len(shapes))]


def _values(rng, upper):
    """Unit and fixed values. Most kinds leave many items tied or nearly so at the relaxation's price."""
    n = len(upper)
    unit = rng.integers(0, rng.choice([1, 3, 40]), n) + rng.choice([0, 5])
    level = (unit.max() + rng.choice([0, 1, 10]) - unit) * upper
    noise = rng.integers(0, rng.choice([1, 3, 30]), n)
    kinds = [
        rng.integers(0, 1000, n),
        level + noise,
        level + noise + rng.integers(1, 200),
        level + noise - rng.integers(1, 20),
        level + (40 * np.sqrt(upper)).astype(int),
    ]
    return unit, kinds[rng.integers(len(kinds))]


def _keywords(seed, most):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3 + most // 10, most + 1))
    lower, upper = _windows(rng, n)
    unit, fixed = _values(rng, upper)
    if rng.random() < 0.2:
        copies = rng.integers(0, rng.integers(1, n // 2 + 2), n)
        lower, upper, unit, fixed = lower[copies], upper[copies], unit[copies], fixed[copies]
    if rng.random() < 0.2:
        unit = unit - rng.integers(0, 30)
    total = int(upper.sum() * rng.uniform(0, 1.02))
    word, side = [("cost", "demand"), ("profit", "capacity")][rng.integers(2)]
    found = {"lower": lower, "upper": upper, f"unit_{word}": unit, f"fixed_{word}": fixed, side: total}
    if rng.random() < 0.4:
        found |= {"demand": total, "capacity": total + rng.choice([0, 0, 1, 5, 100])}
    if rng.random() < 0.2:
        order = rng.permutation(n).tolist()
        found |= {"required": order[: n // 10], "excluded": order[n - n // 8 :]}
    return found


def mid_sized(seed, most=120, quantity=1, money=1):
    """A problem with up to `most` items. Its optimum grows with both factors."""
    factors = dict.fromkeys(("lower", "upper", "demand", "capacity"), quantity)
    for word in ("cost", "profit"):
        factors |= {f"unit_{word}": money, f"fixed_{word}": money * quantity}
    given = _keywords(seed, most)
    return coverpack.Selection(**given | {key: given[key] * factors[key] for key in given.keys() & factors})


def table_optimum(problem):
    """The optimum of a problem with small whole data, or None if it has no solution."""
    sign = -1 if problem.maximise else 1
    lower, upper = problem.lower[:, 0].astype(int), problem.upper[:, 0].astype(int)
    cheapest = np.zeros(1)
    for i in range(len(upper)):
        if i in problem.excluded:
            continue
        after = np.full(len(cheapest) + upper[i], math.inf)
        if i not in problem.required:
            after[: len(cheapest)] = cheapest
        offered = np.empty_like(cheapest)  # once an item, as allocating is slow under the sanitizers
        for quantity in range(lower[i], upper[i] + 1):
            reached = after[quantity : quantity + len(cheapest)]
            cost = sign * (problem.fixed[i] + problem.unit[i, 0] * quantity)
            np.minimum(reached, np.add(cheapest, cost, out=offered), out=reached)
        cheapest = after
    start = 0 if problem.demand is None else int(problem.demand[0])
    end = None if problem.capacity is None else int(problem.capacity[0]) + 1
    best = cheapest[start:end].min(initial=math.inf)
    return None if best == math.inf else sign * int(best)
