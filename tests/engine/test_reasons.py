"""An infeasible problem says what cannot be met."""

import pytest

import coverpack

BIDS = dict(
    items=["Ash", "Birch", "Cedar"],
    dimensions=["flour", "butter"],
    lower=[[10, 100], [10, 200], [0, 0]],
    upper=[[50, 500], [50, 400], [50, 250]],
    demand=[60, 1000],
    unit_cost=2,
)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (dict(demand=[60, 1300]), "butter: 1,300 needed, 1,150 on offer"),
        (
            dict(demand=[150.5, 1300]),
            "flour: 150.5 needed, 150 on offer; butter: 1,300 needed, 1,150 on offer",
        ),
        (dict(capacity=[59, 2000]), "flour: 60 needed, but the capacity is 59"),
        (dict(excluded=["Birch"]), "butter: 1,000 needed, 750 on offer with Birch excluded"),
        (dict(max_share=0.35), "butter: 1,000 needed, 950 on offer under max_share of 35%"),
        (dict(max_selected=2), "at least 3 suppliers are needed, but max_selected is 2"),
        (dict(min_selected=3, max_selected=2), "min_selected is 3, but max_selected is 2"),
        (dict(min_selected=4), "min_selected is 4, with only 3 suppliers to choose from"),
        (dict(required=[0, 1], max_selected=1), "max_selected is 1, but required names 2 suppliers"),
        (dict(demand=0, capacity=[15, 900], min_selected=3), "at most 2 suppliers can be selected"),
        (dict(demand=0, capacity=[5, 900], required=["Ash"]), "no solution with Ash required"),
        (dict(demand=[0, 1000], capacity=[15, 2000]), 'minimums="line" has one'),
        (
            dict(lower=BIDS["upper"], capacity=[60, 2000]),
            "flour: no quantities within their limits add up to exactly 60",
        ),
    ],
)
def test_reason(changes, reason):
    result = coverpack.solve(coverpack.Selection(**BIDS | changes))
    assert result.status == "infeasible"
    assert reason in result.reason
    assert (result.objective, result.selected, result.bound) == (None, None, float("inf"))


def test_an_item_that_fits_nowhere():
    problem = coverpack.Assignment(capacity=[4, 4], lower=[[1, 1], [5, 6]], upper=6, min_per_item=1)
    assert coverpack.solve(problem).reason == "item 1: min_per_item is 1, but it fits in 0 dimensions"
