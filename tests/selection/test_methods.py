"""Each method of the selection search, forced on problems that are small enough to enumerate."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
from enumeration import assert_solves, optimum, windows
from instances import tiny

import coverpack
from benchmarks.families import skewed_lines
from coverpack._engine.settings import override

# The tree starts from a poor solution and hands over after every node, so that others have work left.
EARLY = dict(
    easy_work=0,
    work_worth_a_restart=0,
    work_a_subtree=1,
    first_core_items=0,
    price_sample_ratio=2,
    steps_a_tabu_walk=10,
)


def close_race(seed, n, choices):
    """Values that follow the sizes, so that many selections come close to the best."""
    rng = np.random.default_rng(seed)
    m, size = 2 + seed % 2, int(rng.choice([12, 60, 10**6]))
    upper = rng.integers(size // 3, size, (n, m))
    lower = (upper * rng.choice([0.5, 0.9, 1])).astype(int)
    unit = rng.integers(2, 6, (n, m))
    fixed = rng.choice([1, 3]) * upper.sum(axis=1) + rng.integers(0, size, n)
    total = (upper.sum(axis=0) * rng.uniform(0.3, 0.6, m)).astype(int)
    word, side = (("cost", "demand"), ("profit", "capacity"))[rng.integers(2)]
    keywords = {side: total, f"unit_{word}": unit, f"fixed_{word}": fixed}
    if choices:
        cells = np.argwhere(rng.random((n, m)) < 0.3)
        breaks = [(i, j, upper[i, j] + 2, upper[i, j] + size // 2, unit[i, j] - 1) for i, j in cells]
        keywords |= dict(price_breaks=breaks, minimums="line" if seed % 3 else "all")
    return coverpack.Selection(lower=lower, upper=upper, **keywords)


def rigid_race(seed, n, choices):
    """Rigid quantities and small fixed costs: the optimum goes against large reduced costs."""
    rng = np.random.default_rng(seed)
    size = rng.integers(20, 60, (n, 2))
    unit, fixed = rng.integers(2, 6, (n, 2)) + 18 * choices, rng.integers(0, (60, 600)[seed % 3 == 0], n)
    total = (size.sum(axis=0) * rng.uniform(0.3, 0.6, 2)).astype(int)
    word, side = (("cost", "demand"), ("profit", "capacity"))[seed % 2]
    keywords = {side: total, f"unit_{word}": unit, f"fixed_{word}": fixed}
    return coverpack.Selection(lower=size, upper=size, minimums="line" if choices else "all", **keywords)


def race_optimum(problem):
    """What `optimum` gives for a race, but fast: each dimension tries all its choices at once."""
    n, m = problem.shape
    sign, total = (-1, problem.capacity) if problem.maximise else (1, problem.demand)
    costs = sign * (np.arange(2**n)[:, None] >> np.arange(n) & 1) @ problem.fixed.astype(float)
    for j in range(m):
        options = [np.array([(0, 0, 0, 0), *windows(problem, i, j)]) for i in range(n)]
        picks = np.indices([len(option) for option in options]).reshape(n, -1)
        lower, upper, unit, _ = np.array([options[i][picks[i]].T for i in range(n)]).swapaxes(0, 1)
        left, cost = total[j] - lower.sum(axis=0), sign * (unit * lower).sum(axis=0)
        for price in np.unique(unit)[::sign]:
            taken = np.clip(left, 0, ((upper - lower) * (unit == price)).sum(axis=0))
            left, cost = left - taken, cost + sign * price * taken
        least = np.full(2**n, np.inf)
        np.minimum.at(least, 2 ** np.arange(n) @ (picks > 0), np.where(sign * left > 0, np.inf, cost))
        costs += least
    return sign * int(costs.min())


@cache
def cases(choices):
    """Problems with their optima. With `choices`, cells have several windows."""
    races = [close_race(seed, 7 if choices else 12, choices) for seed in range(40)]
    races += [rigid_race(seed, 6 if choices else 10, choices) for seed in range(40 if choices else 120)]
    odd = [tiny(seed, 4 if choices else 6, rules=True, breaks=choices) for seed in range(30)]
    return [(race, race_optimum(race)) for race in races] + [(problem, optimum(problem)) for problem in odd]


@pytest.mark.parametrize("choices", [False, True])
def test_the_fast_enumeration_agrees_with_the_plain_one(choices):
    for problem in (close_race(seed, 5, choices) for seed in range(6)):
        assert race_optimum(problem) == optimum(problem)


def tally(choices, threads=1, **settings):
    """Solve every case, a few within a gap, and count what each method did."""
    counts = Counter()
    with override(**EARLY | settings):
        for seed, (problem, best) in enumerate(cases(choices)):
            gap = 0 if seed % 5 else 0.02
            result = coverpack.solve(problem, gap=gap, threads=threads)
            if gap or not isinstance(best, int):
                assert_solves(problem, result, gap, best)
            else:  # quicker, and `solve` has checked the solution
                assert (result.status, result.objective) == ("optimal", best)
            statistics = result.statistics
            counts.update(("ran", method) for method in statistics.methods)
            counts.update([("found", statistics.found_by), ("proved", statistics.proved_by)])
    return counts


@pytest.mark.parametrize(
    ("method", "choices", "deeds"),
    [
        ("branch_and_bound", False, "found proved"),
        ("branch_and_bound", True, "found proved"),
        ("sampling", False, ""),
        ("all_or_nothing", False, "found"),
        ("diving", True, "found"),
        ("dominance", False, ""),
        ("reduced_cost_fixing", False, ""),
        ("decomposition", True, ""),
        ("dynamic_programming", True, ""),
        ("giant_branching", True, ""),
        ("count_split", False, "found proved"),
        ("count_split", True, "found proved"),
        ("probing", False, "found proved"),
        ("probing", True, "found proved"),
        ("meet_in_middle", False, "found proved"),
        ("meet_in_middle", True, "found proved"),
        ("tabu_search", False, "found"),
        ("tabu_search", True, "found"),
    ],
)
def test_a_forced_method_agrees_with_enumeration(method, choices, deeds):
    # What acts within a subtree needs subtrees of some size.
    within = dict(first_core_items=8, work_a_subtree=2000) if method == "reduced_cost_fixing" else {}
    counts = tally(choices, **{method: True}, **within)
    assert counts["ran", method] >= 25
    for deed in deeds.split():
        assert counts[deed, method] >= 3


def test_meeting_in_the_middle_on_more_rows_and_items():
    """Enough of both for the border to move, and for some rows to stay out of the hash grid."""
    choices, proofs = np.arange(2**16)[:, None] >> np.arange(16) & 1, 0
    for seed in range(120):
        rng = np.random.default_rng(seed)
        m, size = 2 + seed % 7, int(rng.choice([30, 1000, 10**9]))
        weight = rng.integers(1, size, (16, m))
        profit = weight.sum(axis=1) // m + rng.integers(0, size // rng.choice([2, 20]) + 1, 16)
        capacity = weight.sum(axis=0) // 2
        best = (choices[(choices @ weight <= capacity).all(axis=1)] @ profit).max()
        problem = coverpack.Selection(capacity=capacity, lower=weight, upper=weight, fixed_profit=profit)
        with override(**EARLY, meet_in_middle=True, line_decomposition=False):
            result = coverpack.solve(problem, threads=1)
        assert (result.status, result.objective) == ("optimal", best)
        proofs += result.statistics.proved_by == result.statistics.found_by == "meet_in_middle"
    assert proofs >= 60


def test_the_dynamic_programme_for_whole_lines():
    """Each line is one of up to three quantities. With no fixed costs the dimensions are independent."""
    runs = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        size = rng.integers(1, 10 ** int(rng.choice([1, 2, 6])), (2, 8, 2)).cumsum(axis=0)
        unit = rng.integers(20, rng.choice([22, 40]), (2, 8, 2))
        total = size[0].sum(axis=0)
        sides = [dict(demand=total), dict(capacity=total), dict(demand=total, capacity=total + total // 20)]
        word, sign = ("profit", -1) if seed % 3 == 1 else ("cost", 1)
        picks, best = np.indices([3] * 8).reshape(8, -1), 0
        for j in range(2):
            taken = np.array([np.r_[0, size[:, i, j]][picks[i]] for i in range(8)])
            value = sum(np.r_[0, unit[:, i, j]][picks[i]] * taken[i] for i in range(8))
            side, supply = sides[seed % 3], taken.sum(axis=0)
            fits = (supply >= side.get("demand", [0, 0])[j]) & (supply <= side.get("capacity", 9 * total)[j])
            best += sign * (sign * value[fits]).min()
        breaks = [(i, j, size[1, i, j], size[1, i, j], unit[1, i, j]) for i, j in np.ndindex(8, 2)]
        bids = {"lower": size[0], "upper": size[0], f"unit_{word}": unit[0], "price_breaks": breaks}
        with override(line_decomposition=False):
            result = coverpack.solve(coverpack.Selection(**bids, **side, minimums="line"))
        assert (result.status, result.objective) == ("optimal", best)
        runs += "dynamic_programming" in result.statistics.methods
    assert runs >= 100


def test_giants_are_split_before_the_small_items():
    """Sizes over four orders of magnitude, with wide minimums per line."""
    nodes = Counter()
    for seed in range(8):
        problem, objectives = coverpack.from_dict(skewed_lines(40, 2, seed)), set()
        for mode in (None, False):
            with override(**{} if mode is None else dict(giant_branching=mode)):
                result = coverpack.solve(problem)
            objectives.add((result.status, result.objective))
            nodes[mode] += result.statistics.nodes
        assert len(objectives) == 1
    assert 3 * nodes[None] < nodes[False]


OPTIONAL = """sampling all_or_nothing diving dominance reduced_cost_fixing decomposition
    giant_branching count_split probing meet_in_middle tabu_search"""


@pytest.mark.parametrize("choices", [False, True])
def test_all_methods_at_once_on_threads(choices):
    counts = tally(choices, 2, **dict.fromkeys(OPTIONAL.split(), True), work_worth_threads=0)
    assert counts["ran", "probing"] > 0


@pytest.mark.parametrize("choices", [False, True])
def test_the_tree_alone(choices):
    counts = tally(choices, **dict.fromkeys(OPTIONAL.split(), False))
    assert not any(counts["ran", method] for method in OPTIONAL.split())


@pytest.mark.parametrize("meet_in_middle", [False, True])
def test_tied_items_at_a_root_bound_of_zero(meet_in_middle):
    """Free items can meet the total exactly, at no cost. A miss by one costs 1, which is not optimal."""
    for seed in range(60):
        rng = np.random.default_rng(seed)
        weight = rng.integers(100, 1000, 22)
        total = weight[rng.random(22) < 0.5].sum()
        bids = dict(lower=[*weight, 0], upper=[*weight, 1], unit_cost=[0] * 22 + [1], fixed_cost=0)
        problem = coverpack.Selection(demand=total, capacity=total, max_selected=22, **bids)
        with override(**EARLY | dict(meet_in_middle=True) if meet_in_middle else {}):
            assert_solves(problem, coverpack.solve(problem), best=0)
