"""The audit against the independent valuation in `enumeration`."""

from fractions import Fraction

import numpy as np
import pytest
from enumeration import value
from instances import tiny

import coverpack
from coverpack._engine.audit import audit

KINDS = [{}, dict(rules=True), dict(rules=True, breaks=True), dict(breaks=True), dict(assignment=True)]


def edited(problem, result, rng):
    """The solution, with one switch flipped or one quantity moved to some edge."""
    selected, quantities = result.selected.copy(), result.quantities.astype(float)
    i, j = (rng.integers(size) for size in problem.shape)
    switch = (i, j)[: selected.ndim]
    if rng.random() < 0.3:
        selected[switch] ^= True
        quantities[switch] = problem.lower[switch] * selected[switch]
    else:
        edge = rng.choice([0, problem.lower[i, j], problem.upper[i, j], quantities[i, j]])
        quantities[i, j] = round(edge + rng.choice([-1, 0, 0, 1]), 1)
        selected[switch] |= quantities[i, j] != 0
    return selected, quantities


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_verdict_and_value_agree_with_enumeration(kind):
    verdicts = []
    for seed in range(120):
        problem, rng = tiny(seed, n=5, **kind), np.random.default_rng(seed)
        if (result := coverpack.solve(problem)).objective is None:
            continue
        for award in [
            (result.selected, result.quantities),
            *(edited(problem, result, rng) for _ in range(5)),
        ]:
            try:
                expected = value(problem, *award)
            except AssertionError:
                expected = None
            found = audit(problem, *award)
            assert (None if found.faults else Fraction(found.objective)) == expected, (seed, found.faults)
            verdicts.append(not found.faults)
    assert 50 < sum(verdicts) < len(verdicts) - 50


def faults(problem, quantities):
    found = audit(problem, np.zeros(problem.fixed.shape, bool), np.array(quantities))
    return [(fault.rule, fault.message) for fault in found.faults]


def test_everything_that_is_broken_is_named():
    problem = coverpack.Selection(
        items=["A", "B", "C", "D"],
        dimensions=["x", "y"],
        demand=[100, 10],
        capacity=[200, 10],
        lower=[[5, 2], [5, 0], [0, 0], [0, 0]],
        upper=[[10, 9], [9, 0], [9, 9], [9, 9]],
        price_breaks=[("A", "x", 60, 70, 0)],
        max_selected=2,
        required=["D"],
        excluded=["C"],
        max_share=0.5,
    )
    assert faults(problem, [[55, 0], [4, 1], [-1, 10], [0, 0]]) == [
        ("demand", "x: 58 in all, 42 short of the demand of 100"),
        ("capacity", "y: 11 in all, 1 over the exact demand of 10"),
        ("price_breaks", "A, x: 55 is between price breaks; one ends at 10"),
        ("lower", "B, x: 4 is below the minimum of 5"),
        ("upper", "B, y: 1 is given, but none is on offer, so it has no price in the total"),
        ("lower", "C, x: -1 is negative"),
        ("upper", "C, y: 10 is above the maximum of 9"),
        ("minimums", "A, y: left out, but a selected supplier must supply its minimum of 2"),
        ("max_share", "A, x: 55 is above the share of 50%, which allows 50"),
        ("max_share", "C, y: 10 is above the share of 50%, which allows 5"),
        ("max_selected", "3 suppliers selected, but the most allowed is 2"),
        ("required", "D: required, but not selected"),
        ("excluded", "C: excluded, but selected"),
    ]


def test_limits_per_item():
    problem = coverpack.Assignment(capacity=[9, 9], upper=np.ones((2, 2)), min_per_item=1)
    assert faults(problem, [[1, 1], [0, 0]]) == [
        ("min_per_item", "item 1: assigned 0 times, but the least allowed is 1"),
        ("max_per_item", "item 0: assigned 2 times, but the most allowed is 1"),
    ]


def test_there_is_no_tolerance_on_decimals():
    problem = coverpack.Selection(demand=0.3, capacity=0.3, upper=[1, 1])
    assert faults(problem, [[0.1], [0.2]]) == []
    assert [rule for rule, _ in faults(problem, [[0.1], [0.199999999999999]])] == ["demand"]
