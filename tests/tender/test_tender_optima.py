"""The search for few suppliers and many lines, with each of its methods, against enumeration."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import tiny
from tenders import KINDS, tender

import coverpack
from coverpack._engine.settings import override

# Without local search, each optimum must be reached through the bounds.
SETTINGS = {
    "branch_and_bound": dict(local_search=False),
    "local_search": dict(),
    "way_lists": dict(way_lists=True, first_ways=1, local_search=False),
    "exact_lines": dict(way_lists=False, local_search=False),
}


@cache
def small_tenders():
    problems = [
        tender(seed, kind, n=5 if kind == "breaks" else 6, m=5) for kind in KINDS for seed in range(12)
    ]
    return [(problem, optimum(problem)) for problem in problems]


@pytest.mark.parametrize("method", SETTINGS)
def test_each_method_on_small_tenders(method):
    runs = Counter()
    with override(line_decomposition=True, **SETTINGS[method]):
        for problem, best in small_tenders():
            for gap in (0, 0.02):
                result = coverpack.solve(problem, gap=gap)
                assert_solves(problem, result, gap, best)
                runs.update(result.statistics.methods)
    assert runs["line_decomposition"] == 2 * len(small_tenders())
    assert runs[method] >= 40


def test_lines_whose_lists_cannot_grow_fall_back_on_their_envelopes():
    runs = Counter()
    with override(line_decomposition=True, way_lists=True, first_ways=1, most_ways=2):
        for problem, best in small_tenders():
            result = coverpack.solve(problem)
            assert_solves(problem, result, best=best)
            runs[{"way_lists", "exact_lines"} <= set(result.statistics.methods)] += 1
    assert runs[True] >= 10


@pytest.mark.parametrize(
    "shape", [dict(), dict(n=6, rules=True), dict(n=4, rules=True, breaks=True)], ids=str
)
def test_ties_zeros_decimals_and_negative_values(shape):
    taken = 0
    for seed in range(200):
        problem = tiny(seed, **shape)
        best = optimum(problem)
        for lists in (True, False):
            with override(line_decomposition=True, way_lists=lists):
                result = coverpack.solve(problem)
            assert_solves(problem, result, best=best)
        taken += "line_decomposition" in result.statistics.methods
    assert taken >= 60


@pytest.mark.parametrize("factor", [10**9, 10**12])
def test_large_money_with_near_ties_stays_exact(factor):
    for seed, kind in enumerate(KINDS[:5] * 3):
        problem = tender(seed, kind, n=5, m=4)
        rng = np.random.default_rng(seed)
        unit = problem.unit // 10 * factor + rng.integers(0, 2, problem.shape)
        problem = problem.replace(
            unit_cost=unit, fixed_cost=problem.fixed // 100 * factor + rng.integers(0, 2, 5)
        )
        with override(line_decomposition=True):
            assert_solves(problem, coverpack.solve(problem))


def test_prices_that_fit_no_grid():
    for seed, kind in enumerate(KINDS[:5] * 3):
        problem = tender(seed, kind, n=5, m=4)
        problem = problem.replace(unit_cost=problem.unit / 7, fixed_cost=problem.fixed / 7)
        with override(line_decomposition=True):
            result = coverpack.solve(problem)
        assert "line_decomposition" in result.statistics.methods
        best = optimum(problem)
        assert result.objective == (best and pytest.approx(float(best), rel=1e-9))


@pytest.mark.parametrize("kind", KINDS)
def test_deeper_trees_agree_with_the_search_for_few_dimensions(kind):
    for seed in range(6):
        problem = tender(seed, kind, n=10 if kind in ("lots", "orders", "breaks") else 18, m=16)
        with override(line_decomposition=False):
            expected = coverpack.solve(problem)
        for settings in SETTINGS.values():
            with override(line_decomposition=True, **settings):
                result = coverpack.solve(problem)
            assert (result.status, result.objective) == (expected.status, expected.objective)
