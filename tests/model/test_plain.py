"""Arrays without rules take a short way through the core, which must end as the general way does."""

import inspect
import math
import pickle
import re

import numpy as np
import pytest
from instances import tiny

import coverpack

GOOD = dict(
    demand=100,
    lower=np.array([20, 50, 0]),
    upper=np.array([60.0, 90, 40]),
    unit_cost=np.array([3, 2, 4]),
    fixed_cost=np.array([10, 75, 0]),
)


def as_lists(keywords):
    return {
        key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in keywords.items()
    }


def assert_same_end(keywords, gap=0):
    plain, general = coverpack.Selection(**keywords), coverpack.Selection(**as_lists(keywords))
    assert plain._plain is not None
    assert general._plain is None
    short, long = coverpack.solve(plain, gap), coverpack.solve(general, gap)
    assert repr(short.to_dict() | dict(seconds=0)) == repr(long.to_dict() | dict(seconds=0))
    assert short.statistics == long.statistics
    assert vars(short).keys() == vars(long).keys()
    for name in ("selected", "quantities"):
        mine, theirs = getattr(short, name), getattr(long, name)
        assert mine is None or (mine.dtype, mine.flags.writeable) == (theirs.dtype, False)
    assert plain == general == pickle.loads(pickle.dumps(plain))
    assert (plain.shape, plain._extents) == (general.shape, general._extents)


@pytest.mark.parametrize(("quantity", "money"), [(1, 1), (1, 0.25), (0.5, 1), (1, math.pi)])
def test_both_ways_give_the_same_result(quantity, money):
    for seed in range(40):
        problem = tiny(seed, 7, 1 + seed % 3)
        keywords = {
            key: value * (money if key.startswith(("unit", "fixed")) else quantity)
            for key, value in problem._keywords().items()
        }
        if np.isfinite(keywords["upper"]).all():
            assert_same_end(keywords, 0.2 * (seed % 4 == 0))


def test_columns_of_a_table_and_arrays_in_any_order():
    table = np.random.default_rng(0).integers(1, 50, (9, 5))
    assert_same_end(dict(lower=table[:, 0], upper=table[:, 0], fixed_profit=table[::-1, 1], capacity=90))
    upper = np.asfortranarray(table[:, 2:], float)
    unit = np.broadcast_to(table[0, :3], (9, 3))
    assert_same_end(dict(upper=upper, lower=1, unit_cost=unit, fixed_cost=7.0, demand=table[:3, 0]))


def test_one_array_may_be_given_for_several_arguments():
    size = np.array([3, 4, 5])
    assert_same_end(dict(upper=size, lower=size, unit_profit=size, fixed_profit=size, capacity=8))


def test_the_problem_keeps_a_copy_that_cannot_be_changed():
    upper = GOOD["upper"].copy()
    problem = coverpack.Selection(**GOOD | dict(upper=upper))
    upper[:] = 0
    assert problem.upper.tolist() == [[60], [90], [40]]
    assert not any(array.flags.writeable for array in (problem.upper, problem.fixed, problem.demand))
    assert (problem.capacity, problem.items, problem.maximise) == (None, None, False)


@pytest.mark.parametrize(
    "changes",
    [
        dict(lower=np.array([20, 50])),
        dict(lower=np.array([20, 95, 0])),
        dict(lower=41),
        dict(lower=np.array([20, -1, 0])),
        dict(upper=np.ones((3, 1, 1))),
        dict(upper=np.ones(0)),
        dict(upper=np.array([60, np.inf, 40]), unit_cost=np.array([1, -1, 1])),
        dict(unit_cost=np.array([1, np.nan, 2])),
        dict(unit_cost=np.ones((1, 3))),
        dict(fixed_cost=np.array([1, np.inf, 2])),
        dict(fixed_cost=np.array([1, -np.inf, 2])),
        dict(fixed_cost=np.array([1, -(2**62), 2])),
        dict(demand=np.array([1, 2])),
        dict(demand=math.inf),
        dict(demand=True),
        dict(demand=10**400),
        dict(demand=None),
        dict(capacity=math.nan),
        dict(unit_profit=1),
    ],
    ids=str,
)
def test_wrong_arrays_get_the_message_that_wrong_lists_do(changes):
    with pytest.raises(ValueError, match=r".") as from_lists:
        coverpack.Selection(**as_lists(GOOD | changes))
    with pytest.raises(ValueError, match=re.escape(str(from_lists.value))):
        coverpack.Selection(**GOOD | changes)


def test_no_other_keyword_is_passed_over():
    numbers = {*GOOD, "capacity", "unit_profit", "fixed_profit"}
    for keyword in inspect.signature(coverpack.Selection).parameters.keys() - numbers:
        with pytest.raises(ValueError, match=keyword):
            coverpack.Selection(**GOOD, **{keyword: "nonsense"})


def test_memory_serves_again_only_once_nothing_sees_it():
    """Of every third problem and result, a view of one array is kept."""
    views = {}
    for k in range(1, 13):
        upper = np.full((20_000, 2), k)
        problem = coverpack.Selection(capacity=upper.sum(axis=0), upper=upper, unit_profit=1)
        result = coverpack.solve(problem)
        assert result.objective == upper.sum()
        if k % 3 == 0:
            views[k] = [problem.upper[5:], result.quantities.T]
    assert all((view == k).all() for k, kept in views.items() for view in kept)
