"""Each method of the assignment search, forced on problems that are small enough to enumerate."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
from assignments import correlated, enumerated_optimum, jobs, mixed, scaled
from enumeration import assert_solves

import coverpack
from coverpack._engine.settings import override

# Where a heuristic has found the optimum, a bound that is too high does no harm.
UNAIDED = dict(repair=False, neighbourhood_search=False, surrogate_packing=False, branch_and_price=False)


def coupled(seed):
    return (correlated(9, 3, seed), jobs(7, 3, seed), scaled(mixed(seed, 6, 3)))[seed % 3]


def uncoupled(seed):
    return jobs(6, 2, seed, share=0.9).replace(max_per_item=2)


def alike(seed):
    """Multiple knapsacks, or the same for demands."""
    rng = np.random.default_rng(seed)
    size = np.tile(rng.integers(2, 20, (8, 1)), 2)
    total, value = (("capacity", "fixed_profit"), ("demand", "fixed_cost"))[seed % 2]
    keywords = {total: rng.integers(10, 35, 2), value: size + rng.integers(0, 6, (8, 1))}
    return coverpack.Assignment(lower=size, upper=size, **keywords, min_per_item=0, max_per_item=1)


def costless(seed):
    size = np.random.default_rng(seed).integers(10, 40, (8, 3))
    capacity = size.min(axis=1).sum() // 3 + seed % 8
    return coverpack.Assignment(lower=size, upper=size, capacity=capacity, fixed_cost=0, min_per_item=1)


@cache
def cases(family):
    return [(problem, enumerated_optimum(problem)) for problem in map(family, range(60))]


def tally(family, threads=1, **settings):
    """Solve every case, exactly and within a gap, and count what each method did."""
    counts = Counter()
    with override(**settings):
        for problem, best in cases(family):
            for gap in (0, 0.02):
                result = coverpack.solve(problem, gap=gap, time_limit=60, threads=threads)
                assert_solves(problem, result, gap, best)
                statistics = result.statistics
                if best is not None:
                    assert (
                        statistics.root_bound >= best if problem.maximise else statistics.root_bound <= best
                    )
                counts.update(("ran", method) for method in statistics.methods)
                counts.update([("found", statistics.found_by), ("proved", statistics.proved_by)])
                counts["branched"] += statistics.nodes > 3
    return counts


@pytest.mark.parametrize(
    ("method", "family", "deeds", "settings"),
    [
        ("relaxation", coupled, "proved", {}),
        ("sampling", coupled, "", UNAIDED),
        ("repair", coupled, "found", {}),
        ("branch_and_bound", coupled, "found proved", UNAIDED | dict(probing=False, bundle_method=False)),
        ("bundle_method", coupled, "", UNAIDED),
        ("probing", coupled, "", UNAIDED | dict(first_probe_cells=1)),
        ("coarse_tables", coupled, "", UNAIDED | dict(coarse_table_width=3)),
        ("neighbourhood_search", coupled, "found", dict(repair=False)),
        ("separate_dimensions", uncoupled, "found proved", UNAIDED),
        ("surrogate_relaxation", alike, "proved", dict(probing=False, neighbourhood_search=False)),
        ("surrogate_packing", alike, "found", {}),
        ("borrowed_costs", costless, "found proved", dict(repair=False)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_forced_method_agrees_with_enumeration(method, family, deeds, settings):
    counts = tally(family, **settings | {method: True})
    assert counts["ran", method] >= 40
    for deed in deeds.split():
        assert counts[deed, method] >= 3


def test_threads_that_share_nodes_agree_with_enumeration():
    weak = UNAIDED | dict(probing=False, bundle_method=False)
    counts = tally(coupled, threads=3, node_sharing=True, meeting_work=1, **weak)
    assert counts["ran", "node_sharing"] >= 40
    assert counts["branched"] >= 40


def test_threads_that_search_neighbourhoods_agree_with_enumeration():
    counts = tally(coupled, threads=2, solitary_work=0, first_turn=2000, repair=False)
    assert counts["found", "neighbourhood_search"] >= 40


@pytest.mark.parametrize(
    ("method", "family"),
    [
        ("relaxation", costless),
        ("probing", coupled),
        ("separate_dimensions", uncoupled),
        ("surrogate_relaxation", alike),
        ("borrowed_costs", costless),
    ],
)
def test_the_search_does_without_a_method_that_is_switched_off(method, family):
    assert tally(family, **{method: False})["ran", method] == 0


def test_statistics_tell_of_the_whole_problem_and_not_of_its_knapsacks():
    size = np.array([[99, 99], [99, 4], [5, 5], [4, 6], [6, 3]])
    profit = size + np.array([[0], [1], [3], [2], [4]])
    problem = coverpack.Assignment(lower=size, upper=size, capacity=8, fixed_profit=profit, max_per_item=2)
    result = coverpack.solve(problem)
    statistics = result.statistics
    assert (statistics.removed_items, statistics.removed_windows) == (1, 3)
    assert statistics.proved_by == "separate_dimensions"
    assert statistics.root_bound > result.objective == 25
