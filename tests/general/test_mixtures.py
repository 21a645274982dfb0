"""The general search against enumeration, with each of its methods forced."""

import math
from functools import cache

import numpy as np
import pytest
from mixtures import assert_solves, mixture, optimum

import coverpack
from benchmarks.choice_families import projects
from coverpack._engine.settings import override

SHAPES = {
    "any": {},
    "rigid": {"items": 11, "dimensions": 3, "top": 30, "rigid": True, "rules": ("pairs", "selected")},
    "counted": {"items": 6, "dimensions": 3, "top": 30, "rigid": True, "rules": ("max_count",)},
    "single": {"items": 11, "dimensions": 1, "top": 30, "rigid": True, "rules": ("pairs",)},
    "windows": {"items": 4, "rules": ("max_count",)},
}
NO_ENUMERATION = {"box_join": False, "residue_join": False, "dynamic_programming": False}


@cache
def cases(shape):
    stated = [mixture(seed, **SHAPES[shape]) for seed in range(100 if shape == "any" else 30)]
    return [(each, optimum(each)) for each in stated]


def test_mixtures_are_solved_as_they_come():
    results = [assert_solves(stated, best) for stated, best in cases("any")]
    assert 10 < sum(result.status == "infeasible" for result in results) < 50


@pytest.mark.parametrize(
    ("method", "shape", "settings"),
    [
        ("branch_and_bound", "any", {}),
        ("branch_and_bound", "rigid", {"first_dive": 0, **NO_ENUMERATION}),
        ("branch_and_bound", "counted", {"first_dive": 0, "tree_turn": 1, **NO_ENUMERATION}),
        ("box_join", "any", {"first_dive": 0, "box_join": True}),
        ("box_join", "rigid", {"first_dive": 0, "box_join": True}),
        ("box_join", "counted", {"first_dive": 0, "box_join": True}),
        ("residue_join", "rigid", {"first_dive": 0, "residue_join": True}),
        ("residue_join", "counted", {"first_dive": 0, "residue_join": True}),
        ("dynamic_programming", "single", {"first_dive": 0, "dynamic_programming": True}),
        (
            "neighbourhood_search",
            "counted",
            {"first_dive": 0, "work_before_helpers": 0, "tree_turn": 1, **NO_ENUMERATION},
        ),
        ("copies", "windows", {"integer_program": False, "copies": True}),
    ],
)
def test_each_method_finds_the_optimum(method, shape, settings):
    with override(**{"integer_program": True} | settings):
        results = [assert_solves(stated, best) for stated, best in cases(shape)]
    assert sum(method in result.statistics.methods for result in results) >= 5


@pytest.mark.parametrize("shape", ["any", "rigid"])
def test_a_gap_is_kept(shape):
    with override(integer_program=True, first_dive=0):
        results = [assert_solves(stated, best, gap=0.3) for stated, best in cases(shape)]
    assert any(result.status == "within_gap" for result in results)


def test_knapsacks_with_conflicts_by_cliques():
    used = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        weight = rng.integers(20, 100, (13, 1))
        pairs = np.argwhere(np.triu(rng.random((13, 13)) < 0.2, 1)).tolist()
        stated = {
            "problem": "selection",
            "capacity": [250],
            "lower": weight,
            "upper": weight,
            "conflicts": pairs,
        }
        stated["fixed_profit"] = weight[:, 0] + rng.integers(5, 15, 13)
        with override(first_dive=0, work_before_helpers=0):
            used += assert_solves(stated, optimum(stated)).statistics.proved_by == "clique_bound"
    assert used >= 10


@pytest.mark.parametrize("factor", [10**12 + 1, math.pi])
def test_large_and_long_money(factor):
    for stated, best in cases("any"):
        if (
            best is None
            or stated.keys() & {"rebates", "price_breaks"}
            or any(limit["measure"] == "spend" for limit in stated["limits"])
        ):
            continue
        money = {key: value * factor for key, value in stated.items() if key.endswith(("_cost", "_profit"))}
        with override(integer_program=True):
            result = coverpack.solve(coverpack.from_dict(stated | money))
        assert result.status == "optimal"
        assert result.objective == (
            pytest.approx(best * factor, abs=1e-9) if factor == math.pi else best * factor
        )


def test_threads_do_not_change_the_answer():
    problem = coverpack.from_dict(projects(40, 3, 1))
    with override(tree_turn=2000, **NO_ENUMERATION):
        one, two = (coverpack.solve(problem, threads=threads) for threads in (1, 2))
    assert one.statistics.nodes == two.statistics.nodes > 100
    assert one.selected.tolist() == two.selected.tolist()
    assert one.objective == coverpack.solve(problem).objective


def test_an_item_that_cannot_fit_may_have_an_endless_window():
    problem = coverpack.Selection(
        capacity=[math.inf, 11],
        lower=[[7, 18], [18, 4]],
        upper=[[math.inf, 29], [18, 4]],
        unit_profit=[[16, 19], [17, 14]],
        fixed_profit=[69, 12],
        max_count=[50, 6],
    )
    assert coverpack.solve(problem).objective == 748


def test_solutions_beyond_the_grid_are_an_error():
    size = [[1, 10**6]]
    problem = coverpack.Selection(
        demand=[10**12, 1], lower=size, upper=size, fixed_cost=1, max_count=math.inf
    )
    with pytest.raises(ValueError, match="above 2e15 steps"):
        coverpack.solve(problem)


@pytest.mark.parametrize("seed", range(3))
def test_windows_that_only_their_cost_bounds(seed):
    rng = np.random.default_rng(seed)
    shares = [coverpack.Limit("spend", weights=100 * (np.arange(4) == i) - 45, at_most=0) for i in range(4)]
    stated = {"demand": rng.integers(5, 50, 3), "unit_cost": rng.integers(1, 20, (4, 3)), "limits": shares}
    endless, ample = (
        coverpack.solve(
            coverpack.Selection(**stated, fixed_cost=30, upper=np.full((4, 3), upper)), time_limit=60
        )
        for upper in (math.inf, 5000)
    )
    assert (endless.status, endless.objective) == ("optimal", ample.objective)


@pytest.mark.parametrize("most", [3, 6, 100])
def test_a_tender_is_first_solved_without_its_quotas(most):
    rng = np.random.default_rng(most)
    stated = {
        "problem": "selection",
        "demand": [2] * 4,
        "lower": 0,
        "upper": np.full((3, 4), 2),
        "fixed_cost": [1, 4, 9],
    }
    stated |= {
        "unit_cost": rng.integers(1, 4, (3, 4)),
        "limits": [{"measure": "quantity", "items": [0, 1], "at_most": most}],
    }
    with override(line_decomposition=True):
        assert "line_decomposition" in assert_solves(stated, optimum(stated)).statistics.methods
