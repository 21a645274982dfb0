"""The general search against enumeration, with each of its methods forced."""

from functools import cache

import pytest
from mixtures import assert_solves, mixture, optimum

from coverpack._engine.settings import override

SHAPES = {
    "any": {},
    "rigid": {"items": 11, "dimensions": 3, "top": 30, "rigid": True, "rules": ("pairs", "selected")},
    "counted": {"items": 6, "dimensions": 3, "top": 30, "rigid": True, "rules": ("max_count",)},
    "windows": {"items": 4, "rules": ("max_count",)},
}
NO_JOIN = {"box_join": False, "residue_join": False}


@cache
def cases(shape):
    stated = [mixture(seed, **SHAPES[shape]) for seed in range(150 if shape == "any" else 40)]
    return [(each, optimum(each)) for each in stated]


def test_mixtures_are_solved_as_they_come():
    results = [assert_solves(stated, best) for stated, best in cases("any")]
    assert 10 < sum(result.status == "infeasible" for result in results) < 75


@pytest.mark.parametrize(
    ("method", "shape", "settings"),
    [
        ("branch_and_bound", "any", {}),
        ("branch_and_bound", "rigid", {"first_dive": 0, **NO_JOIN}),
        ("branch_and_bound", "counted", {"first_dive": 0, "tree_turn": 1, **NO_JOIN}),
        ("box_join", "any", {"first_dive": 0, "box_join": True}),
        ("box_join", "rigid", {"first_dive": 0, "box_join": True}),
        ("box_join", "counted", {"first_dive": 0, "box_join": True}),
        ("residue_join", "rigid", {"first_dive": 0, "residue_join": True}),
        ("residue_join", "counted", {"first_dive": 0, "residue_join": True}),
        ("copies", "windows", {"integer_program": False, "copies": True}),
    ],
)
def test_each_method_finds_the_optimum(method, shape, settings):
    with override(**{"integer_program": True} | settings):
        results = [assert_solves(stated, best) for stated, best in cases(shape)]
    assert sum(method in result.statistics.methods for result in results) >= 10


@pytest.mark.parametrize("shape", ["any", "rigid"])
def test_a_gap_is_kept(shape):
    with override(integer_program=True, first_dive=0):
        results = [assert_solves(stated, best, gap=0.3) for stated, best in cases(shape)]
    assert any(result.status == "within_gap" for result in results)
