"""`method="highs"`: right answers, whatever HiGHS claims."""

import math

import numpy as np
import pytest
from enumeration import assert_solves, value
from instances import stored, tiny

import coverpack
from coverpack._linear import highs_solver


def highs(problem, **options):
    return coverpack.solve(problem, method="highs", threads=1, **options)


def hard():
    """HiGHS finds solutions at once, but needs minutes for the proof."""
    rng = np.random.default_rng(1)
    size = rng.integers(1000, 10000, (100, 5))
    return coverpack.Selection(
        demand=size.sum(axis=0) // 2, lower=size, upper=size, fixed_cost=size.sum(axis=1) + 500
    )


@pytest.mark.parametrize(
    "shape", [{}, dict(rules=True, breaks=True, n=4), dict(assignment=True, n=4, m=2)], ids=str
)
@pytest.mark.parametrize("gap", [0, 0.1])
def test_against_enumeration(shape, gap):
    for seed in range(40):
        problem = tiny(seed, **shape)
        result = highs(problem, gap=gap)
        assert_solves(problem, result, gap)
        if not gap:
            assert result.method == ("highs+auto" if result.status == "infeasible" else "highs")


@pytest.mark.parametrize(("problem", "best"), stored("reports.json"))
def test_cases_that_tolerances_get_wrong(problem, best):
    assert_solves(problem, highs(problem), best=best)


@pytest.mark.parametrize("size", [10**6, 10**9, 10**14])
def test_near_ties_among_long_numbers(size):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        weight = size + rng.integers(-3, 4, 6)
        problem = coverpack.Selection(
            capacity=3 * size, lower=weight, upper=weight, fixed_profit=weight + rng.integers(0, 3, 6)
        )
        result = highs(problem)
        assert_solves(problem, result)
        assert size == 10**6 or result.method == "highs+auto"


def test_raw_floats():
    rng = np.random.default_rng(0)
    problem = coverpack.Selection(
        demand=20, upper=rng.integers(1, 9, 9), unit_cost=rng.random(9), fixed_cost=rng.random(9)
    )
    for case in (problem, problem.replace(upper=problem.upper + rng.random((9, 1)))):
        result = highs(case)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(coverpack.solve(case).objective, rel=1e-9)


@pytest.mark.parametrize(
    "claim",
    [
        highs_solver.Outcome(math.inf),
        highs_solver.Outcome(1.0, np.array([1e-7, 0, 1, 0])),
        highs_solver.Outcome(5000.0, np.array([1, 0, 1, 0.0])),
    ],
    ids=["infeasible", "a switch that is almost off supplies", "a bound above its own solution"],
)
def test_false_claims_are_overruled(monkeypatch, claim):
    monkeypatch.setattr(highs_solver, "search", lambda *_: claim)
    result = highs(coverpack.Selection(demand=1, upper=[900, 5], unit_cost=[1, 20], fixed_cost=[1000, 3]))
    assert (result.status, result.objective, result.method) == ("optimal", 23, "highs+auto")


def test_time_limit():
    result = highs(hard(), time_limit=0.2)
    assert result.stopped_by == "time_limit"
    assert result.status in ("feasible", "unknown")


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_progress_can_end_the_run(error):
    problem, seen = hard(), []

    def progress(objective, bound, seconds):
        if objective is not None:
            seen.append(objective)
            raise error

    with pytest.raises(error) as caught:
        highs(problem, progress=progress)
    if error is KeyboardInterrupt:
        result = caught.value.result
        assert (result.status, result.stopped_by) == ("feasible", "interrupt")
        assert (
            result.bound <= value(problem, result.selected, result.quantities) == result.objective <= seen[0]
        )
