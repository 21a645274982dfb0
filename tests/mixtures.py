"""Small selections under any mixture of rules, and their optima by enumeration.

A selection is stated here as the arguments of `coverpack.from_dict`, in whole numbers and whole percents.
The oracle reads only those arguments, so it shares nothing with the package.
"""

import math
from fractions import Fraction
from itertools import product

import numpy as np

import coverpack

RULES = (
    "max_count", "line_minimums", "price_breaks", "pack_size", "line_cost", "pairs", "max_selected",
    "rebates", "selected", "count", "lines", "quantity", "spend",
)  # fmt: skip


def mixture(seed, items=5, dimensions=2, top=4, rules=None, rigid=False):
    """Up to so many items and dimensions, under the `rules` named or else a few drawn. Some have no solution.

    The last five of RULES are limits on that measure. `rigid` makes each window a single quantity.
    """
    rng = np.random.default_rng(seed)
    n, m = int(rng.integers(max(2, items - 2), items + 1)), int(rng.integers(1, dimensions + 1))
    rules = set(rng.choice(RULES, rng.integers(1, 5)) if rules is None else rules)
    upper = rng.integers(0, top + 1, (n, m))
    lower = upper if rigid else rng.integers(0, top + 1, (n, m)) % (upper + 1)
    covers = "rebates" in rules or rng.random() < 0.6
    word, total = "cost" if covers else "profit", (upper.sum(axis=0) * rng.uniform(0.2, 0.6, m)).astype(int)
    stated = {
        "problem": "selection",
        "lower": lower,
        "upper": upper,
        "demand" if covers else "capacity": total,
    }
    stated |= {f"unit_{word}": rng.integers(0, 9, (n, m)), f"fixed_{word}": rng.integers(-top, 6 * top, n)}
    if covers and rng.random() < 0.2:
        stated["capacity"] = total + rng.integers(0, top)
    stated |= _window_rules(rng, rules, upper, top)
    if "pairs" in rules:
        for key in ("conflicts", "requires"):
            stated[key] = [
                rng.choice(n, 2, replace=False).tolist() for _ in range(rng.integers(1, n // 2 + 1))
            ]
    if "max_selected" in rules:
        stated["max_selected"] = int(rng.integers(n // 2, n))
    if "rebates" in rules:
        stated["rebates"] = [_rebate(rng, n, top) for _ in range(rng.integers(1, n + 2))]
    return stated | {
        "limits": [_limit(rng, measure, n, m, top) for measure in RULES[-5:] if measure in rules]
    }


def _window_rules(rng, rules, upper, top):
    stated = {}
    if "pack_size" in rules:
        stated["pack_size"] = rng.integers(0, 4, upper.shape)
    if "line_cost" in rules:
        stated["line_cost"] = rng.integers(0, 4 * top, upper.shape)
    if "max_count" in rules:
        return stated | {"max_count": rng.integers(0, 4, len(upper))}
    if "line_minimums" in rules:
        stated["minimums"] = "line"
    if "price_breaks" in rules:
        cells = [(i, j, int(upper[i, j])) for i, j in np.argwhere(upper > 0).tolist() if rng.random() < 0.5]
        stated["price_breaks"] = [
            (i, j, end + int(rng.integers(0, 2)), end + int(rng.integers(1, top)), int(rng.integers(0, 9)))
            for i, j, end in cells
        ]
    return stated


def _rebate(rng, n, top):
    start = ("from_spend", 8 * top) if rng.random() < 0.6 else ("from_quantity", 2 * top)
    gift = (
        {"rate": int(rng.integers(1, 60)) / 100}
        if rng.random() < 0.6
        else {"amount": int(rng.integers(1, 5 * top))}
    )
    return {"item": int(rng.integers(n)), start[0]: int(rng.integers(0, start[1])), **gift}


def _limit(rng, measure, n, m, top):
    by_item = measure in ("selected", "count")
    per = [None, "item", (np.arange(n) % 2).tolist(), "dimension"][rng.integers(0, 3 if by_item else 4)]
    scale = {"quantity": top, "spend": 5 * top}.get(measure, 1) * (1 if per == "item" else max(1, n // 3))
    limit, sides = (
        {"measure": measure, "per": per, "if_selected": per == "item" and rng.random() < 0.8},
        rng.random(),
    )
    if rng.random() < 0.3:
        limit["items"] = sorted(rng.choice(n, rng.integers(1, n + 1), replace=False).tolist())
    if rng.random() < 0.3:
        limit["weights"] = rng.integers(-1, 4, n if by_item else (n, m))
    if sides < 0.5:
        limit["at_least"] = int(rng.integers(0, scale + 1))
    if sides > 0.3:
        limit["at_most"] = limit.get("at_least", 0) + int(rng.integers(scale // 2, 2 * scale + 1))
    return limit


class _Oracle:
    """An item's plan is its count and its quantities. All rules between items are sums over their plans."""

    def __init__(self, stated):
        self.stated, (self.n, self.m) = stated, np.shape(stated["upper"])
        self.word, self.sign = ("profit", -1) if "fixed_profit" in stated else ("cost", 1)
        self.rows = list(self.list_rows())

    def cells(self, key, default=0):
        return np.broadcast_to(self.stated.get(key, default), (self.n, self.m))

    def list_rows(self):
        """Each is (measure, weights by cell, at least, at most, the item that it waits for or None)."""
        stated, each = self.stated, np.eye(self.n, dtype=int)[:, :, None]
        for j, column in enumerate(np.eye(self.m, dtype=int)):
            low, high = (stated[key][j] if key in stated else None for key in ("demand", "capacity"))
            yield "quantity", np.tile(column, (self.n, 1)), low, high, None
        if "max_selected" in stated:
            yield "selected", each.sum(axis=0), None, stated["max_selected"], None
        yield from (("selected", each[a] + each[b], None, 1, None) for a, b in stated.get("conflicts", []))
        yield from (("selected", each[a] - each[b], None, 0, None) for a, b in stated.get("requires", []))
        for limit in stated.get("limits", []):
            yield from self.rows_of(limit)

    def rows_of(self, limit):
        weights, per = np.asarray(limit.get("weights", 1)), limit.get("per")
        weights = np.broadcast_to(weights[:, None] if weights.ndim == 1 else weights, (self.n, self.m))
        item, dimension = np.indices((self.n, self.m))
        labels = (
            0 * item
            if per is None
            else item
            if per == "item"
            else dimension
            if per == "dimension"
            else np.array(per)[item]
        )
        covered = np.isin(item, limit.get("items", item)) & np.isin(
            dimension, limit.get("dimensions", dimension)
        )
        for label in np.unique(labels[covered]):
            sides = (limit.get(key) for key in ("at_least", "at_most"))
            low, high = (side[label] if np.ndim(side) else side for side in sides)
            owner = label if limit.get("if_selected") else None
            yield limit["measure"], weights * (covered & (labels == label)), low, high, owner

    def spends(self, i, j, count):
        """By quantity that the cell may supply."""
        windows = [[int(self.cells(key)[i, j]) for key in ("lower", "upper", f"unit_{self.word}")]]
        windows += [row[2:] for row in self.stated.get("price_breaks", []) if tuple(row[:2]) == (i, j)]
        found = {0: 0} if self.stated.get("minimums") == "line" else {}
        for lower, upper, unit in sorted(windows, key=lambda window: -self.sign * window[2]):
            found |= {amount: unit * amount for amount in range(lower * count, upper * count + 1)}
        return {
            amount: spend
            for amount, spend in found.items()
            if amount % (self.cells("pack_size")[i, j] or 1) == 0
        }

    def cost_of(self, i, count, amounts, spends):
        """In hundredths, with a profit negative."""
        tiers = [
            round(100 * tier.get("rate", 0)) * sum(spends) + 100 * tier.get("amount", 0)
            for tier in self.stated.get("rebates", [])
            if count
            and tier["item"] == i
            and sum(spends) >= tier.get("from_spend", 0)
            and sum(amounts) >= tier.get("from_quantity", 0)
        ]
        lines = sum(
            int(cost) for cost, amount in zip(self.cells("line_cost")[i], amounts, strict=True) if amount
        )
        fixed = int(self.stated[f"fixed_{self.word}"][i])
        return 100 * (self.sign * (fixed * count + sum(spends)) + lines) - max(tiers, default=0)

    def plans(self, i):
        """By (count, quantities): the cost, and what it adds to each row between items."""
        plans = {}
        for count in range(np.broadcast_to(self.stated.get("max_count", 1), self.n)[i] + 1):
            for cells in product(
                *(self.spends(i, j, count).items() if count else [(0, 0)] for j in range(self.m))
            ):
                amounts, spends = zip(*cells, strict=True)
                measures = {
                    "selected": [count > 0],
                    "count": [count],
                    "lines": [x > 0 for x in amounts],
                    "quantity": amounts,
                    "spend": spends,
                }
                sums = [
                    sum(int(w) * x for w, x in zip(row[1][i], measures[row[0]], strict=False))
                    for row in self.rows
                ]
                if count == 0 or all(
                    _is_within(x, row) for x, row in zip(sums, self.rows, strict=True) if row[4] == i
                ):
                    shared = [x * (row[4] is None) for x, row in zip(sums, self.rows, strict=True)]
                    plans[count, amounts] = [*shared, self.cost_of(i, count, amounts, spends)]
        return plans

    def best_of(self, totals):
        for k, row in enumerate(self.rows):
            totals = totals if row[4] is not None else totals[_is_within(totals[:, k], row)]
        return Fraction(self.sign * int(totals[:, -1].min()), 100) if len(totals) else None

    def optimum(self):
        totals = np.zeros((1, len(self.rows) + 1), np.int64)
        for i in range(self.n):
            totals = (totals[:, None] + np.array(list(self.plans(i).values()))).reshape(-1, totals.shape[1])
            totals = totals[np.lexsort(totals.T[::-1])]
            totals = totals[np.r_[True, (totals[1:, :-1] != totals[:-1, :-1]).any(axis=1)]]
        return self.best_of(totals)

    def value(self, counts, quantities):
        plans = [self.plans(i)[counts[i], tuple(quantities[i])] for i in range(self.n)]
        return self.best_of(np.sum(plans, axis=0, keepdims=True))


def _is_within(amount, row):
    return (amount >= (-math.inf if row[2] is None else row[2])) & (
        amount <= (math.inf if row[3] is None else row[3])
    )


def optimum(stated):
    """As a fraction, or None if there is no solution."""
    return _Oracle(stated).optimum()


def assert_solves(stated, best, **options):
    """Solve it, check the result against the optimum and its solution against the rules, and return it."""
    result = coverpack.solve(coverpack.from_dict(stated), **options)
    if best is None:
        assert result.status == "infeasible"
        return result
    value = _Oracle(stated).value(result.counts, result.quantities)
    assert value is not None
    assert float(value) == result.objective
    if result.status == "within_gap":
        assert min(value, result.bound) <= best <= max(value, result.bound)
        assert abs(value - best) <= options["gap"] * max(abs(value), abs(best))
    else:
        assert (result.status, value) == ("optimal", best)
    return result
