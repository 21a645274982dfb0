"""Seeded tenders whose rules lie within one supplier, as the arguments of `coverpack.from_dict`."""

import numpy as np


def contract(seed, items=5, dimensions=2, top=5, lots=False, plain=False):
    """A few rules at a time, on data full of ties. Some have no solution.

    With `lots`, each bid is all or nothing. With `plain`, each is any quantity up to its limit.
    """
    rng = np.random.default_rng(seed)
    n, m = int(rng.integers(max(2, items - 2), items + 1)), dimensions
    upper = rng.integers(top // 3, top + 1, (n, m)) * (rng.random((n, m)) < 0.9)
    total = (upper.sum(axis=0) * rng.uniform(0.15, 0.5, m)).astype(int)
    covers = plain or rng.random() < 0.85
    word = "cost" if covers else "profit"
    stated = {"problem": "selection", "upper": upper, "demand" if covers else "capacity": total}
    stated[f"unit_{word}"] = rng.integers(plain, rng.choice([4, 30]), (n, m))
    stated[f"fixed_{word}"] = rng.integers(-top, 6 * top, n) * (1 if covers else -1)
    stated["limits"] = [_own_limit(rng, stated, word) for _ in range(rng.integers(not covers, 3))]
    if covers and (not stated["limits"] or rng.random() < 0.4):
        stated["rebates"] = [_rebate(rng, stated) for _ in range(rng.integers(2, 2 * n))]
    if lots:
        stated |= {"lower": upper, "minimums": "line"}
    elif not plain:
        stated |= _window_rules(rng, upper, top)
    return stated if plain else _with_shared_rules(rng, stated, top)


def _own_limit(rng, stated, word):
    upper = stated["upper"]
    measure = str(rng.choice(["quantity", "spend", "lines"], p=[0.5, 0.35, 0.15]))
    weights = rng.integers(-1, 4, upper.shape) if rng.random() < 0.25 else np.ones_like(upper)
    measured = {"quantity": upper, "spend": upper * stated[f"unit_{word}"], "lines": upper > 0}[measure]
    most, sides = (measured * weights.clip(0)).sum(axis=1), rng.random()
    limit = {"measure": measure, "per": "item", "weights": weights, "if_selected": rng.random() < 0.9}
    if sides < (0.7 if measure == "spend" else 0.3):
        limit["at_least"] = (most * rng.uniform(0.1, 0.6, len(most))).astype(int)
    if "at_least" not in limit or sides < 0.1:
        limit["at_most"] = limit.get("at_least", 0) + (most * rng.uniform(0.3, 0.8, len(most))).astype(int)
    return limit


def _rebate(rng, stated):
    item = int(rng.integers(len(stated["upper"])))
    upper = stated["upper"][item]
    most = {"from_spend": upper @ stated["unit_cost"][item], "from_quantity": upper.sum()}
    starts = {key: int(rng.uniform(0.2, 0.9) * most[key]) for key in most if rng.random() < 0.6}
    gifts = {"rate": int(rng.integers(1, 50)) / 100, "amount": int(rng.integers(1, 30))}
    kept = [["rate"], ["amount"], gifts][rng.integers(3)]
    return {"item": item, **starts, **{key: gifts[key] for key in kept}}


def _window_rules(rng, upper, top):
    cells = [(i, j, int(upper[i, j])) for i, j in np.argwhere(upper > 0).tolist() if rng.random() < 0.4]
    rules = {
        "lower": rng.integers(0, top + 1, upper.shape) % (upper + 1),
        "pack_size": rng.integers(0, 4, upper.shape),
        "line_cost": rng.integers(0, 3 * top, upper.shape),
        "price_breaks": [
            (i, j, end + int(rng.integers(2)), end + 2, int(rng.integers(9))) for i, j, end in cells
        ],
    }
    kept = {key: value for key, value in rules.items() if rng.random() < 0.35 and len(value)}
    return kept | ({"minimums": "line"} if rng.random() < 0.7 else {})


def _with_shared_rules(rng, stated, top):
    n = len(stated["upper"])
    if "demand" in stated and rng.random() < 0.2:
        stated["demand"] = stated["demand"].clip(1, top // 2)
        stated["limits"].append({"measure": "lines", "per": "dimension", "at_most": 1})
    if "demand" in stated and rng.random() < 0.2:
        stated["capacity"] = stated["demand"] + rng.integers(0, top)
    if rng.random() < 0.25:
        stated["max_selected"] = int(rng.integers(n // 2, n)) + 1
    for key in ("conflicts", "requires"):
        if rng.random() < 0.15:
            stated[key] = [rng.choice(n, 2, replace=False).tolist()]
    return stated


def tender(seed, items, dimensions, rule, scale=1):
    """Too large to enumerate. The rule is "capacity", "sole source", "rebates" or "free delivery"."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(1, 5 if rule == "free delivery" else 200, dimensions)
    unit = (rng.uniform(50, 500, dimensions) * rng.uniform(0.8, 1.25, (items, dimensions))).astype(int)
    share = int(demand @ unit.mean(axis=0) / items)
    fixed = (share * rng.uniform(0.1, 0.4, items)).astype(int) * scale
    upper = demand * (rng.random((items, dimensions)) < 0.8) * scale
    stated = {"problem": "selection", "demand": demand * scale, "upper": upper}
    stated |= {"unit_cost": unit, "fixed_cost": fixed}
    if rule == "rebates":
        tiers = [(i, int(k * share * rng.uniform(0.8, 1.4)), k / 25) for i in range(items) for k in (1, 2)]
        return stated | {"rebates": [{"item": i, "from_spend": x * scale, "rate": r} for i, x, r in tiers]}
    if rule == "free delivery":
        starts = 2 * share * scale
        return stated | {
            "rebates": [{"item": i, "from_spend": starts, "amount": fixed[i]} for i in range(items)]
        }
    capacity = (demand.sum() * rng.uniform(1.2, 3, items) / items).astype(int) * scale
    stated["limits"] = [{"measure": "quantity", "per": "item", "at_most": capacity}]
    if rule == "sole source":
        stated["limits"].append({"measure": "lines", "per": "dimension", "at_most": 1})
    return stated
