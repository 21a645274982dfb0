"""The search by supplier against enumeration, with each of its methods forced."""

from functools import cache

import numpy as np
import pytest
from contracts import contract, tender
from mixtures import assert_solves, optimum

import coverpack
from benchmarks.contract_families import capped_lots
from coverpack._engine.settings import override

SHAPES = {
    "any": (80, {}),
    "lots": (30, {"items": 6, "dimensions": 3, "top": 30, "lots": True}),
    "long": (20, {"items": 3, "top": 13, "plain": True}),
}
RULES = ["capacity", "sole source", "rebates", "free delivery"]


@cache
def cases(shape):
    count, options = SHAPES[shape]
    return [(stated, optimum(stated)) for stated in (contract(seed, **options) for seed in range(count))]


def solve_all(shape, **options):
    results = [coverpack.solve(coverpack.from_dict(stated), **options) for stated, _ in cases(shape)]
    for result, (_, best) in zip(results, cases(shape), strict=True):
        expected = ("infeasible", None) if best is None else ("optimal", float(best))
        assert (result.status, result.objective) == expected
    return results


def runs_of(method, results):
    return sum({"supplier_decomposition", method} <= set(result.statistics.methods) for result in results)


@pytest.mark.parametrize(
    ("method", "shape", "settings"),
    [
        ("repair", "any", {}),
        ("repair", "lots", {}),
        ("allocation", "long", {"allocation": True}),
        ("allocation", "any", {"allocation": True}),
        ("allocation", "lots", {"allocation": True, "repair": False}),
        ("branch_and_bound", "any", {"repair": False}),
        ("branch_and_bound", "lots", {"repair": False, "supplier_states": 1}),
        ("branch_and_bound", "long", {"repair": False, "allocation": False, "supplier_states": 1}),
        ("probing", "any", {"allocation": True, "repair": False}),
    ],
)
def test_each_method_finds_the_optimum(method, shape, settings):
    with override(**settings):
        results = solve_all(shape)
    assert runs_of(method, results) >= 5


def test_some_of_the_cases_are_proved_to_have_no_solution():
    results = [result for result in solve_all("any") + solve_all("lots") if result.status == "infeasible"]
    assert runs_of("supplier_decomposition", results) >= 5


def test_threads_find_the_optimum():
    with override(repair=False, supplier_turn=1):
        results = solve_all("lots", threads=3)
    assert runs_of("branch_and_bound", results) >= 5


def test_a_gap_is_kept():
    results = [assert_solves(stated, best, gap=0.2) for stated, best in cases("any")]
    assert any(result.status == "within_gap" for result in results)


@pytest.mark.parametrize("rule", RULES)
def test_larger_tenders_agree_with_the_general_search(rule):
    for seed in range(4):
        problem = coverpack.from_dict(tender(seed, 5, 7, rule))
        result = coverpack.solve(problem)
        with override(supplier_decomposition=False):
            other = coverpack.solve(problem)
        assert (result.status, result.objective) == (other.status, other.objective)
        assert "supplier_decomposition" not in other.statistics.methods
        assert "integer_program" not in result.statistics.methods


@pytest.mark.parametrize("rule", RULES)
def test_threads_give_the_same_answer_on_every_run(rule):
    problem = coverpack.from_dict(tender(1, 10, 25, rule))
    with override(supplier_turn=20_000):
        first, second = (coverpack.solve(problem, threads=3) for _ in range(2))
    assert first.objective == coverpack.solve(problem, threads=1).objective
    assert ("allocation" in first.statistics.methods) == (rule in ("capacity", "rebates"))
    assert first.statistics.nodes == second.statistics.nodes > 1
    assert np.array_equal(first.quantities, second.quantities)


def test_large_quantities_scale_the_optimum():
    small, large = (coverpack.solve(coverpack.from_dict(tender(2, 8, 20, "capacity", k))) for k in (1, 10**8))
    assert (large.status, large.objective) == ("optimal", small.objective * 10**8)
    assert large.statistics.proved_by in ("supplier_decomposition", "branch_and_bound")


def test_prices_that_are_no_decimals_scale_the_optimum():
    stated = tender(2, 8, 20, "capacity")
    thirds = stated | {key: stated[key] / 3 for key in ("unit_cost", "fixed_cost")}
    whole, result = (coverpack.solve(coverpack.from_dict(each)) for each in (stated, thirds))
    assert (result.status, result.objective) == ("optimal", pytest.approx(whole.objective / 3, rel=1e-9))
    assert "supplier_decomposition" in result.statistics.methods


def test_sums_too_large_for_a_double_go_to_the_general_search():
    size = 2**49
    limit = coverpack.Limit("quantity", per="item", at_most=size)
    problem = coverpack.Selection(
        demand=[size, size], upper=np.full((3, 2), size), unit_cost=[[1, 2], [2, 1], [3, 3]], limits=[limit]
    )
    result = coverpack.solve(problem)
    assert (result.status, result.objective) == ("optimal", 2 * size)
    assert "supplier_decomposition" not in result.statistics.methods


def test_a_stopped_search_keeps_its_solution_and_bound():
    def stop(objective, bound, _):
        if objective is not None and bound > 0:
            raise KeyboardInterrupt

    with pytest.raises(coverpack.Interrupted) as raised:
        coverpack.solve(coverpack.from_dict(tender(1, 40, 400, "sole source")), progress=stop)
    result = raised.value.result
    assert result.status == "feasible"
    assert 0.9 * result.objective < result.bound < result.objective
    assert "supplier_decomposition" in result.statistics.methods


def test_the_root_sees_that_a_line_needs_two_parts():
    minimum = coverpack.Limit("spend", per="item", at_least=2, if_selected=True)
    problem = coverpack.Selection(
        demand=[4], upper=np.full((6, 1), 3), unit_cost=1, fixed_cost=300, limits=[minimum]
    )
    result = coverpack.solve(problem)
    assert result.objective == 604
    assert result.statistics.root_bound > 550  # four thirds of a supplier would cost 404
    assert "supplier_decomposition" in result.statistics.methods


def test_a_search_that_fills_its_memory_stops_with_a_valid_bound():
    problem = coverpack.from_dict(tender(1, 10, 25, "rebates"))
    best, result = coverpack.solve(problem), coverpack.solve(problem, threads=1, memory_limit=1)
    assert result.stopped_by == "memory_limit"
    assert result.bound <= best.objective <= result.objective


def test_a_small_problem_that_yields_no_solution_goes_to_the_general_search():
    # Its lines need seven bids, and the suppliers' limits allow six.
    result = coverpack.solve(coverpack.from_dict(contract(5120, items=6, dimensions=3, top=25)), threads=1)
    assert result.status == "infeasible"
    assert {"supplier_decomposition", "integer_program"} <= set(result.statistics.methods)


def test_whole_lots_under_capacities_are_left_to_prices():
    for seed in range(6):
        problem = coverpack.from_dict(capped_lots(8, 9, seed))
        with override(supplier_decomposition=True):
            by_supplier = coverpack.solve(problem)
        result = coverpack.solve(problem)
        assert (result.status, result.objective) == (by_supplier.status, by_supplier.objective)
        assert "supplier_decomposition" in set(by_supplier.statistics.methods) - set(
            result.statistics.methods
        )
