"""Building problems: shapes, errors, and the JSON layout."""

import json
import pickle
import re
import subprocess
import sys
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from instances import tiny

import coverpack

GOOD = dict(
    demand=100, lower=[20, 50, 0], upper=[60, 90, 40], unit_cost=[3.1, 2.8, 4.0], fixed_cost=[10, 75, 0]
)
NAMED = dict(items=["Ash", "Birch", "Cedar"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict(lower=[20, 50]), "lower has shape (2,), but must be a scalar or have shape (3, 1)"),
        (dict(demand=[1, 2]), "demand has shape (2,)"),
        (dict(upper=[[1, 2], [3]]), "upper[1] has length 1, but upper[0] has length 2"),
        (dict(upper=np.ones((3, 1, 1))), "upper has 3 axes"),
        (dict(upper=[]), "at least one item"),
        (dict(unit_cost=[1, np.nan, 2]), "unit_cost[1] is NaN"),
        (dict(unit_cost=[1, None, 2]), "unit_cost[1] must be a number, not None"),
        (dict(fixed_cost=[1, 2, "3"]), "fixed_cost[2] must be a number, not '3'"),
        (dict(fixed_cost=[1, 2, 3j]), "fixed_cost[2] must be a number"),
        (dict(fixed_cost=[1, np.inf, 2]), "fixed_cost[1] is infinite"),
        (dict(fixed_cost=np.ma.array([1, 2, 3], mask=[0, 1, 0])), "fixed_cost has masked entries"),
        (dict(lower=[20, -1, 0]), "lower[1] is -1, but cannot be negative"),
        (dict(demand=2e15), "demand is 2e+15, past the limit of 1e+15"),
        (dict(demand=10**400), "demand must be a number of at most 1e+15"),
        (
            dict(lower=[20, 95, 0], **NAMED),
            "lower[1, 0] is 95, above upper[1, 0], which is 90 (Birch, dimension 0)",
        ),
        (dict(demand=None), "give a demand, a capacity or both"),
        (dict(unit_profit=1), "not both"),
        (dict(upper=np.inf, unit_cost=[1, -1, 1]), "upper[1, 0] is infinite and each unit improves"),
        (dict(items=["a", "b"]), "items has 2 names, but the problem has 3"),
        (dict(items=["a", "b", "a"]), "items[2] repeats the name 'a'"),
        (dict(items="abc"), "items must be a list of names"),
        (dict(required=["birhc"], **NAMED), "required[0]: nothing is called 'birhc'; did you mean 'Birch'?"),
        (dict(excluded=[3]), "excluded[0] must be a name or an index from 0 to 2"),
        (dict(excluded=[True, False]), "excluded[0] must be a name or an index"),
        (dict(required=[1], excluded=["Birch"], **NAMED), "Birch is both required and excluded"),
        (dict(max_selected=1.5), "max_selected is 1.5, but must be a whole number"),
        (dict(minimums="lines"), "minimums must be one of 'all', 'line'"),
        (dict(max_share=40), "0.4 for 40%"),
        (dict(price_breaks=[(0, 0, 70)]), "price_breaks[0] must be a row"),
        (dict(price_breaks=[(0, 1, 70, 80, 2)]), "price_breaks[0], dimension must be a name or an index"),
        (dict(price_breaks=[(0, 0, 70, 65, 2)]), "price_breaks[0]: lower 70 is above upper 65"),
        (dict(price_breaks=[(0, 0, 50, 80, 2)], discounts="incremental"), "windows that do not overlap"),
        (dict(price_breaks=[(0, 0, 70, None, -2)]), "unbounded"),
        (dict(unit_costs=1), "unknown key 'unit_costs'; did you mean 'unit_cost'?"),
        (dict(min_per_item=1), 'belongs to "problem": "assignment"'),
        (dict(problem="knapsack"), "problem must be one of"),
        (dict(version=2), "version is 2"),
        (dict(upper=None), "upper is required"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(changes, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        coverpack.from_dict(GOOD | changes)


def test_scalars_broadcast():
    assert coverpack.Selection(demand=[1, 2], upper=5, fixed_cost=[1, 2, 3]).shape == (3, 2)
    assert coverpack.Selection(demand=1, upper=5, items=["a", "b"]).shape == (2, 1)
    assert coverpack.Assignment(capacity=1, upper=[[1, 2]], fixed_profit=3).fixed.tolist() == [[3, 3]]


def test_other_kinds_of_number_mean_what_they_print_as():
    problem = coverpack.Selection(
        demand=Fraction(3, 10), upper=np.float32([0.1, 0.2]), unit_cost=[Decimal("1.1"), 2]
    )
    assert problem.upper.ravel().tolist() == [0.1, 0.2]
    assert coverpack.solve(problem).objective == 0.51


def test_a_problem_is_immutable_and_owns_its_arrays():
    upper = np.array([60.0, 90, 40])
    problem = coverpack.Selection(**GOOD | dict(upper=upper))
    upper[0] = 0
    assert problem.upper[0, 0] == 60
    with pytest.raises(ValueError, match="read-only"):
        problem.upper[0] = 1
    with pytest.raises(AttributeError, match="replace"):
        problem.demand = 5
    assert problem.replace(demand=50).demand.tolist() == [50]


@pytest.mark.parametrize("shape", [dict(), dict(rules=True, breaks=True), dict(assignment=True)])
def test_json_and_pickle_give_the_same_problem(shape):
    for seed in range(50):
        problem = tiny(seed, **shape)
        coverpack.solve(problem)
        assert coverpack.from_dict(json.loads(json.dumps(problem.to_dict(), allow_nan=False))) == problem
        assert pickle.loads(pickle.dumps(problem)) == problem


def test_no_limit_is_null_in_json():
    problem = coverpack.Selection(demand=5, upper=[np.inf, 2.5], unit_cost=[2, 1])
    assert problem.to_dict()["upper"] == [[None], [2.5]]
    assert coverpack.from_dict(problem.to_dict()) == problem


NUMBERS = st.sampled_from([0, 1, 2, 7, -1, 0.1, 1e15, -1e15, 5e-324, 1e-30]) | st.floats() | st.floats(0, 100)
ANYTHING = st.recursive(
    NUMBERS | st.none() | st.booleans() | st.sampled_from(["line", "a", ""]),
    lambda inner: st.lists(inner, max_size=3),
)
KEYS = [*GOOD, "capacity", "items", "required", "minimums", "max_selected", "max_share", "price_breaks"]


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(
    st.dictionaries(
        st.sampled_from(KEYS), NUMBERS | st.lists(NUMBERS, min_size=3, max_size=3) | ANYTHING, max_size=3
    )
)
def test_anything_gives_a_result_or_a_value_error(changes):
    with suppress(ValueError):
        assert coverpack.solve(coverpack.from_dict(GOOD | changes)).status in ("optimal", "infeasible")


def test_importing_loads_only_numpy():
    heavy = {"scipy", "highspy", "rich", "click", "matplotlib", "jinja2", "concurrent"}
    code = f"import coverpack, sys; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_version_that_a_program_wrote_as_a_float():
    assert coverpack.from_dict(dict(version=1.0, upper=2, demand=1)) == coverpack.Selection(upper=2, demand=1)
