"""Pairs that an assignment may not use, under every method."""

import json
import pickle

import numpy as np
import pytest
from assignments import highs_optimum, mixed
from enumeration import assert_solves, optimum, value
from instances import tiny

import coverpack
from coverpack._engine.audit import audit
from coverpack.approximation import ptas, subproblems, zero_optimum

JOBS = coverpack.Assignment(
    items=["weld", "paint"],
    dimensions=["Ann", "Bo"],
    lower=1,
    upper=1,
    fixed_cost=[[1, 5], [1, 3]],
    capacity=2,
    min_per_item=1,
    excluded=[("weld", "Ann")],
)


def with_pairs(problem, seed):
    return problem.replace(excluded=np.argwhere(np.random.default_rng(seed).random(problem.shape) < 0.3))


@pytest.mark.parametrize(("method", "count"), [("auto", 200), ("highs", 30)])
def test_against_enumeration(method, count):
    for seed in range(count):
        problem = with_pairs(tiny(seed, n=3, m=3, assignment=True), seed)
        assert_solves(problem, coverpack.solve(problem, method=method))


def test_larger_ones_against_a_model_that_makes_the_pairs_too_large():
    for seed in range(12):
        keywords = mixed(seed, n=10)
        problem = with_pairs(
            coverpack.Assignment(**keywords | dict(capacity=keywords.get("capacity", 9999))), seed
        )
        lower, upper = problem.lower.copy(), problem.upper.copy()
        for pair in problem.excluded:
            lower[pair] = upper[pair] = problem.capacity[pair[1]] + 1
        best = highs_optimum(problem.replace(lower=lower, upper=upper, excluded=None))
        assert_solves(problem, coverpack.solve(problem), best=best)


def test_the_methods_of_the_paper():
    for seed in range(120):
        problem = with_pairs(tiny(seed, n=3, m=2, assignment=True, plain=True), seed)
        best = optimum(problem)
        assert_solves(problem, ptas(problem, 0.3, prune=bool(seed % 2)), 0.3, best)
        assert (zero_optimum(problem) is not None) == (best == 0)
        lifted = [part.lift(coverpack.solve(part.problem).selected) for part in subproblems(problem)]
        values = [value(problem, result.selected, result.quantities) for result in lifted]
        assert (max if problem.maximise else min)(values, default=None) == best


def test_copies_keep_the_pairs():
    assert JOBS.excluded == ((0, 0),)
    assert JOBS.to_dict()["excluded"] == [[0, 0]]
    for copy in (
        pickle.loads(pickle.dumps(JOBS)),
        coverpack.from_dict(json.loads(json.dumps(JOBS.to_dict()))),
    ):
        assert copy == JOBS != JOBS.replace(excluded=[])
        assert coverpack.solve(copy).objective == 6


def test_the_audit_and_the_reasons_name_them():
    on = np.array([[True, False], [True, False]])
    assert [fault.message for fault in audit(JOBS, on, on * 1.0).faults] == [
        "weld, Ann: excluded, but assigned"
    ]
    assert "fits in 0 dimensions once" in coverpack.solve(JOBS.replace(excluded=[(0, 0), (0, 1)])).reason
    assert "1 on offer with 1 pair excluded" in coverpack.solve(JOBS.replace(demand=[2, 0])).reason
    crowded = JOBS.replace(capacity=1, excluded=[(0, 0), (1, 0)])
    assert "with weld in Ann, paint in Ann excluded" in coverpack.solve(crowded).reason


def test_an_excluded_window_may_be_endless():
    problem = coverpack.Assignment(upper=[[np.inf, 2]], unit_profit=1, demand=0, excluded=[(0, 0)])
    assert coverpack.solve(problem).objective == 2


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([0], r"excluded\[0\] must be a row \(item, dimension\)"),
        ([(0, 0), (0, "Bob")], r"\[1\], dimension.*'Bo'"),
    ],
)
def test_bad_pairs(pairs, message):
    with pytest.raises(ValueError, match=message):
        JOBS.replace(excluded=pairs)
