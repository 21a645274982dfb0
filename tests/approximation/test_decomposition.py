"""The zero test, the subproblems, and the algorithms for one subproblem."""

import numpy as np
import pytest
from enumeration import assert_solves, exact, optimum, value
from instances import stored, tiny

import coverpack
from coverpack.approximation import knapsack_fptas, knapsack_ptas, subproblems, zero_optimum


def assert_decomposes(problem, best):
    """Each subproblem maps back at its own value, and the best of them is the optimum."""
    found = []
    for subproblem in subproblems(problem):
        solved = knapsack_ptas(subproblem, 1e-12)
        lifted = subproblem.lift(solved.selected)
        found.append(value(problem, lifted.selected, lifted.quantities))
        assert found[-1] == exact(subproblem.constant) + exact(solved.objective)
    assert (max if problem.maximise else min)(found, default=None) == best


def assert_zero_test(problem, best):
    result = zero_optimum(problem)
    if best == 0:
        assert_solves(problem, result, 0, 0)
    else:
        assert result is None


@pytest.mark.parametrize(("problem", "best"), stored("errata.json"))
def test_counterexamples_to_the_printed_decomposition(problem, best):
    assert_zero_test(problem, best)
    assert_decomposes(problem, best)
    if isinstance(problem, coverpack.Selection) and problem.shape[1] == 1:
        for subproblem in subproblems(problem):
            assert_solves(subproblem.problem, knapsack_fptas(subproblem, 0.25), 0.25)


def test_zero_optimum():
    zeros = 0
    for seed in range(400):
        problem = tiny(seed, n=3, m=2, plain=True, assignment=seed % 2)
        best = optimum(problem)
        zeros += best == 0
        assert_zero_test(problem, best)
    assert zeros > 30


@pytest.mark.parametrize("kind", [dict(n=4, m=2), dict(n=2, m=3), dict(n=3, m=2, assignment=True)], ids=str)
def test_the_best_subproblem_is_the_optimum(kind):
    for seed in range(60):
        problem = tiny(seed, plain=True, **kind)
        assert_decomposes(problem, optimum(problem))


def test_a_demand_of_zero_needs_no_pivot():
    assert_decomposes(coverpack.Selection(demand=0, upper=[1], fixed_cost=[5]), 0)
    assert_decomposes(
        coverpack.Assignment(demand=[0, 1], upper=[[1, 1]], fixed_cost=[[5, 2]], max_per_item=2), 2
    )


def test_a_subproblem_has_the_papers_data_in_the_problems_units():
    problem = coverpack.Selection(
        demand=1.1,
        lower=[0.1, 0.2, 0.3],
        upper=[0.4, 0.5, 0.9],
        unit_cost=[30, 20, 10],
        fixed_cost=[1, 2.5, 3],
    )
    subproblem = next(found for found in subproblems(problem) if found.pivots == (1,))
    assert subproblem.items.tolist() == [0, 2]
    assert subproblem.weights.tolist() == [[0.1], [0.9]]
    assert subproblem.values.tolist() == [4, 12]
    assert (subproblem.totals, subproblem.unit, subproblem.room) == ([0.9], [20], [0.3])
    assert subproblem.constant == 6.5
    assert subproblem.lift([False, True]).quantities.tolist() == [[0], [0.2], [0.9]]
    with pytest.raises(ValueError, match="not feasible for the subproblem: a demand is not met"):
        subproblem.lift([True, False])
    with pytest.raises(ValueError, match=r"booleans of shape \(2,\)"):
        subproblem.lift([0.5, 1])


def test_subproblems_are_lazy():
    problem = coverpack.Selection(demand=np.ones(20), upper=np.ones((1000, 20)), fixed_cost=1)
    assert next(subproblems(problem)).pivots == (0,) * 20


@pytest.mark.parametrize("gap", [5, 1, 0.3, 0.01])
def test_algorithms_1_to_3_on_one_subproblem(gap):
    for seed in range(25):
        for subproblem in subproblems(tiny(seed + round(100 * gap), n=7, m=1, plain=True)):
            best = optimum(subproblem.problem)
            assert_solves(subproblem.problem, knapsack_ptas(subproblem, gap, prune=False), gap, best)
            assert_solves(subproblem.problem, knapsack_fptas(subproblem, gap), gap, best)
