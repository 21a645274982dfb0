"""A run that is stopped, short of memory or shared between threads still gives a true answer."""

import numpy as np
import pytest
from assignments import correlated, jobs
from enumeration import assert_solves, value
from scipy import optimize, sparse

import coverpack


def linear_bound(problem):
    """The optimum of a generalized assignment's linear relaxation."""
    n, m = problem.shape
    loads = sparse.kron(np.ones((1, n)), sparse.eye(m)) @ sparse.diags(problem.upper.ravel())
    counts = sparse.kron(sparse.eye(n), np.ones((1, m)))
    return optimize.linprog(problem.fixed.ravel(), loads, problem.capacity, counts, np.ones(n)).fun


def interrupted_once_solved(problem, **options):
    def progress(objective, bound, seconds):
        if objective is not None:
            raise KeyboardInterrupt

    with pytest.raises(coverpack.Interrupted) as caught:
        coverpack.solve(problem, progress=progress, **options)
    return caught.value.result


@pytest.mark.parametrize("threads", [1, 3])
def test_an_interrupted_search_keeps_its_solution_and_the_linear_bound(threads):
    """With 20 dimensions, rounding errors in the basis once wrecked that bound."""
    problem = correlated(400, 20, seed=1)
    result = interrupted_once_solved(problem, threads=threads)
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert value(problem, result.selected, result.quantities) == result.objective
    assert linear_bound(problem) - 1e-6 <= result.bound < result.objective


def test_a_time_limit_stops_a_proof_that_is_out_of_reach():
    result = coverpack.solve(correlated(200, 20), time_limit=0.1)
    assert result.stopped_by == "time_limit"
    assert result.status in ("feasible", "unknown")


def test_no_stop_leaves_a_false_bound():
    problem = correlated(80, 6)
    best = coverpack.solve(problem).objective
    for seconds in np.geomspace(1e-4, 0.03, 12):
        result = coverpack.solve(problem, time_limit=seconds, threads=2)
        assert result.bound <= best
        assert result.objective is None or result.objective >= best


def test_a_core_that_outgrows_the_memory_limit_stops_with_a_solution():
    problem = correlated(400, 20)
    result = coverpack.solve(problem, memory_limit=0)
    assert (result.status, result.stopped_by) == ("feasible", "memory_limit")
    assert result.bound < result.objective == value(problem, result.selected, result.quantities)


def test_threads_agree_on_the_optimum_and_repeat_their_answer():
    problem = correlated(50, 8, seed=1)
    best = coverpack.solve(problem, threads=1).objective
    first, second = (coverpack.solve(problem, threads=3) for _ in range(2))
    assert_solves(problem, first, best=best)
    assert np.array_equal(first.selected, second.selected)


def test_a_sample_is_enough_for_a_loose_gap_and_agrees_with_a_tight_one():
    problem = jobs(350_000, 3)
    loose, tight = coverpack.solve(problem, gap=0.05), coverpack.solve(problem, gap=1e-5)
    assert loose.gap <= 0.05
    assert tight.gap <= 1e-5
    assert loose.objective < tight.objective <= loose.bound
