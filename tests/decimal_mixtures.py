"""Tiny selections with decimals under any rules, valued in exact fractions by the rules' definitions."""

import itertools
import random
from fractions import Fraction


def decimal(number):
    return Fraction(str(number))


def mixture(seed):
    """The keywords of a `Selection`, and each dimension's step."""
    rng = random.Random(seed)
    n, m = rng.choice([(3, 1), (2, 2), (2, 2), (3, 2)])
    steps = [rng.choice([1, 10, 100]) for _ in range(m)]

    def cells(draw):
        return [[draw(i, j) for j in range(m)] for i in range(n)]

    def price(j):
        return round(rng.randint(-2, 12) * steps[j] * rng.choice([1, 0.25]), 2)

    most = cells(lambda i, j: rng.choice([0, 1, 2, 2, 3] if n * m < 6 else [0, 1, 2]))
    least = cells(lambda i, j: rng.choice([0, rng.randint(0, most[i][j])]))
    covers = rng.random() < 0.7
    word = "cost" if covers else "profit"
    problem = {
        "lower": cells(lambda i, j: least[i][j] / steps[j]),
        "upper": cells(lambda i, j: most[i][j] / steps[j]),
        f"unit_{word}": cells(lambda i, j: price(j)),
        f"fixed_{word}": [rng.randint(-4, 20) / 2 for _ in range(n)],
        "demand" if covers else "capacity": [rng.randint(1, 2 if covers else 6) / step for step in steps],
    }
    if n * m < 6 and rng.random() < 0.4:
        problem["max_count"] = [rng.randint(0, 2) for _ in range(n)]
    else:
        problem["minimums"] = rng.choice(["all", "line"])
        problem["price_breaks"] = [
            (i, j, rng.randint(1, 3) / steps[j], 3 / steps[j], price(j))
            for i, j in itertools.product(range(n), range(m))
            if rng.random() < 0.25
        ]
    extras = dict(
        pack_size=cells(lambda i, j: rng.choice([0, 1, 2]) / steps[j]),
        line_cost=cells(lambda i, j: rng.randint(0, 30) / 8),
        conflicts=[rng.sample(range(n), 2)],
        requires=[rng.sample(range(n), 2)],
        max_selected=n - 1,
    )
    if covers:
        extras |= dict(rebates=[_rebate(rng, n, steps) for _ in range(3)], max_share=0.75)
    problem |= {key: value for key, value in extras.items() if rng.random() < (0.1 if "max" in key else 0.3)}
    problem["limits"] = [_limit(rng, n, m, steps) for _ in range(rng.randint(0, 2))]
    return problem, steps


def _rebate(rng, n, steps):
    start = rng.choice([dict(from_spend=rng.randint(0, 60) / 3), dict(from_quantity=2 / rng.choice(steps))])
    return dict(
        item=rng.randrange(n), **start, rate=rng.choice([0, 0.125, 0.5]), amount=rng.choice([0, 2.05])
    )


def _limit(rng, n, m, steps):
    measure = rng.choice(["selected", "count", "lines", "quantity", "spend"])
    by_cell = measure not in ("selected", "count")
    limit = dict(measure=measure, per=rng.choice([None, "item", list("aba")[:n], *["dimension"] * by_cell]))
    limit["if_selected"] = limit["per"] == "item" and rng.random() < 0.7
    if rng.random() < 0.3:
        limit["items"] = rng.sample(range(n), n - 1)
    if by_cell and rng.random() < 0.3:
        limit["dimensions"] = [rng.randrange(m)]
    if rng.random() < 0.5:
        weights = [[rng.choice([-0.5, 0.3, 1, 1.25]) for _ in range(m)] for _ in range(n)]
        limit["weights"] = weights if by_cell else [row[0] for row in weights]
    size = dict(quantity=2 / rng.choice(steps), spend=15).get(measure, 1.5)
    side = rng.choice(["at_least", "at_most"])
    return limit | {side: rng.randint(0, 6) / 6 * size * (0.7 if side == "at_least" else 2)}


def _windows(problem, i, j):
    unit = problem.get("unit_cost") or problem["unit_profit"]
    rows = [(problem["lower"][i][j], problem["upper"][i][j], unit[i][j])]
    rows += [row[2:] for row in problem.get("price_breaks", ()) if row[:2] == (i, j)]
    rows += [(0, 0, 0)] * (problem.get("minimums") == "line")
    return [tuple(map(decimal, row)) for row in rows]


def _choices(problem, steps, i):
    """Every (count, quantities, spends) of one item."""
    best = min if "unit_cost" in problem else max
    yield 0, [0] * len(steps), [0] * len(steps)
    for count in range(1, problem.get("max_count", [1] * (i + 1))[i] + 1):
        by_dimension = []
        for j, step in enumerate(steps):
            windows, options = _windows(problem, i, j), []
            pack = decimal(problem["pack_size"][i][j]) if "pack_size" in problem else 0
            cap = (
                decimal(problem["max_share"]) * decimal(problem["demand"][j])
                if "max_share" in problem
                else 99
            )
            for x in (Fraction(k, step) for k in range(3 * count + 1)):
                spends = [unit * x for lower, upper, unit in windows if lower * count <= x <= upper * count]
                if spends and x <= cap and not (pack and x % pack):
                    options.append((x, best(spends)))
            by_dimension.append(options)
        for picked in itertools.product(*by_dimension):
            yield count, *zip(*picked, strict=True)


def _holds(limit, counts, quantities, spends):
    n, m, measure = len(counts), len(quantities[0]), limit["measure"]
    by_cell, per, sums = measure not in ("selected", "count"), limit["per"], {}
    for i, j in itertools.product(
        limit.get("items", range(n)), limit.get("dimensions", range(m if by_cell else 1))
    ):
        x = quantities[i][j]
        amount = dict(selected=counts[i] > 0, count=counts[i], lines=x > 0, quantity=x, spend=spends[i][j])[
            measure
        ]
        weight = 1 if "weights" not in limit else limit["weights"][i][j] if by_cell else limit["weights"][i]
        key = per[i] if isinstance(per, list) else {None: None, "item": i, "dimension": j}[per]
        sums[key] = sums.get(key, 0) + decimal(weight) * amount
    sign, bound = (1, limit["at_least"]) if "at_least" in limit else (-1, limit["at_most"])
    return all(
        sign * (total - decimal(bound)) >= 0 or (limit["if_selected"] and not counts[key])
        for key, total in sums.items()
    )


def _value(problem, counts, quantities, spends):
    """None if a rule that ties items together is broken."""
    totals = list(map(sum, zip(*quantities, strict=True)))
    if (
        any(total < decimal(least) for total, least in zip(totals, problem.get("demand", ()), strict=False))
        or any(
            total > decimal(most) for total, most in zip(totals, problem.get("capacity", ()), strict=False)
        )
        or any(counts[a] and counts[b] for a, b in problem.get("conflicts", ()))
        or any(counts[a] and not counts[b] for a, b in problem.get("requires", ()))
        or sum(map(bool, counts)) > problem.get("max_selected", len(counts))
        or not all(_holds(limit, counts, quantities, spends) for limit in problem["limits"])
    ):
        return None
    sign, fixed = (1, problem["fixed_cost"]) if "unit_cost" in problem else (-1, problem["fixed_profit"])
    value = 0
    for i in (i for i, count in enumerate(counts) if count):
        spend, lines = sum(spends[i]), zip(quantities[i], problem.get("line_cost", [[]] * 3)[i], strict=False)
        value += decimal(fixed[i]) * counts[i] + spend + sign * sum(decimal(cost) for x, cost in lines if x)
        rebates = [
            decimal(tier["rate"]) * spend + decimal(tier["amount"])
            for tier in problem.get("rebates", ())
            if tier["item"] == i
            and spend >= decimal(tier.get("from_spend", 0))
            and sum(quantities[i]) >= decimal(tier.get("from_quantity", 0))
        ]
        value -= max(rebates, default=0)
    return value


def awards(problem, steps):
    """Every award that keeps to its windows: counts, quantities, and its value or None."""
    for picked in itertools.product(*(_choices(problem, steps, i) for i in range(len(problem["upper"])))):
        counts, quantities, spends = zip(*picked, strict=True)
        yield counts, quantities, _value(problem, counts, quantities, spends)


def optimum(problem, steps):
    values = [value for _, _, value in awards(problem, steps) if value is not None]
    return (min if "unit_cost" in problem else max)(values, default=None)
