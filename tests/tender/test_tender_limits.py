"""When the search for tenders is chosen, and how it keeps to threads, memory and interrupts."""

import numpy as np
import pytest
from tenders import tender

import coverpack
from coverpack._engine.settings import override


def is_tender(problem):
    return "line_decomposition" in coverpack.solve(problem, gap=0.05).statistics.methods


def facility_location(seed, n):
    """Random costs leave a wide gap, and so a large tree."""
    rng = np.random.default_rng(seed)
    return coverpack.Selection(
        demand=1, upper=np.ones((n, n)), unit_cost=rng.integers(100, 200, (n, n)), fixed_cost=300
    )


def test_a_prohibitive_supplier_does_not_slow_the_search():
    problem = facility_location(1, 30)
    dear = problem.replace(fixed_cost=[10**13] + [300] * 29)
    without, result = coverpack.solve(problem.replace(excluded=[0])), coverpack.solve(dear)
    assert result.objective == without.objective
    assert result.statistics.nodes <= 2 * without.statistics.nodes + 10


def test_the_shape_picks_the_search():
    assert is_tender(tender(1, "split", n=12, m=40))
    assert not is_tender(tender(1, "split", n=40, m=3))
    shared_widely = coverpack.Selection(demand=25, upper=np.ones((60, 40)), fixed_cost=np.arange(60))
    assert not is_tender(shared_widely)


def test_a_minimum_that_can_overfill_a_line_goes_to_another_search():
    problem = tender(1, "whole", n=8, m=20)
    assert is_tender(problem.replace(capacity=problem.demand))
    assert not is_tender(problem.replace(capacity=problem.demand, lower=np.sign(problem.upper)))


def test_the_answer_does_not_depend_on_the_threads():
    problem = facility_location(1, 100)
    with override(work_before_plunge_threads=0):
        one, *others = (coverpack.solve(problem, threads=threads) for threads in (1, 2, 3))
    assert one.statistics.nodes > 100
    for other in others:
        assert np.array_equal(one.quantities, other.quantities)
        assert one.statistics.nodes == other.statistics.nodes


def test_little_memory_turns_the_search_depth_first_and_none_stops_it():
    problem = facility_location(1, 100)
    best = coverpack.solve(problem).objective
    short, none = (coverpack.solve(problem, memory_limit=limit) for limit in (160_000, 0))
    assert (short.status, short.objective) == ("optimal", best)
    assert (none.status, none.stopped_by) == ("feasible", "memory_limit")
    assert none.bound <= best <= none.objective


def test_an_interrupt_keeps_the_solution_and_a_true_bound():
    def interrupt(objective, bound, seconds):
        if objective is not None:
            raise KeyboardInterrupt

    problem = facility_location(1, 200)
    with pytest.raises(coverpack.Interrupted) as caught:
        coverpack.solve(problem, progress=interrupt)
    result = caught.value.result
    assert result.status == "feasible"
    assert 200 * 100 <= result.bound < result.objective
