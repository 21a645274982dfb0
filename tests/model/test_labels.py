"""Frames, series and mappings are matched by their labels."""

import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.sparse import csr_array

import coverpack
from coverpack import Assignment, Selection

ITEMS, DIMENSIONS = ["Ash", "Birch", "Cedar"], ["flour", "sugar"]
PLAIN = dict(
    upper=[[10, 4], [6, 9], [5, 5]],
    lower=[[1, 0], [2, 3], [0, 1]],
    unit_cost=[[1.1, 5], [3, 2.2], [9, 8]],
    fixed_cost=[7, 3, 1],
    demand=[12, 10],
)
NAMED = Selection(items=ITEMS, dimensions=DIMENSIONS, **PLAIN)


def frame(key, index=ITEMS, columns=DIMENSIONS):
    return pd.DataFrame(PLAIN[key], index, columns)


def polars_frame(key):
    return pl.DataFrame({"supplier": ITEMS} | {name: frame(key)[name].tolist() for name in DIMENSIONS})


@pytest.mark.parametrize("seed", range(10))
def test_pandas_arguments_in_any_order(seed):
    rng = np.random.default_rng(seed)
    problem = Selection(
        upper=frame("upper"),
        lower=frame("lower").iloc[rng.permutation(3), rng.permutation(2)],
        unit_cost=frame("unit_cost").iloc[rng.permutation(3), rng.permutation(2)],
        fixed_cost=pd.Series(PLAIN["fixed_cost"], ITEMS).iloc[rng.permutation(3)],
        demand=pd.Series(PLAIN["demand"], DIMENSIONS).iloc[rng.permutation(2)],
    )
    assert problem == NAMED


def test_the_optimum_is_that_of_the_labels():
    demand = pd.Series({"sugar": 10, "flour": 12})
    problem = Selection(upper=frame("upper"), unit_cost=frame("unit_cost")[::-1], demand=demand)
    assert coverpack.solve(problem).objective == 41.8


@pytest.mark.parametrize(
    "demand",
    [
        {"sugar": 10, "flour": 12},
        pl.DataFrame({"sugar": [10], "flour": [12]}),
        pl.DataFrame({"product": ["sugar", "flour"], "needed": [10, 12]}),
        pd.DataFrame({"product": ["sugar", "flour"], "needed": [10, 12]}),
        pl.Series([12, 10]),
        pd.Series([12, 10]),
    ],
)
def test_polars_frames_and_other_forms_of_totals(demand):
    problem = Selection(
        upper=polars_frame("upper"),
        lower=polars_frame("lower").reverse().lazy(),
        unit_cost=polars_frame("unit_cost").select("sugar", "flour"),
        fixed_cost=pl.DataFrame({"supplier": ITEMS, "fee": PLAIN["fixed_cost"]}).reverse(),
        demand=demand,
    )
    assert problem == NAMED


def test_given_names_set_the_order():
    problem = NAMED.replace(upper=frame("upper").iloc[::-1, ::-1], items=ITEMS, dimensions=DIMENSIONS)
    assert problem == NAMED


def test_an_index_of_positions_aligns_but_names_nothing():
    upper, unit = frame("upper", None, None), frame("unit_cost", None, None)
    problem = Selection(**PLAIN | dict(upper=upper, unit_cost=unit.iloc[::-1, ::-1]))
    assert problem == Selection(**PLAIN)
    assert problem.replace(unit_cost=unit[::-1]) == problem
    assert pickle.loads(pickle.dumps(problem)).replace(unit_cost=unit[::-1]) == problem


def test_the_columns_of_a_filtered_table():
    table = pd.DataFrame({"name": ITEMS, "most": [4, 5, 6], "price": [1, 2, 3]}, [7, 2, 9])
    expected = Selection(items=ITEMS, upper=[4, 5, 6], unit_cost=[1, 2, 3], demand=8)
    for items in (table["name"], ITEMS):
        assert Selection(items=items, upper=table.most, unit_cost=table.price[::-1], demand=8) == expected
    lone = Selection(upper=table[["most"]], unit_cost=table[["price"]][::-1], demand=8)
    assert lone == expected.replace(items=["7", "2", "9"])


def test_repeated_labels_pass_only_in_one_order():
    most, price = pd.Series([4, 5, 6], list("aab")), pd.Series([1, 2, 3], list("aab"))
    assert Selection(upper=most, unit_cost=price, demand=8).items is None
    with pytest.raises(ValueError, match="'a' is repeated"):
        Selection(upper=most, unit_cost=price[::-1], demand=8)


def test_an_assignment():
    problem = Assignment(
        upper=frame("upper"),
        fixed_cost=frame("lower").iloc[::-1, ::-1],
        capacity=9,
        min_per_item=pd.Series({"Cedar": 2, "Ash": 0, "Birch": 1}),
        max_per_item={"Birch": 1, "Cedar": 2, "Ash": 3},
    )
    assert problem.fixed.tolist() == PLAIN["lower"]
    assert (problem.min_per_item.tolist(), problem.max_per_item.tolist()) == ([0, 1, 2], [3, 1, 2])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            dict(lower=frame("lower", ["Ash", "Birch", "Elm"])),
            "lower .* items of upper: it has 'Elm' and it lacks",
        ),
        (dict(demand=pd.Series({"flour": 1})), "demand .* dimensions of upper: it lacks 'sugar'"),
        (dict(demand={"flour": 1, "sugar": 1, "salt": 2}), "it has 'salt'"),
        (dict(items=["a", "b", "c"]), "upper do not match the items: it has 'Ash'"),
        (dict(fixed_cost=pd.Series([1, 2, 3])[::-1]), "fixed_cost do not match"),
        (dict(upper=frame("upper", None), lower=frame("lower", [1, 2, 3])), "it has '3' and it lacks '0'"),
        (dict(lower=frame("lower").T), "transpose it"),
        (
            dict(unit_cost=frame("unit_cost").replace(9, np.nan)[::-1]),
            r"unit_cost\['Cedar', 'flour'\] is NaN",
        ),
        (dict(upper=pl.DataFrame({"a": [1, None, 3]}).cast(pl.Decimal(5, 1))), r"upper\[1, 0\] is NaN"),
        (dict(demand=frame("upper")), "one column or one row"),
    ],
)
def test_labels_that_do_not_fit_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        Selection(**PLAIN | dict(upper=frame("upper")) | changes)


@pytest.mark.parametrize(
    "prices",
    [
        pd.DataFrame({"a": np.float32([0.1]), "b": [0.2]}),
        pd.DataFrame({"a": [0.1], "b": [0.2]}).astype({"a": "Float32"}),
        pd.DataFrame({"a": np.float32([0.1]), "b": [0.2]}).astype({"a": "category"}),
        pl.DataFrame({"a": [0.1], "b": [0.2]}).cast({"a": pl.Float32}),
        [[np.float32(0.1), 0.2]],
        np.array([[np.float32(0.1), 0.2]], object),
        np.float32([[0.1, 0.2]]),
    ],
)
def test_a_float32_means_what_it_prints_as(prices):
    assert Selection(upper=1, unit_cost=prices, demand=1).unit.tolist() == [[0.1, 0.2]]


def _ruled(cells, by_item, by_dimension):
    """A problem with every rule that takes an array, each made by one of these functions."""
    limits = [
        coverpack.Limit(
            "quantity",
            per="dimension",
            weights=cells([[1, -1], [0, 2], [3, 0]]),
            at_least=by_dimension([4, 2]),
        ),
        coverpack.Limit("spend", per="item", weights=by_item([1, 2, 3]), at_most=by_item([90, 80, 70])),
        coverpack.Limit("selected", per=by_item(["x", "x", "y"]), at_most={"x": 2, "y": 1}),
    ]
    return NAMED.replace(
        pack_size=cells([[2, 0], [0, 3], [1, 0]]),
        line_cost=cells([[0, 1.5], [2, 0], [0, 0]]),
        max_count=by_item([1, 2, 3]),
        limits=limits,
    )


@pytest.mark.parametrize(
    "forms",
    [
        (
            lambda rows: pd.DataFrame(rows, ITEMS, DIMENSIONS).iloc[::-1, ::-1],
            lambda values: pd.Series(values, ITEMS)[::-1],
            lambda values: pd.Series(values, DIMENSIONS)[::-1],
        ),
        (
            lambda rows: (
                pl.DataFrame(rows, DIMENSIONS, orient="row", strict=False)
                .with_columns(name=pl.Series(ITEMS))
                .reverse()
            ),
            lambda values: pl.DataFrame({"name": ITEMS, "value": values}).reverse(),
            lambda values: pl.DataFrame([values[::-1]], DIMENSIONS[::-1], orient="row"),
        ),
        (csr_array, list, list),
    ],
    ids=["pandas", "polars", "scipy"],
)
def test_the_arrays_of_rules(forms):
    plain, problem = _ruled(list, list, list), _ruled(*forms)
    assert problem == plain
    for copy in (problem, problem.replace(upper=csr_array(problem.upper))):
        saved = coverpack.from_dict(json.loads(json.dumps(copy.to_dict())))
        assert saved == plain == pickle.loads(pickle.dumps(copy))
        assert coverpack.solve(saved).objective == coverpack.solve(plain).objective is not None
