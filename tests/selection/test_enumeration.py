"""The exact engine against enumeration."""

import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import stored, tiny

import coverpack

SHAPES = {
    "the paper's model": dict(plain=True),
    "decimals, negative values and ranges": dict(),
    "many dimensions": dict(n=5, m=12),
    "award rules": dict(n=6, rules=True),
    "award rules in one dimension": dict(m=1, rules=True),
    "price breaks": dict(n=4, breaks=True),
    "price breaks and award rules": dict(n=4, rules=True, breaks=True),
}


@pytest.mark.parametrize(("problem", "best"), stored("reports.json") + stored("errata.json"))
def test_stored_cases(problem, best):
    assert_solves(problem, coverpack.solve(problem), best=best)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_tiny_problems_exactly_and_within_a_gap(shape):
    for seed in range(250):
        problem = tiny(seed, **shape)
        best = optimum(problem)
        for gap in (0, 0.05, 3):
            assert_solves(problem, coverpack.solve(problem, gap=gap), gap, best)


def magnified(problem, seed):
    """The same kind of problem with numbers up to 1e15, and near ties among them."""
    rng = np.random.default_rng(seed)
    changes = {}
    size = rng.choice([1, 10**6, 10**11])
    for key, value in problem.to_dict().items():
        if key in ("demand", "capacity", "lower", "upper"):
            nudge = rng.integers(0, 2, np.shape(value)) * (-1 if key in ("lower", "demand") else 1)
            changes[key] = np.maximum(0, np.array(value) * size + nudge)
        elif key.endswith(("_cost", "_profit")):
            factor = rng.choice([1, 10**15 // (int(np.abs(value).max()) + 1)])
            changes[key] = np.array(value) * factor + rng.integers(0, 2, np.shape(value))
    return problem.replace(**changes)


@pytest.mark.parametrize("rules", [False, True])
def test_huge_numbers_stay_exact(rules):
    for seed in range(200):
        problem = magnified(tiny(seed, n=6, plain=True, rules=rules), seed)
        assert_solves(problem, coverpack.solve(problem))


def test_twins_and_dominated_items():
    for seed in range(100):
        base = tiny(seed, n=3, m=2).to_dict()
        rng = np.random.default_rng(seed)
        copies = rng.integers(0, len(base["upper"]), 8)
        by_item = {
            key: np.array(base[key])[copies]
            for key in base
            if key.startswith(("lower", "upper", "unit", "fixed"))
        }
        totals = {key: np.round(2 * np.array(base[key]), 1) for key in ("demand", "capacity") if key in base}
        fixed = next(key for key in by_item if key.startswith("fixed"))
        by_item[fixed] = np.round(by_item[fixed] + rng.integers(0, 2, 8), 2)
        problem = coverpack.Selection(**by_item, **totals, max_selected=int(rng.integers(3, 12)))
        assert_solves(problem, coverpack.solve(problem))
