"""Each method of the search for one dimension, forced on problems that are small enough to enumerate."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import tiny
from knapsacks import mid_sized, table_optimum

import coverpack
from coverpack._engine.settings import override


def close_race(seed):
    """Nearly rigid items whose values follow their sizes, and a total that is hard to hit."""
    rng = np.random.default_rng(seed)
    upper = rng.integers(40, 200, 24)
    lower, total = upper - (rng.random(24) < 0.1), int(upper.sum() * rng.uniform(0.1, 0.9))
    cost = 3 * upper + rng.integers(0, 40, 24) + rng.choice([0, 60])
    return coverpack.Selection(
        demand=total, capacity=total + seed % 3, lower=lower, upper=upper, fixed_cost=cost
    )


@cache
def cases():
    """Problems with their optima, by trying every selection or every total."""
    small = [tiny(seed, 6, 1) for seed in range(40)]
    larger = [problem for seed in range(50) for problem in (mid_sized(seed, 25), close_race(seed))]
    return [(p, optimum(p)) for p in small] + [(p, table_optimum(p)) for p in larger]


def tally(**settings):
    """Solve every case from a first core that is too small to settle it, and count what each method did."""
    counts = Counter()
    with override(first_core=1, probed_pivots=1, **settings):
        for problem, best in cases():
            for gap in (0, 0.01):
                result = coverpack.solve(problem, gap=gap)
                assert_solves(problem, result, gap, best)
                statistics = result.statistics
                if best is not None:
                    sign = -1 if problem.maximise else 1
                    assert sign * statistics.root_bound <= sign * float(best)
                counts.update(("ran", method) for method in statistics.methods)
                counts.update([("found", statistics.found_by), ("proved", statistics.proved_by)])
    return counts


@pytest.mark.parametrize(
    ("method", "deeds"),
    [
        ("relaxation", "proved"),
        ("sampling", ""),
        ("dynamic_programming", "found proved"),
        ("completion_bound", ""),
        ("count_bound", "proved"),
        ("giant_branching", "proved"),
    ],
)
def test_a_forced_method_agrees_with_enumeration(method, deeds):
    counts = tally(**{method: True})
    assert counts["ran", method] >= 40
    for deed in deeds.split():
        assert counts[deed, method] >= 3


@pytest.mark.parametrize("method", ["dynamic_programming", "completion_bound", "count_bound"])
def test_the_search_does_without_a_method_that_is_switched_off(method):
    assert tally(**{method: False})["ran", method] == 0


def test_statistics_count_the_items_that_have_no_choice():
    size = [11, 3, 4, 5, 6]
    problem = coverpack.Selection(capacity=10, lower=size, upper=size, fixed_profit=size, required=[1])
    result = coverpack.solve(problem)
    statistics = result.statistics
    assert (statistics.removed_items, statistics.removed_windows) == (2, 1)
    assert (statistics.root_bound, result.objective) == (pytest.approx(10), 9)
    assert statistics.nodes >= 1
