"""Problems large enough for reduced costs to cut cores from them, against searches that work otherwise."""

import numpy as np
import pytest

import coverpack
from benchmarks.choice_families import options, projects, roster, servers
from coverpack._engine import native
from coverpack._engine.run import Run
from coverpack._engine.settings import override
from coverpack._engine.start import Start

CELLS = {"lower", "upper", "unit_cost"}
TREE = {"box_join": False, "residue_join": False, "dynamic_programming": False}


def solved(stated, **settings):
    with override(**settings):
        result = coverpack.solve(coverpack.from_dict(stated), threads=1)
    assert result.status in ("optimal", "infeasible")
    return result


def assert_finds_the_last_step(stated, **settings):
    """It starts one step from the optimum, by an item that only costs, so its last core has no slack."""
    cost = "fixed_cost" if "fixed_cost" in stated else "fixed_profit"
    added = {key: np.vstack([stated[key], 0 * stated[key][0]]) for key in stated.keys() & CELLS}
    added[cost] = np.append(stated[cost], 1 if cost == "fixed_cost" else -1)
    if "max_count" in stated:
        added["max_count"] = np.append(stated["max_count"], 1)
    forced = {"measure": "selected", "items": [len(stated[cost])], "at_least": 1}
    earlier = solved(stated | added | {"limits": [forced]}, copies=True)
    run = Run(threads=1)
    run.start = Start(earlier)
    with override(integer_program=True, first_dive=0, **settings):
        result = native.run(coverpack.from_dict(stated | added | {"limits": [forced | {"at_least": 0}]}), run)
    assert result.objective == earlier.objective - added[cost][-1]


def windows(seed):
    """The prices tie often, and the windows are short, so that an optimum lies at the edge of its core."""
    rng = np.random.default_rng(seed)
    n, m = int(rng.choice([12, 30, 120])), int(rng.integers(1, 4))
    upper = rng.integers(1, rng.choice([4, 12, 60]), (n, m))
    stated = {"problem": "selection", "upper": upper, "lower": upper * rng.integers(0, 4, (n, m)) // 4}
    stated |= {"unit_cost": rng.integers(1, rng.choice([4, 30]), (n, m)), "demand": upper.sum(axis=0) // 3}
    stated["fixed_cost"] = upper.sum(axis=1) * rng.integers(1, 6, n) + rng.integers(0, 9, n)
    return stated | ({"max_count": rng.integers(1, 4, n)} if seed % 3 == 0 and n < 100 else {})


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_windows_that_are_emptied_or_filled_by_their_reduced_costs(first):
    for stated in map(windows, range(first, first + 100)):
        best, result = solved(stated, copies=True), solved(stated, integer_program=True, first_dive=0)
        assert "integer_program" not in best.statistics.methods
        assert result.objective == best.objective
        assert_finds_the_last_step(stated)


@pytest.mark.parametrize("m", [1, 2])
def test_blocks_that_take_all_the_room(m):
    for seed in range(120):
        assert_finds_the_last_step(projects(10, m, seed), box_join=True)


def exact_totals(n, m, seed):
    """The first total is an equation with large coefficients."""
    stated = projects(n, m, seed)
    return stated | {"demand": stated["capacity"] * (np.arange(m) == 0)}


def small_servers(n, m, seed):
    """Small enough sizes for the determinant of five rows."""
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 9, (n, m))
    stated = {"problem": "selection", "lower": size, "upper": size, "demand": rng.integers(300, 400, m)}
    return stated | {"fixed_cost": size.sum(axis=1) * rng.integers(90, 120, n), "max_count": 50}


@pytest.mark.parametrize(
    ("method", "family", "n", "m"),
    [
        ("box_join", options, 80, 2),
        ("box_join", options, 400, 2),
        ("box_join", roster, 150, 2),
        ("box_join", projects, 40, 3),
        ("box_join", projects, 24, 18),
        ("box_join", exact_totals, 20, 2),
        ("residue_join", servers, 30, 2),
        ("residue_join", small_servers, 30, 5),
        ("dynamic_programming", options, 200, 1),
    ],
)
def test_each_enumeration_agrees_with_the_tree(method, family, n, m):
    proved = 0
    for seed in range(12):
        stated = family(n, m, seed)
        best = solved(stated, integer_program=True, **TREE)
        result = solved(stated, integer_program=True, first_dive=0, **TREE | {method: True})
        assert result.objective == best.objective
        proved += result.statistics.proved_by == method
    assert proved >= 4
