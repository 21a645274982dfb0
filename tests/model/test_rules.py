"""Counts, packs, line costs, pairs, limits and rebates: how they may be stated, and what is refused."""

import json
import math
import re

import numpy as np
import pandas
import pytest

import coverpack
from coverpack import Limit, Rebate, Selection
from coverpack._report.sentences import rules

BIDS = Selection(
    items=["Ash", "Birch", "Cedar"],
    dimensions=["flour", "sugar"],
    demand=[10, 10],
    upper=10,
    unit_cost=[[1, 1], [2, 2], [3, 3]],
)
EACH_RULE = dict(
    max_count=2,
    pack_size=5,
    line_cost=1,
    conflicts=[("Ash", "Birch")],
    requires=[("Ash", "Cedar")],
    limits=[
        Limit("spend", per="item", at_least=5, at_most=[50, 60, None], if_selected=True, name="order value")
    ],
    rebates=[Rebate("Ash", from_spend=np.int64(9), rate=np.float32(0.1))],
)


def limit(measure="quantity", **fields):
    return dict(limits=[dict(measure="count", at_least=0), dict(measure=measure, **dict(at_most=5) | fields)])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict(max_count=[1, 2.5, 1]), "max_count[1] is 2.5, but must be a whole number"),
        (dict(max_count=[1, 2]), "max_count has shape (2,)"),
        (
            dict(max_count=[1, 1, 2], minimums="line"),
            'max_count[2] is above 1, which cannot be combined with minimums="line"',
        ),
        (dict(max_count=2, price_breaks=[(0, 0, 11, 20, 1)]), "cannot be combined with price_breaks"),
        (
            dict(max_count=[1, None, 1], fixed_cost=-1),
            "max_count[1] (Birch) is infinite and each copy improves",
        ),
        (dict(max_count=math.inf, unit_cost=-1, fixed_cost=19), "max_count[0] (Ash) is infinite"),
        (dict(pack_size=[[1, 1], [1, -2], [1, 1]]), "pack_size[1, 1] is -2, but cannot be negative"),
        (dict(line_cost=[[1, 1], [1, 1], [math.nan, 1]]), "line_cost[2, 0] is NaN"),
        (
            dict(conflicts=[(0, 1), ("Ash", "Birk")]),
            "conflicts[1][1]: nothing is called 'Birk'; did you mean 'Birch'?",
        ),
        (dict(conflicts=[(0, 1, 2)]), "conflicts[0] must be a row (item, item)"),
        (dict(conflicts=[(1, "Birch")]), "conflicts[0] names Birch twice"),
        (dict(requires=np.array([[0, 3]])), "requires[0][1] must be a name or an index from 0 to 2, not 3"),
        (dict(limits=Limit("count", at_most=1)), "limits must be a list of Limit objects"),
        (dict(limits=["count"]), "limits[0] must be a Limit or a dict of its fields"),
        (dict(limits=[dict(at_most=1)]), "limits[0] lacks the key 'measure'"),
        (limit(atmost=1), "limits[1]: unknown key 'atmost'; did you mean 'at_most'?"),
        (limit("volume"), "limits[1]: measure must be one of"),
        (limit(at_most=None), "limits[1]: a limit needs at_least, at_most or both"),
        (limit(per="supplier"), "limits[1]: per must be None, 'item', 'dimension' or a label"),
        (limit("selected", per="dimension"), "knows no dimensions"),
        (limit(if_selected=True), "limits[1]: if_selected needs per='item'"),
        (limit(per=["a", "b"]), "limits[1]: per has 2 labels, but the problem has 3 items"),
        (limit(per=["a", None, "b"]), "limits[1]: per[1] is missing"),
        (
            limit(per=["north"] * 3, at_most={"nort": 1}),
            "at_most: no item has the label 'nort'; did you mean",
        ),
        (limit(per=list("aab"), at_most=[1, 2]), "at_most must be a number or a mapping by label"),
        (limit(per="item", at_most=[1, 2]), "at_most has shape (2,), but the problem has 3 items"),
        (limit(per="item", at_most={"Elm": 1}), "a key of at_most: nothing is called 'Elm'"),
        (limit(per="item", at_most={"Ash": "1"}), "at_most['Ash'] must be a number"),
        (limit(per="item", at_least=[0, math.nan, 0]), "limits[1]: at_least[1] is NaN"),
        (limit(at_least=math.inf), "limits[1]: at_least is infinite"),
        (limit(at_most=[1, 2]), "at_most must be one number"),
        (limit(items=[0, "Elm"]), "limits[1]: items[1]: nothing is called 'Elm'"),
        (limit(weights=[1, 2]), "limits[1]: weights has shape (2,)"),
        (limit(weights=[1 / 3, 1, 1]), "limits[1]: weights have too many digits"),
        (dict(rebates=[Rebate(0), Rebate("Elm")]), "rebates[1]: item: nothing is called 'Elm'"),
        (dict(rebates=[Rebate(0, rate=2)]), "rebates[0]: rate is 2, but must be at most 1"),
        (dict(rebates=[Rebate(0, rate=1 / 3)]), "round it to 8 decimals"),
        (
            dict(rebates=[Rebate(0), dict(item=0, amount=-1)]),
            "rebates[1]: amount is -1, but cannot be negative",
        ),
        (
            dict(rebates=[Rebate(0)], unit_cost=None, fixed_cost=None, unit_profit=1),
            "this problem has profits",
        ),
    ],
)
def test_refusal(changes, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        BIDS.replace(**changes)


@pytest.mark.parametrize(
    "fields",
    [
        dict(per="item", at_most=[4, None, math.inf]),
        dict(per="item", at_most={"Ash": 4}),
        dict(per="item", at_most={0: 4, 1: None}),
        dict(per="item", at_most=pandas.Series({"Cedar": 99, "Ash": 4})),
        dict(per="item", items=["Ash"], at_most=np.float32(4), at_least=np.array([-np.inf, 99, 99])),
        dict(per=[7, 1_000_000, -1], at_most={7: 4}),
        dict(per=[1, 0, 0], at_most=np.array([99, 4])),
        dict(per=["a", None, 2.0], items=[0, 2], at_most={"a": 4, 2: 99}),
        dict(per=pandas.Series({"Birch": False, "Ash": True, "Cedar": False}), at_most={True: 4}),
        dict(weights=pandas.Series({"Birch": 0, "Cedar": 0, "Ash": -0.5}), at_least=-2),
        dict(per="dimension", items=[0], at_most={"flour": 1, "sugar": 3}),
    ],
)
def test_ways_to_hold_one_item_to_four_units(fields):
    problem = BIDS.replace(limits=[Limit("quantity", **fields)])
    saved = coverpack.from_dict(json.loads(json.dumps(problem.to_dict(), allow_nan=False)))
    assert saved == problem
    assert coverpack.solve(saved).objective == 36


def test_a_problem_keeps_its_own_copy_of_a_limit():
    most = np.array([4.0, 99, 99])
    problem = BIDS.replace(limits=[Limit("quantity", per="item", at_most=most)])
    most[0] = 99
    assert coverpack.solve(problem).objective == 36
    assert not problem.limits[0].at_most.flags.writeable


def test_rules_that_ask_for_nothing_are_dropped():
    idle = dict(max_count=1, pack_size=0, line_cost=0, conflicts=[], requires=[], limits=[], rebates=[])
    assert BIDS.replace(**idle) == BIDS == BIDS.replace(**EACH_RULE).replace(**dict.fromkeys(EACH_RULE))


@pytest.mark.parametrize("key", EACH_RULE)
def test_a_rule_is_saved_and_is_never_ignored(key):
    problem = BIDS.replace(**{key: EACH_RULE[key]})
    assert BIDS != problem == coverpack.from_dict(json.loads(json.dumps(problem.to_dict())))
    with pytest.raises(ValueError, match=key):
        coverpack.formulate(problem, "pivot")
    single = Selection(demand=1, upper=[1, 1, 1], items=BIDS.items, **{key: EACH_RULE[key]})
    for name, gap in (("uniform", None), ("signature", 0.5)):
        with pytest.raises(ValueError, match=key):
            coverpack.formulate(single, name, gap=gap)
    for method in ("uniform",) if key == "max_count" else ("uniform", "ptas", "fptas", "dp"):
        with pytest.raises(ValueError, match=key):
            coverpack.solve(single, gap=0.1, method=method)


def test_rules_describe_themselves():
    assert rules(BIDS.replace(**EACH_RULE))[1].split("; ") == [
        "Rules: each supplier is taken up to 2 times",
        "quantities in whole packs",
        "a line cost is paid for each line with a quantity",
        "Ash in conflict with Birch",
        "Ash requiring Cedar",
        "order value (the spend of each selected supplier at least 5 and at most its own maximum)",
        "rebates from 1 supplier, each at the best tier that it reaches.",
    ]
