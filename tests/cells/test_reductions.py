"""What is left out before a search is chosen, against enumeration."""

import mixtures
import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import tiny

import coverpack
from benchmarks.families import correlated
from coverpack._engine.settings import override


def with_columns(problem, lower, upper, unit, demand, capacity):
    def wider(cells, more):
        return np.column_stack([cells, more])

    m = problem.shape[1]
    return problem.replace(
        lower=wider(problem.lower, lower),
        upper=wider(problem.upper, upper),
        demand=np.append(np.zeros(m) if problem.demand is None else problem.demand, demand),
        capacity=np.append(np.full(m, np.inf) if problem.capacity is None else problem.capacity, capacity),
        **{"unit_profit" if problem.maximise else "unit_cost": wider(problem.unit, unit)},
    )


def solved(problem, gap=0):
    result = coverpack.solve(problem, gap=gap)
    assert_solves(problem, result, gap)
    return result.statistics


def is_knapsack(statistics):
    return "relaxation" in statistics.methods and "branch_and_bound" not in statistics.methods


@pytest.mark.parametrize("breaks", [False, True])
def test_dimensions_that_are_idle_or_just_bind(breaks):
    as_knapsacks = 0
    for seed in range(80):
        rng, problem = np.random.default_rng(seed), tiny(seed, 5, 1, breaks=breaks, rules=seed % 4 == 0)
        n = problem.shape[0]
        lower = rng.integers(0, 3, (n, 2))
        upper, unit = lower + rng.integers(0, 3, (n, 2)), rng.integers(-3, 4, (n, 2))
        wanted = np.where(unit > 0 if problem.maximise else unit < 0, upper, lower).sum(axis=0)
        capacity = np.maximum(0, wanted - [0, seed % 3 == 0])
        wider = with_columns(problem, lower, upper, unit, [0, 0], capacity).replace(max_share=None)
        as_knapsacks += is_knapsack(solved(wider))
    assert as_knapsacks >= 20


def test_dimensions_that_repeat_another_or_nearly():
    as_knapsacks = 0
    for seed in range(120):
        rng, problem = np.random.default_rng(seed), tiny(seed, 5, 1, plain=seed % 2 == 0)
        unit = rng.integers(-3, 4, problem.shape) * ((problem.lower == problem.upper) | (seed % 5 == 0))
        demand = 0 if problem.demand is None else max(0, problem.demand[0] + rng.integers(-1, 2))
        capacity = np.inf if problem.capacity is None else problem.capacity[0] + rng.integers(0, 2)
        wider = with_columns(problem, problem.lower, problem.upper, unit, demand, capacity)
        as_knapsacks += is_knapsack(solved(wider))
    assert as_knapsacks >= 40


def test_windows_that_repeat_touch_or_cover_each_other():
    removed = 0
    for seed in range(150):
        rng, problem = np.random.default_rng(seed), tiny(seed, 3, 2, plain=True)
        rows = []
        for i, j in np.ndindex(problem.shape):
            for _ in range(rng.integers(3)):
                start = max(0, rng.choice([problem.lower[i, j], problem.upper[i, j]]) + rng.integers(-1, 3))
                unit = problem.unit[i, j] + rng.choice([-1, 0, 0, 1])
                rows.append((i, j, start, start + rng.integers(3), unit))
        changed = problem.replace(price_breaks=rows, minimums="line" if seed % 2 else "all")
        removed += solved(changed).removed_windows > 0
    assert removed >= 50


@pytest.mark.parametrize("gap", [0, 0.1])
def test_each_choice_of_a_few_windows(gap):
    runs = [solved(tiny(seed, 5, 1, breaks=True, rules=seed % 3 == 0), gap) for seed in range(100)]
    assert sum("window_choices" in run.methods for run in runs) >= 30


@pytest.mark.parametrize("gap", [0, 0.1])
def test_a_count_that_is_slack_or_binds(gap):
    runs = []
    for seed in range(100):
        problem = tiny(seed, 7, 1)
        limits = dict(max_selected=problem.shape[0] * 2 // 3) if seed % 2 else dict(min_selected=2)
        runs.append(solved(problem.replace(**limits), gap))
    tried = [run for run in runs if "slack_rules" in run.methods]
    assert 20 <= sum(map(is_knapsack, tried)) <= len(tried) - 10


def test_a_conflict_that_is_slack_or_binds():
    """With two items in conflict, the optimum is the better of those without either."""
    runs = []
    for seed in range(80):
        problem = tiny(seed, 7, 2, breaks=seed % 4 == 0)
        if problem.shape[0] < 2:
            continue
        optima = [best for i in (0, 1) if (best := optimum(problem.replace(excluded=[i]))) is not None]
        best = (max if problem.maximise else min)(optima, default=None)
        with override(slack_rules=True):
            result = coverpack.solve(problem.replace(conflicts=[(0, 1)]))
        assert_solves(problem, result, best=best)
        runs.append(result.statistics.methods)
    tried = [methods for methods in runs if "slack_rules" in methods]
    assert 5 <= sum("integer_program" in methods for methods in tried) <= len(tried) - 20


def test_line_costs_become_windows():
    for seed in range(120):
        rules = ["line_cost", *(["line_minimums"], ["price_breaks"], ["max_selected"], [])[seed % 4]]
        stated = mixtures.mixture(seed, top=6, rules=rules)
        result = mixtures.assert_solves(stated, mixtures.optimum(stated))
        assert "integer_program" not in result.statistics.methods


def test_packs_that_are_slack_or_bind():
    runs = []
    for seed in range(120):
        stated = mixtures.mixture(seed, top=6, rules=["pack_size", "line_cost"][: 1 + seed % 2])
        with override(slack_rules=True):
            runs.append(mixtures.assert_solves(stated, mixtures.optimum(stated)).statistics.methods)
    tried = [methods for methods in runs if "slack_rules" in methods]
    assert 5 <= sum("integer_program" in methods for methods in tried) <= len(tried) - 10


def test_finer_units_give_the_same_optimum():
    for seed in range(100):
        problem = tiny(seed, 6, 2, plain=True, assignment=seed % 10 == 0 and seed < 30)
        scaled = ("lower", "upper", "demand", "capacity", "fixed_cost", "fixed_profit")
        finer = {key: 6 * value for key in scaled if (value := getattr(problem, key)) is not None}
        best = optimum(problem) if problem.fixed.size <= 8 else coverpack.solve(problem).objective
        result = coverpack.solve(problem.replace(**finer))
        assert (result.objective is None) if best is None else result.objective == 6 * best


def test_harmless_changes_leave_the_search_as_it_is():
    problem = coverpack.from_dict(correlated(40, 2, 1))
    ones, window = np.ones((40, 3)), (problem.lower[0, 0], problem.upper[0, 0], problem.unit[0, 0])
    changed = [
        problem.replace(price_breaks=[(0, 0, *window)]),
        problem.replace(pack_size=1, max_count=1),
        with_columns(problem, 0 * ones, ones, 0 * ones, [0] * 3, [40] * 3),
    ]
    plain = coverpack.solve(problem)
    for result in map(coverpack.solve, changed):
        assert (result.objective, result.statistics.nodes) == (plain.objective, plain.statistics.nodes)


@pytest.mark.parametrize("place", [0, 127, 128, 299])
def test_one_profit_off_the_step_of_the_others(place):
    """All items are alike but for one, which is worth 1 more."""
    profit = np.full(300, 6000)
    profit[place] += 1
    result = coverpack.solve(coverpack.Selection(capacity=75, lower=[7] * 300, upper=7, fixed_profit=profit))
    assert (result.status, result.objective, result.bound) == ("optimal", 60001, 60001)
