"""Decimals are exact, and numbers that fit no grid are solved to 1e-9."""

import math

import numpy as np
import pytest
from enumeration import assert_solves, optimum, value
from instances import tiny

import coverpack
from coverpack._engine.off_grid import precise_sum


def test_whole_data_give_whole_answers():
    result = coverpack.solve(
        coverpack.Selection(demand=10**15, upper=10**15, unit_cost=10**15 - 1, fixed_cost=1)
    )
    assert result.objective == 10**30 - 10**15 + 1
    assert type(result.objective) is type(result.bound) is int
    assert result.quantities.dtype == np.int64


def test_long_prices_leave_quantities_whole():
    problem = coverpack.Selection(demand=7, upper=[5, 5], unit_cost=[np.pi, np.e])
    result = coverpack.solve(problem)
    assert result.quantities.tolist() == [[2], [5]]
    assert result.objective == pytest.approx(2 * np.pi + 5 * np.e, rel=1e-14)


def test_a_huge_limit_does_not_coarsen_small_decimals():
    problem = coverpack.Selection(
        demand=0.0003, lower=[0.0001, 0.0002, 0], upper=[0.0001, 0.0002, 1e15], unit_cost=[1, 1, 9]
    )
    assert_solves(problem, coverpack.solve(problem))


def test_a_dimension_off_the_grid_leaves_the_others_exact():
    third = 1 / 3
    problem = coverpack.Selection(
        demand=[0.1, 0],
        capacity=[0.3, 2 * third],
        lower=[[0.2, third]],
        upper=[[0.3, third]],
        unit_cost=[[-2, 0]],
    )
    result = coverpack.solve(problem)
    assert (result.objective, result.quantities.tolist()) == (-0.6, [[0.3, third]])


@pytest.mark.parametrize("shape", [dict(), dict(n=4, breaks=True), dict(n=3, assignment=True)])
@pytest.mark.parametrize(
    "keys", [("unit", "fixed"), ("unit", "fixed", "lower", "upper", "demand", "capacity")]
)
def test_raw_floats(shape, keys):
    for seed in range(100):
        rng = np.random.default_rng(seed)
        problem = tiny(seed, plain=True, **shape)
        problem = problem.replace(
            **{
                key: np.array(numbers)
                * rng.uniform(*((0.9, 0.95) if key == "lower" else (0.95, 1)), np.shape(numbers))
                for key, numbers in problem.to_dict().items()
                if key.startswith(keys)
            }
        )
        result, best = coverpack.solve(problem), optimum(problem)
        assert result.status == ("infeasible" if best is None else "optimal")
        if best is not None:
            assert result.objective == pytest.approx(float(best), rel=1e-9)
            assert result.objective == pytest.approx(
                float(value(problem, result.selected, result.quantities)), rel=1e-12
            )


def test_incremental_prices_that_would_drown_in_rounding_are_refused():
    problem = coverpack.Selection(
        demand=10,
        upper=[10],
        unit_cost=np.pi / 10,
        price_breaks=[(0, 0, 10, 20, 7e12)],
        discounts="incremental",
    )
    with pytest.raises(ValueError, match="incremental prices of item 0, dimension 0 span too many digits"):
        coverpack.solve(problem)
    result = coverpack.solve(problem.replace(demand=12, price_breaks=[(0, 0, 10, 20, 7)]))
    assert result.objective == pytest.approx(np.pi + 14)


@pytest.mark.parametrize("count", [0, 1, 7, 100_000])
def test_sums_off_the_grid_need_no_long_double(count):
    rng = np.random.default_rng(count)
    terms = np.exp(rng.normal(0, 5, count))
    for each in (terms, np.full(count, 0.1), np.r_[terms, 1 / 3, -terms[::-1]]):
        assert abs(precise_sum(each) - math.fsum(each)) <= math.ulp(math.fsum(each))
