"""What the methods refuse, and how they stop."""

import _thread
import threading

import numpy as np
import pytest
from enumeration import value

import coverpack
from coverpack import approximation

METHODS = ("ptas", "fptas", "dp", "uniform")
PLAIN = coverpack.Selection(demand=3, lower=1, upper=[2, 2], unit_cost=[1, 2])


def hard(maximise=False, n=60):
    """A subset sum with large numbers, which no method here finishes."""
    size = 2 * np.random.default_rng(0).integers(10**11, 10**12, n)
    total = size.sum() // 4 * 2 + 1
    values = dict(capacity=total, unit_profit=1) if maximise else dict(demand=total, unit_cost=1)
    return coverpack.Selection(lower=size, upper=size, **values)


def assert_stopped(problem, result, reason):
    total = (problem.capacity if problem.maximise else problem.demand)[0]
    assert (result.status, result.stopped_by) == ("feasible", reason)
    assert result.objective == value(problem, result.selected, result.quantities)
    assert total - 1 <= result.bound < np.inf if problem.maximise else 0 <= result.bound <= total + 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict(unit_cost=[1, -2]), r"negative values, and unit_cost\[1, 0\] is -2"),
        (dict(fixed_cost=[-1, 0]), r"negative values, and fixed_cost\[0\] is -1"),
        (dict(capacity=3), "has costs and a capacity"),
        (dict(unit_cost=None, fixed_cost=None, unit_profit=1), "has profits and a demand"),
        (dict(minimums="line"), "award rule minimums"),
        (dict(min_selected=1, max_selected=2), "award rules min_selected, max_selected"),
        (dict(required=[0]), "award rule required"),
        (dict(excluded=[0]), "award rule excluded"),
        (dict(max_share=0.9), "award rule max_share"),
        (dict(price_breaks=[(0, 0, 3, 4, 1)]), "award rule price_breaks"),
        (dict(pack_size=2), "award rule pack_size"),
        (dict(line_cost=1), "award rule line_cost"),
        (dict(conflicts=[(0, 1)]), "award rule conflicts"),
        (dict(requires=[(0, 1)]), "award rule requires"),
        (dict(limits=[coverpack.Limit("count", at_most=1)], max_count=2), "award rules? .*limits"),
        (dict(rebates=[coverpack.Rebate(0, rate=0.1)]), "award rule rebates"),
    ],
)
def test_outside_the_paper_auto_is_named(method, changes, message):
    with pytest.raises(ValueError, match=f"method '{method}' .*{message}; use method 'auto'"):
        coverpack.solve(PLAIN.replace(**changes), 0.1, method=method)


@pytest.mark.parametrize(
    ("problem", "method", "gap", "message"),
    [
        (PLAIN, "ptas", 0, "needs a gap above 0.*'auto'"),
        (PLAIN, "fptas", 0, "needs a gap above 0.*'dp'"),
        (PLAIN.replace(upper=[2, 3]), "uniform", 0, r"upper\[0\] is 2 and upper\[1\] is 3; use method 'dp'"),
        (coverpack.Selection(demand=[1, 1], upper=[[1, 1]]), "fptas", 0.1, "has 2; use method 'ptas'"),
        (coverpack.Assignment(demand=1, upper=[1]), "dp", 0, "an Assignment; use method 'ptas'"),
        (coverpack.Assignment(demand=[1, 1], upper=[[1, 1]]), "ptas", 0.1, "not with a max_per_item.*'auto'"),
        (
            coverpack.Assignment(capacity=1, upper=[1], unit_profit=1, min_per_item=1),
            "ptas",
            1,
            "min_per_item",
        ),
    ],
)
def test_a_method_names_one_that_works(problem, method, gap, message):
    with pytest.raises(ValueError, match=message):
        coverpack.solve(problem, gap, method=method)


def test_the_public_functions_check_their_arguments_at_once():
    for function in (approximation.subproblems, approximation.zero_optimum):
        with pytest.raises(ValueError, match="award rule required"):
            function(PLAIN.replace(required=[0]))
    with pytest.raises(ValueError, match="must be a Selection or an Assignment"):
        approximation.ptas(PLAIN.to_dict(), 0.1)
    with pytest.raises(ValueError, match="must come from subproblems"):
        approximation.knapsack_fptas(PLAIN, 0.1)
    with pytest.raises(ValueError, match="gap must be a number"):
        approximation.fptas(PLAIN, -1)


@pytest.mark.parametrize("maximise", [False, True])
@pytest.mark.parametrize("method", ["ptas", "fptas", "dp"])
@pytest.mark.parametrize(
    "limit", [dict(time_limit=0), dict(time_limit=0.05), dict(memory_limit=2e4)], ids=str
)
def test_a_limit_leaves_a_solution_and_a_bound(method, maximise, limit):
    problem = hard(maximise)
    assert_stopped(problem, coverpack.solve(problem, 1e-15, method=method, **limit), *limit)


@pytest.mark.parametrize("scheme", [approximation.ptas, approximation.fptas])
def test_the_unpruned_schemes_stop_too(scheme):
    assert_stopped(hard(), scheme(hard(), 1e-15, prune=False, time_limit=0.05), "time_limit")


def test_uniform_stops_too():
    result = coverpack.solve(PLAIN.replace(demand=2), method="uniform", time_limit=0)
    assert (result.status, result.stopped_by, result.objective) == ("feasible", "time_limit", 3)


@pytest.mark.parametrize("method", ["ptas", "dp"])
def test_ctrl_c_gives_the_best_so_far(method):
    timer = threading.Timer(0.01, _thread.interrupt_main)

    def press_once(*_):
        if timer.ident is None:
            timer.start()

    with pytest.raises(coverpack.Interrupted) as caught:
        coverpack.solve(hard(), 1e-15, method=method, progress=press_once)
    assert_stopped(hard(), caught.value.result, "interrupt")


@pytest.mark.parametrize("method", ["ptas", "dp"])
def test_progress_sees_the_gap_close_and_can_end_the_run(method):
    seen = []

    def progress(objective, bound, seconds):
        seen.append((objective, bound))
        if len(seen) == 2:
            raise LookupError

    with pytest.raises(LookupError):
        coverpack.solve(hard(), 1e-15, method=method, progress=progress)
    (first, first_bound), (second, second_bound) = seen
    assert first_bound <= second_bound <= second <= first
