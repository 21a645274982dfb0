"""An infeasible problem names the fewest rules that clash, and the least move that ends it."""

import numpy as np
import pytest

import coverpack
from coverpack import Limit

BIDS = coverpack.Selection(
    items=["Ash", "Birch", "Cedar", "Elm"],
    dimensions=["flour", "sugar"],
    upper=[[50, 10], [50, 10], [30, 10], [20, 10]],
    demand=[90, 5],
    unit_cost=1.25,
)
IDLE = Limit("lines", per="item", at_most=2)


@pytest.fixture(autouse=True)
def no_hurry(monkeypatch):
    monkeypatch.setattr("coverpack._engine.trials._SECONDS", 600)


@pytest.mark.parametrize(
    ("changes", "clash", "way_out"),
    [
        (
            dict(
                limits=[IDLE, Limit("spend", at_most=100, name="budget")], requires=[(2, 3)], demand=[90, 0]
            ),
            "budget (the spend at most 100) and a demand of 90 for flour",
            "there is one with budget (the spend at most 112.5) (12.5 more)",
        ),
        (
            dict(conflicts=[(2, 3), (0, 1), (1, 3)], required=["Ash", "Birch"], limits=[IDLE], demand=0),
            "Ash required, Birch required and Ash in conflict with Birch",
            "there is one without Ash required",
        ),
        (
            dict(max_selected=2, excluded=["Birch"], min_selected=1),
            "at most 2 suppliers, Birch excluded and a demand of 90 for flour",
            "there is one with at most 3 suppliers (1 more)",
        ),
        (
            dict(limits=[Limit("quantity", per=list("nnss"), at_most={"n": 30, "s": 500})], demand=[90, 0]),
            "the quantity of group n at most 30 and a demand of 90 for flour",
            "there is one with the quantity of group n at most 40 (10 more)",
        ),
        (
            dict(pack_size=4, capacity=[200, 7]),
            "whole packs, a demand of 5 for sugar and a capacity of 7 for sugar",
            "there is one with a demand of 4 for sugar (1 less)",
        ),
        (
            dict(max_share=0.3, lower=[[30, 0], [0, 0], [0, 0], [0, 0]], demand=[90, 0]),
            None,
            "flour: 90 needed, 74 on offer under max_share of 30%",
        ),
        (dict(max_count=[2, 0, 1, 1], demand=[151, 0]), None, "flour: 151 needed, 150 on offer"),
        (
            dict(limits=[Limit("quantity", per="item", dimensions=[0], at_most=9.5)], demand=[90, 0]),
            "the quantity of Ash in flour at most 9.5, the quantity of Birch in flour at most 9.5 and a "
            "demand of 90 for flour",
            "there is one with a demand of 36 for flour (54 less)",
        ),
        (
            dict(limits=[Limit("quantity", per="item", at_most=9)], max_share=0.9, demand=[100, 0]),
            "the quantity of Ash at most 9 and the quantity of Birch at most 9",
            "there is one with the quantity of Ash at most 27 (18 more, as for all of its kind)",
        ),
        (
            dict(
                limits=[Limit("quantity", per="item", at_most=9, name="cap")], max_share=0.9, demand=[100, 0]
            ),
            "cap (the quantity of Ash at most 9 and the quantity of Birch at most 9)",
            "there is one with cap (the quantity of Ash at most 27) (18 more, as for all of its kind)",
        ),
        # The first three rules clash too, but the last does so by itself.
        (
            dict(required=[0], conflicts=[(0, 1)], requires=[(0, 1)], limits=[Limit("selected", at_least=5)]),
            "the number of suppliers at least 5",
            "these hold together with the number of suppliers at least 4 (1 less), "
            "though other rules may then conflict",
        ),
    ],
)
def test_reason(changes, clash, way_out):
    reason = coverpack.solve(BIDS.replace(**changes)).reason
    assert reason == (f"there is no solution with {clash}; {way_out}" if clash else way_out)


def test_two_rows_are_found_among_thousands():
    most = np.ones(2000)
    most[[700, 1500]] = 0
    limits = [Limit("selected", per="item", at_most=most), Limit("selected", items=[700, 1500], at_least=1)]
    reason = coverpack.solve(coverpack.Selection(demand=0, upper=np.ones(2000), limits=limits)).reason
    assert reason.startswith(
        "there is no solution with the number selected from item 700 at most 0, the number selected from "
        "item 1500 at most 0 and the number selected from item 700, item 1500 at least 1; there is one with"
    )


def test_without_time_the_rules_are_all_named(monkeypatch):
    monkeypatch.setattr("coverpack._engine.trials.Trials.seconds_left", lambda _: 0)
    problem = BIDS.replace(conflicts=[(0, 1)], required=[0, 1], demand=0)
    assert coverpack.solve(problem).reason == (
        "there is no solution with Ash required, Birch required and Ash in conflict with Birch"
    )
