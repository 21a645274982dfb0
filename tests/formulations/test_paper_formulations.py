"""The pivot, uniform and signature formulations against enumeration and the paper's claims."""

import math
from dataclasses import replace

import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import stored, tiny
from scipy.optimize import milp

import coverpack
from coverpack.formulations import signature_bound, signature_solution

SMALL = coverpack.Selection(demand=100, lower=20, upper=60, unit_cost=[3, 2, 4], fixed_cost=[10, 75, 0])


def approx(number):
    return pytest.approx(float(number), rel=1e-7, abs=1e-6)


def covering(seeds):
    problems = (tiny(seed, n=8, m=1, plain=True) for seed in seeds)
    return [problem for problem in problems if not problem.maximise]


def spread(n, seed=0):
    rng = np.random.default_rng(seed)
    lower = rng.integers(1, 11, n)
    upper = lower + rng.integers(0, 21, n)
    return coverpack.Selection(
        demand=upper.sum() // 2,
        lower=lower,
        upper=upper,
        unit_cost=rng.integers(1, 11, n),
        fixed_cost=rng.integers(1, 101, n),
    )


@pytest.mark.parametrize("plain", [True, False])
def test_pivot_has_the_optimum(plain):
    for seed in range(40):
        problem = tiny(seed, n=4, m=2, plain=plain)
        result = coverpack.formulate(problem, "pivot").solve(threads=1)
        assert_solves(problem, result)
        assert result.method == "highs" or result.status == "infeasible"


def uniform_problems():
    for seed in range(150):
        problem = tiny(seed, m=1, uniform=True, plain=seed % 3 > 0)
        yield problem if problem.demand is None else problem.replace(capacity=None)
    for lower, upper in [(0, 0), (0, 2), (2, 2), (1, math.inf)]:
        for total in (0, 3, 4):
            values = dict(lower=lower, upper=upper)
            yield coverpack.Selection(demand=total, unit_cost=[3, 0, 2], fixed_cost=[1, 8, 2], **values)
            yield coverpack.Selection(
                capacity=total, unit_profit=[3, 0, 2], fixed_profit=[1, 8, -2], **values
            )


def test_uniform_has_integral_optimal_vertices():
    for problem in uniform_problems():
        model, best = coverpack.formulate(problem, "uniform"), optimum(problem)
        relaxation = model.relaxation()
        assert not model.integer.any()
        if best is None:
            assert math.isinf(relaxation.objective)
        else:
            assert relaxation.objective == approx(best)
            assert relaxation.selected == pytest.approx(np.rint(relaxation.selected), abs=1e-7)


@pytest.mark.parametrize("limit", ["demand", "capacity"])
def test_every_vertex_of_uniform_is_integral(limit):
    """Random objectives over all columns reach vertices that no unit values would."""
    rng = np.random.default_rng(0)
    for total in range(1, 25):
        model = coverpack.formulate(coverpack.Selection(lower=[2] * 5, upper=7, **{limit: total}), "uniform")
        for _ in range(3):
            values = replace(model, objective=rng.normal(size=model.shape[1])).relaxation().values
            assert values == pytest.approx(np.rint(values), abs=1e-7)


def test_uniform_solves_as_an_lp():
    result = coverpack.formulate(SMALL, "uniform").solve(threads=1)
    assert_solves(SMALL, result)
    assert result.method == "highs"


@pytest.mark.parametrize("gap", [0.25, 0.5, 2])
def test_signature_brackets_the_optimum_and_rounds(gap):
    for problem in covering(range(70)):
        model, best = coverpack.formulate(problem, "signature", gap=gap), optimum(problem)
        bound = signature_bound(problem, gap)
        assert model.relaxation().objective == approx(bound)
        assert not model.integer.any()
        assert_solves(problem, signature_solution(problem, gap), gap)
        if best is None:
            assert bound == math.inf
            continue
        assert bound * (1 - 1e-12) <= best <= (1 + gap) * bound
        result = model.solve(threads=1)
        assert_solves(problem, result, gap)
        assert result.method == "highs"


@pytest.mark.parametrize("seed", range(4))
def test_signature_with_full_classes(seed):
    """Close costs put more than J items into a class, where the count is only bounded from below."""
    problem = spread(14, seed).replace(unit_cost=0.25, fixed_cost=40 + np.arange(14))
    model, bound = coverpack.formulate(problem, "signature", gap=0.9), signature_bound(problem, 0.9)
    assert np.isinf(model.row_upper[[name.startswith("count") for name in model.row_names]]).any()
    assert model.relaxation().objective == approx(bound)
    assert signature_solution(problem, 0.9).objective <= 1.9 * bound


def test_signature_builds_no_empty_piece():
    model = coverpack.formulate(spread(6), "signature", gap=0.5)
    shares = np.flatnonzero([name.startswith("share") for name in model.column_names])
    assert len(shares) > 10
    for share in shares:
        forced = replace(model, column_lower=1.0 * (np.arange(model.shape[1]) == share))
        assert math.isfinite(forced.relaxation().objective)


@pytest.mark.parametrize(("problem", "best"), stored("errata.json"))
def test_counterexamples_to_the_printed_versions(problem, best):
    for name, gap in (("compact", None), ("pivot", None), ("uniform", None), ("signature", 0.1)):
        try:
            model = coverpack.formulate(problem, name, gap=gap)
        except ValueError:
            assert name != "compact"
            continue
        answer = milp(**model.to_scipy())
        assert answer.success == (best is not None)
        if best is not None:
            assert abs(answer.fun) - 1e-6 <= best <= (1 + (gap or 0)) * abs(answer.fun) + 1e-6


def test_signature_value_needs_no_union():
    problem = spread(50)
    with pytest.raises(ValueError, match=r"about \d\.\de1[01] pieces.*larger gap.*signature_bound"):
        coverpack.formulate(problem, "signature", gap=0.1)
    best, bound = coverpack.solve(problem).objective, signature_bound(problem, 0.1)
    assert bound <= best <= signature_solution(problem, 0.1).objective <= 1.1 * bound


def test_signature_solution_stops_with_a_solution():
    result = signature_solution(spread(50), 0.1, time_limit=0)
    assert (result.status, result.stopped_by) == ("feasible", "time_limit")


@pytest.mark.parametrize(
    ("name", "shape", "size"),
    [
        ("pivot", (30, 5), "24,300,000 pieces"),
        ("pivot", (10, 400), "1.0e400 pieces"),
        ("uniform", (1000, 1), "500,500 pieces"),
    ],
)
def test_large_models_are_refused_with_their_size(name, shape, size):
    with pytest.raises(ValueError, match=f"{size} .* past the limit of 10,000,000; use fewer items"):
        coverpack.formulate(coverpack.Selection(demand=1, upper=np.ones(shape)), name)


@pytest.mark.parametrize(("name", "gap"), [("pivot", None), ("uniform", None), ("signature", 0.5)])
def test_the_limit_is_never_passed(name, gap):
    nonzeros = coverpack.formulate(SMALL, name, gap=gap).matrix.nnz
    with pytest.raises(ValueError, match="past the limit"):
        coverpack.formulate(SMALL, name, gap=gap, max_nonzeros=nonzeros - 1)


@pytest.mark.parametrize(("name", "gap"), [("pivot", None), ("uniform", None), ("signature", 0.5)])
@pytest.mark.parametrize(
    "rule",
    [
        dict(minimums="line"),
        dict(min_selected=1),
        dict(max_selected=2),
        dict(required=[0]),
        dict(excluded=[0]),
        dict(max_share=0.5),
        dict(price_breaks=[(0, 0, 61, 70, 1)]),
    ],
    ids=lambda rule: next(iter(rule)),
)
def test_award_rules_are_refused_by_name(name, gap, rule):
    with pytest.raises(ValueError, match=f"does not cover award rules.*{next(iter(rule))}; 'compact' covers"):
        coverpack.formulate(SMALL.replace(**rule), name, gap=gap)


@pytest.mark.parametrize(
    ("problem", "name", "gap", "message"),
    [
        (coverpack.Assignment(capacity=1, upper=1), "pivot", None, "not an Assignment"),
        (SMALL.replace(upper=[60, 61, 60]), "uniform", None, "item 0 has 20 to 60 and item 1 has 20 to 61"),
        (SMALL.replace(capacity=120), "uniform", None, "not both"),
        (coverpack.Selection(demand=1, upper=[[1, 1]]), "uniform", None, "one dimension"),
        (SMALL.replace(capacity=120), "signature", 0.5, "no capacity"),
        (SMALL.replace(fixed_cost=-1), "signature", 0.5, "negative costs"),
        (SMALL, "signature", None, "needs a gap"),
        (SMALL, "signature", 0, "needs a gap"),
        (SMALL, "signature", "half", "gap must be a number"),
        (SMALL, "pivot", 0.5, "takes no gap"),
        (SMALL, "perfect", None, "name must be one of"),
        ({"demand": 1}, "compact", None, "must be a Selection"),
    ],
)
def test_out_of_scope(problem, name, gap, message):
    with pytest.raises(ValueError, match=message):
        coverpack.formulate(problem, name, gap=gap)
