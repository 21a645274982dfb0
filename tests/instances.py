"""Seeded tiny problems, full of ties, zeros, rigid items and oversized windows, and the stored cases."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

import coverpack

CASES = Path(__file__).parent / "cases"


def public_data(*parts):
    """A path in the public data, which are not part of the project. Skips the test without them."""
    folder = os.environ.get("COVERPACK_DATA")
    if not folder or not Path(folder, *parts).exists():
        pytest.skip("COVERPACK_DATA does not point to the public data")
    return Path(folder, *parts)


def stored(file):
    """Parameters (problem, optimum) for each case in a JSON file of tests/cases."""
    cases = json.loads((CASES / file).read_text())
    return [pytest.param(coverpack.from_dict(c["instance"]), c["optimum"], id=c["name"]) for c in cases]


def tiny(seed, n=7, m=3, *, assignment=False, plain=False, uniform=False, rules=False, breaks=False):
    """A problem of at most n items and m dimensions.

    `plain` keeps to the paper: whole nonnegative numbers, covering at least cost or packing at most profit.
    """
    rng = np.random.default_rng(seed)
    n, m = shape = int(rng.integers(1, n + 1)), int(rng.integers(1, m + 1))
    size, price = rng.choice([2, 9, 500]), rng.choice([2, 30, 10**5])

    def draw(most, shape):
        return rng.integers(0, most + 1, shape) * (rng.random(shape) >= rng.choice([0, 0.25, 0.7]))

    def sometimes(chance=0.4):
        return rng.random() < chance

    lower = draw(size, shape)
    upper = lower + draw(size, shape)
    if uniform:
        lower[:], upper[:] = lower[0], upper[0]
    unit, fixed = draw(price, shape), draw(price * size, shape if assignment else n)
    total = np.maximum(1, upper.sum(axis=0) * rng.uniform(0, 1.05, m) / (m if assignment else 1)).astype(int)
    packing = sometimes(0.5)
    totals = {"capacity" if packing else "demand": total}
    per_unit, per_cent = 1, 1
    if not plain:
        if sometimes():
            totals = {"demand": total, "capacity": total + rng.choice([0, size])}
        if sometimes():
            unit, fixed = unit - price // 3, fixed - price * size // 4
        if sometimes():
            per_unit, per_cent = 10, 100
        packing ^= sometimes(0.1)
    word = "profit" if packing else "cost"
    keywords = {key: value / per_unit for key, value in (totals | dict(lower=lower, upper=upper)).items()}
    keywords |= {f"unit_{word}": unit / per_cent, f"fixed_{word}": fixed / per_cent}
    if assignment:
        limit = rng.integers(1, m + 1, n)
        least, most = (0, limit) if "capacity" in totals else (limit, m)
        if not plain and sometimes():
            least, most = rng.integers(0, limit + 1), limit
        return coverpack.Assignment(**keywords, min_per_item=least, max_per_item=most)
    if rules:
        order = rng.permutation(n).tolist()
        choices = dict(minimums="line", required=order[:1], excluded=order[1:2])
        choices |= dict(
            min_selected=int(rng.integers(n // 2 + 2)), max_selected=int(rng.integers(n // 3, n + 1))
        )
        choices |= dict(max_share=rng.choice([0.4, 0.75, 1])) if "demand" in totals else {}
        keywords |= {key: value for key, value in choices.items() if sometimes(0.35)}
    if breaks:
        incremental, rows = sometimes(), []
        for i, j in np.argwhere(rng.random(shape) < 0.5):
            end = upper[i, j]
            for _ in range(rng.integers(1, 3)):
                start = max(0, end + rng.integers(0 if incremental else -size, size + 1))
                end = start + rng.integers(0, size + 1)
                value = unit[i, j] + rng.integers(-price // 2, price // 4 + 1)
                rows.append(
                    (i, j, start / per_unit, end / per_unit, (abs(value) if plain else value) / per_cent)
                )
        keywords |= dict(price_breaks=rows, discounts="incremental" if incremental else "all_units")
    return coverpack.Selection(**keywords)
