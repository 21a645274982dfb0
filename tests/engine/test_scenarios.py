"""Scenarios that start from earlier ones have the optima of scenarios that are solved afresh."""

import math

import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import tiny
from scipy.sparse import csr_array

import coverpack
from coverpack import Limit, Rebate
from coverpack._cli.progress import ProgressLine
from coverpack._cli.solver import Solver
from coverpack._engine import scenarios
from coverpack._engine.audit import audit
from coverpack._engine.settings import override
from coverpack._engine.start import Start

LINE = ProgressLine(wanted=False)


def solved(problem, start=None, gap=0, time_limit=None):
    return Solver(gap, time_limit, None, 1, "auto").solve(problem, LINE, "", start)


def compared(problem, most=20, gap=0):
    """The scenarios, and the problem and the start of each search."""
    calls = []

    def solve(problem, name, start):
        calls.append((problem, start))
        return solved(problem, start, gap)

    return list(scenarios.scenarios(solved(problem, gap=gap), solve, most)), calls


def market(seed, n=7, m=4, **rules):
    rng = np.random.default_rng(seed)
    upper = rng.integers(2, 9, (n, m)) * (rng.random((n, m)) < 0.8)
    return coverpack.Selection(
        demand=upper.sum(axis=0) // 3,
        upper=csr_array(upper) if seed % 2 else upper,
        unit_cost=rng.integers(100, 300, (n, m)) / 100,
        fixed_cost=rng.integers(0, 4, n),
        **rules,
    )


@pytest.fixture(params=[0, math.inf], ids=["repaired", "plain"])
def repairs(request, monkeypatch):
    monkeypatch.setattr(scenarios, "NODES_WORTH_A_REPAIR", request.param)


@pytest.mark.parametrize("gap", [0, 0.05])
def test_against_enumeration(repairs, gap):
    started = narrowed = 0
    for seed in range(24):
        problem = (
            market(seed, n=6, m=3) if seed < 8 else tiny(seed, n=6, rules=seed % 2, breaks=seed % 3 == 0)
        )
        found, calls = compared(problem, gap=gap)
        for scenario in found:
            if scenario.at_most is not None:
                expected = problem.replace(max_selected=scenario.at_most)
            elif scenario.without is not None:
                required = set(problem.required) - {scenario.without}
                expected = problem.replace(required=required, excluded=[*problem.excluded, scenario.without])
            else:
                expected = scenario.result.problem
            assert_solves(expected, scenario.result, gap, optimum(expected))
        started += sum(start.earlier is not None for _, start in calls)
        narrowed += sum(
            len(each.required) > len(problem.required) and not start.is_rough for each, start in calls
        )
    assert started > 5
    assert narrowed > 0


RULES = dict(
    max_count=dict(max_count=2),
    pack_size=dict(pack_size=2),
    line_cost=dict(line_cost=0.5),
    conflicts=dict(conflicts=[(0, 1), (2, 3), (4, 5)]),
    requires=dict(requires=[(0, 1), (2, 3), (4, 5)]),
    limits=dict(
        limits=[Limit("quantity", per="item", at_most=11), Limit("lines", per="dimension", at_least=3)]
    ),
    spend=dict(limits=[Limit("spend", per="item", at_least=15, if_selected=True)]),
    rebates=dict(rebates=[Rebate(0, from_spend=15, rate=0.2), Rebate(3, from_quantity=8, amount=4)]),
)


@pytest.mark.parametrize("rules", RULES.values(), ids=RULES)
def test_under_each_rule(repairs, rules):
    for seed in range(2):
        problem = market(seed, **rules)
        found, _ = compared(problem)
        assert found
        for scenario in found:
            afresh = coverpack.solve(scenario.result.problem)
            assert (scenario.result.status, scenario.result.objective) == (afresh.status, afresh.objective)


@pytest.mark.parametrize("seed", [0, 1])
def test_the_core_takes_a_start_that_fits_and_no_other(seed):
    problem = market(seed)
    best = solved(problem)
    assert solved(problem, Start(best), time_limit=0).objective == best.objective
    proved = solved(problem, Start(best, best.bound))
    assert (proved.status, proved.statistics.methods) == ("optimal", ())
    without = problem.replace(excluded=[best.selected.argmax()])
    result = solved(without, Start(best, best.bound))
    assert result.objective == solved(without).objective
    assert not audit(without, result.selected, result.quantities).faults


@pytest.mark.parametrize("method", ["line_decomposition", "integer_program", "copies"])
def test_each_search_keeps_a_start_that_it_cannot_beat(method):
    ran = set()
    for seed in range(6):
        problem = market(seed, m=1, max_count=3) if method == "copies" else market(seed, max_selected=5)
        best, rough = solved(problem), solved(problem, gap=1)
        with override(**{method: True}):
            for start in (best, rough):
                result = solved(problem, Start(start))
                assert (result.status, result.objective) == (best.status, best.objective)
                ran.update(result.statistics.methods)
    assert method in ran


def test_many_rules_are_tried_in_halves():
    idle = [Limit("quantity", items=[k % 2], at_most=50 + k) for k in range(30)]
    limits = [*idle[:20], Limit("quantity", items=[0], at_most=4, name="the quota"), *idle[20:]]
    found, calls = compared(
        coverpack.Selection(demand=10, upper=[10, 10], unit_cost=[1, 2], limits=limits), 5
    )
    (dropped,) = (scenario for scenario in found if scenario.at_most is scenario.without is None)
    assert (dropped.name.startswith("without the quota"), dropped.result.objective) == (True, 10)
    assert len(calls) < 16


def test_a_rule_that_alone_bounds_the_optimum():
    limits = [Limit("quantity", at_most=4)]
    found, _ = compared(coverpack.Selection(upper=[math.inf], unit_profit=1, demand=0, limits=limits))
    assert "unbounded" in found[-1].result.reason
