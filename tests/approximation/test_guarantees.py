"""Each method keeps its guarantee against enumeration, with pruning on and off."""

import math
from functools import partial

import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import stored, tiny

import coverpack
from coverpack._engine.run import Run
from coverpack.approximation import _partial_enumeration, _ptas, fptas, ptas
from coverpack.approximation._one_dimension import line_of
from coverpack.approximation._search import Search

GAPS = (3, 1, 0.5, 0.1)


def has_one_dimension(problem):
    return isinstance(problem, coverpack.Selection) and problem.shape[1] == 1


def is_uniform(problem):
    return has_one_dimension(problem) and len(set(problem.lower.flat)) == len(set(problem.upper.flat)) == 1


def assert_every_method_solves(problem, gap, best=...):
    best = optimum(problem) if best is ... else best
    for prune in (True, False):
        assert_solves(problem, ptas(problem, gap, prune), gap, best)
        if has_one_dimension(problem):
            assert_solves(problem, fptas(problem, gap, prune), gap, best)
    if has_one_dimension(problem):
        assert_solves(problem, coverpack.solve(problem, method="dp"), 0, best)
    if is_uniform(problem):
        assert_solves(problem, coverpack.solve(problem, method="uniform"), 0, best)


def changed(problem, quantity=lambda x: x, value=lambda x: x):
    word, total = ("profit", "capacity") if problem.maximise else ("cost", "demand")
    keywords = {key: quantity(getattr(problem, key)) for key in ("lower", "upper", total)}
    return problem.replace(
        **keywords, **{f"unit_{word}": value(problem.unit), f"fixed_{word}": value(problem.fixed)}
    )


def small(seed):
    """Small enough for the whole enumeration, of each kind in turn."""
    kinds = (dict(n=4, m=2), dict(n=6, m=1), dict(n=6, m=1, uniform=True), dict(n=2, m=2, assignment=True))
    return tiny(seed, plain=True, **kinds[seed % len(kinds)])


@pytest.mark.parametrize(("problem", "best"), stored("errata.json"))
def test_counterexamples_to_the_printed_algorithms(problem, best):
    for gap in (1, 0.25, 0.01):
        assert_every_method_solves(problem, gap, best)


@pytest.mark.parametrize("gap", GAPS)
@pytest.mark.parametrize("kind", [dict(n=8, m=1), dict(n=5, m=2), dict(n=3, m=2, assignment=True)], ids=str)
def test_ptas(kind, gap):
    for seed in range(40):
        problem = tiny(seed + round(1000 * gap), plain=True, **kind)
        best = optimum(problem)
        for prune in (True, False):
            assert_solves(problem, ptas(problem, gap, prune), gap, best)


@pytest.mark.parametrize("kind", [dict(n=8, m=3), dict(n=3, m=3, assignment=True)], ids=str)
@pytest.mark.parametrize("splits", ["as usual", "none"])
def test_pruned_ptas_at_a_gap_that_the_root_does_not_settle(kind, splits, monkeypatch):
    """With no splits, all the work falls to the pruned enumeration of pivots and subsets."""
    if splits == "none":
        monkeypatch.setattr(_ptas, "subset_size", lambda search: 0)
    for seed in range(100):
        problem = tiny(seed, plain=True, **kind)
        assert_solves(problem, ptas(problem, 0.001), 0.001)


def test_k_items_are_enough_to_close_every_subset(monkeypatch):
    """The paper's own argument proves the gap, without the safeguard that lets a subset grow."""
    screen, survivors = _partial_enumeration.screen, []
    monkeypatch.setattr(_partial_enumeration, "screen", lambda *given: survivors.append(screen(*given)))
    for seed in range(60):
        ptas(tiny(seed, n=6, m=2, plain=True), 1.01, prune=False)
        ptas(tiny(seed, n=3, m=2, plain=True, assignment=True), 1.01, prune=False)
    assert len(survivors) > 500
    assert survivors == [None] * len(survivors)


def test_fptas_and_dp():
    for seed in range(250):
        problem = tiny(seed, n=8, m=1, plain=True)
        best = optimum(problem)
        assert_solves(problem, coverpack.solve(problem, method="dp"), 0, best)
        assert_solves(problem, coverpack.solve(problem, 0.02, method="dp"), 0.02, best)
        for gap in (1e200, *GAPS, 0.001):
            for prune in (True, False):
                assert_solves(problem, fptas(problem, gap, prune), gap, best)


def test_the_greedy_solution_is_within_a_factor_2():
    for seed in range(500):
        problem = tiny(seed, n=7, m=1, plain=True)
        if best := optimum(problem):
            found = Search(problem, Run(), prune=False).carry_out("greedy", line_of)
            low, high = sorted((found.objective, found.bound))
            assert low <= best <= high <= 2.001 * low


def test_uniform():
    for seed in range(400):
        problem = tiny(seed, n=8, m=1, plain=True, uniform=True)
        assert_solves(problem, coverpack.solve(problem, method="uniform"))


@pytest.mark.parametrize("window", [(0, 9), (1, 40), (5, 7), (30, 31), (6, 6)], ids=str)
def test_uniform_agrees_with_dp_on_many_items(window):
    rng = np.random.default_rng(window)
    for _ in range(10):
        unit, total = rng.integers(0, 20, 60), int(rng.integers(1, 50 * window[1]))
        fixed = (20 - unit) * rng.choice(window) + rng.integers(0, rng.choice([2, 200]), 60)
        for values in (
            dict(demand=total, unit_cost=unit, fixed_cost=fixed),
            dict(capacity=total, unit_profit=unit, fixed_profit=fixed),
        ):
            problem = coverpack.Selection(lower=window[0], upper=window[1], **values)
            best = coverpack.solve(problem, method="dp").objective
            assert_solves(problem, coverpack.solve(problem, method="uniform"), 0, best)


def test_decimals():
    for seed in range(60):
        assert_every_method_solves(changed(small(seed), lambda x: x / 10, lambda x: x / 100), 0.05)


def test_numbers_up_to_the_limit_are_exact():
    """Objectives near 1e29, in which a float would lose the difference between two solutions."""
    for seed in range(80):
        rng = np.random.default_rng(seed)
        problem = changed(
            small(seed),
            lambda x: x * 10**11 + (x > 0) * (x % 3),
            lambda x, rng=rng: rng.choice([0, 10**15 - 10**8], x.shape, p=[0.3, 0.7]) + x,
        )
        assert_every_method_solves(problem, (0.5, 1e-25)[seed % 3 == 0])


def test_endless_windows_and_totals_that_ask_nothing():
    for seed in range(80):
        problem = small(seed)
        last = np.arange(problem.shape[1]) == problem.shape[1] - 1
        if seed % 3:
            problem = problem.replace(
                upper=np.where(problem.upper == problem.upper.max(), math.inf, problem.upper)
            )
        elif problem.maximise:
            problem = problem.replace(capacity=np.where(last, math.inf if seed % 2 else 0, problem.capacity))
        else:
            problem = problem.replace(demand=np.where(last, 0, problem.demand))
        assert_every_method_solves(problem, 0.05)


@pytest.mark.parametrize("size", [1e-200, 1e-3, 1])
def test_raw_floats(size):
    for seed in range(40):
        problem = changed(small(seed), lambda x: x**1.0371 * math.pi / 3, lambda x: x * math.e * size)
        if (best := optimum(problem)) is None:
            continue
        methods = [partial(ptas, gap=0.01, prune=False), partial(ptas, gap=0.01)]
        if has_one_dimension(problem):
            methods += [partial(fptas, gap=0.01, prune=False), partial(coverpack.solve, method="dp")]
        if is_uniform(problem):
            methods += [partial(coverpack.solve, method="uniform")]
        for method in methods:
            result = method(problem)
            low, high = sorted((result.bound, result.objective))
            assert result.status in (("optimal", "within_gap") if "gap" in method.keywords else ("optimal",))
            assert low * (1 - 1e-9) <= best <= high * (1 + 1e-9)
            assert high <= low * 1.01


@pytest.mark.parametrize("fixed", [1, math.pi / 1e9])
def test_the_fptas_needs_no_bound_on_the_ratio_of_costs(fixed):
    """One item costs 1e15 times the others, yet the lists stay short enough for a megabyte."""
    rng = np.random.default_rng(0)
    upper = rng.integers(10**9, 10**10, 40)
    costs = np.append(fixed * (upper[1:] + 10**9), 1e15)
    unit = np.append(np.zeros(39), 1e15)
    problem = coverpack.Selection(
        demand=upper.sum() // 2, upper=np.roll(upper, -1), fixed_cost=costs, unit_cost=unit
    )
    assert fptas(problem, 0.1, prune=False, memory_limit=1e6).status == "within_gap"


@pytest.mark.parametrize("maximise", [False, True])
@pytest.mark.parametrize("kind", [coverpack.Selection, coverpack.Assignment])
def test_ptas_on_many_items_in_order_of_price(kind, maximise):
    rng = np.random.default_rng(0)
    upper = rng.integers(20, 200, (4000, 3))
    unit, total = np.sort(rng.integers(5, 500, upper.shape), axis=0), upper.sum(axis=0) // 5
    fixed = rng.integers(0, 9000, upper.shape if kind is coverpack.Assignment else len(upper))
    keywords = dict(capacity=total, unit_profit=unit, fixed_profit=fixed)
    if not maximise:
        keywords = dict(demand=total, unit_cost=unit, fixed_cost=fixed)
        keywords |= (
            dict(min_per_item=np.arange(4000) % 2, max_per_item=3) if kind is coverpack.Assignment else {}
        )
    result = ptas(kind(lower=upper // 2, upper=upper, **keywords), 0.005)
    assert result.status in ("optimal", "within_gap")
