"""Rules with decimals reach the core, the textbook model and the audit with their exact meaning."""

import itertools
import json
import math
import pickle

import highspy
import numpy as np
import pytest
from decimal_mixtures import awards, mixture, optimum
from scipy import sparse

import coverpack
from coverpack import Limit, Rebate, Selection
from coverpack._engine.audit import audit


def same_optimum(result, best):
    return (result.status, result.objective) == (
        ("infeasible", None) if best is None else ("optimal", float(best))
    )


def test_mixtures_reach_their_optimum_in_every_form():
    solved = 0
    for seed in range(120):
        keywords, steps = mixture(seed)
        problem, best = Selection(**keywords), optimum(keywords, steps)
        copies = [
            coverpack.from_dict(json.loads(json.dumps(problem.to_dict(), allow_nan=False))),
            pickle.loads(pickle.dumps(problem)),
            problem.replace(upper=sparse.csr_array(problem.upper)),
        ]
        assert copies == [problem] * 3, seed
        assert same_optimum(coverpack.solve(copies[seed % 3]), best), seed
        solved += best is not None
    assert 60 < solved < 115


def test_highs_proves_the_same_optima_from_the_textbook_model(tmp_path):
    for seed in range(200, 260):
        keywords, steps = mixture(seed)
        model, best = coverpack.formulate(Selection(**keywords)), optimum(keywords, steps)
        path, reader = tmp_path / f"model.{'lp' if seed % 2 else 'mps'}", highspy.Highs()
        model.write(path)
        reader.setOptionValue("output_flag", False)
        reader.readModel(str(path))
        reader.run()
        if best is None:
            assert reader.getModelStatus() == highspy.HighsModelStatus.kInfeasible, seed
        else:
            assert abs(reader.getObjectiveValue()) == pytest.approx(abs(best), abs=1e-5), seed
            result = model.solve(threads=1)
            assert same_optimum(result, best), seed
            assert (
                result.method == "highs" or np.abs(model.matrix.data[model.matrix.data != 0]).min() < 1e-4
            ), seed


def test_rules_find_the_faults_that_the_definitions_do():
    verdicts = []
    for keywords, steps in map(mixture, range(60)):
        problem = Selection(**keywords)
        for counts, quantities, value in itertools.islice(awards(keywords, steps), 0, 90, 11):
            found = audit(problem, np.array(counts), np.array(quantities, float))
            assert (None if found.faults else found.objective) == value, (keywords, counts, quantities)
            verdicts.append(not found.faults)
    assert 30 < sum(verdicts) < len(verdicts) - 30


@pytest.mark.parametrize("method", ["auto", "highs"])
@pytest.mark.parametrize(
    ("keywords", "best", "counts"),
    [
        (dict(demand=25, lower=[4, 7], upper=[4, 7], fixed_cost=[5, 8], max_count=math.inf), 29, [1, 3]),
        (dict(capacity=25, lower=[4, 7], upper=[4, 7], fixed_profit=[5, 8], max_count=math.inf), 30, [6, 0]),
        # A share holds for all copies together.
        (
            dict(demand=10, upper=[2, 9], unit_cost=[1, 2], fixed_cost=1, max_count=9, max_share=0.6),
            18,
            [3, 1],
        ),
        # Only the limit keeps this bounded.
        (dict(demand=0, upper=math.inf, unit_profit=2, limits=[Limit("quantity", at_most=7.5)]), 14, [1]),
        # A limit asks for more than the demand does, past what would otherwise be an idle maximum.
        (dict(demand=0.5, upper=1e15, unit_cost=2, limits=[Limit("spend", at_least=9000.1)]), 9000.2, [1]),
        # In one dimension too, a required item may leave its line empty.
        (dict(demand=1, lower=[1, 5], upper=9, unit_cost=1, minimums="line", requires=[(0, 1)]), 1, [1, 1]),
        # 5 units cost 1 each, and not the 2 that would earn the rebate.
        (
            dict(demand=5, capacity=5, upper=5, unit_cost=2, price_breaks=[(0, 0, 5, 9, 1)])
            | dict(rebates=[Rebate(0, from_spend=10, amount=8)]),
            5,
            [1],
        ),
        (
            dict(demand=6, upper=5, unit_cost=2, price_breaks=[(0, 0, 5, 9, 1)], discounts="incremental")
            | dict(rebates=[Rebate(0, from_spend=12, rate=0.25)]),
            9,
            [1],
        ),
    ],
)
def test_corner(keywords, best, counts, method):
    result = coverpack.solve(Selection(**keywords), method=method)
    assert (result.status, result.objective, result.counts.tolist()) == ("optimal", best, counts)
    assert result.to_dict()["counts"] == counts
    assert result.selected.tolist() == [count > 0 for count in counts]


def test_each_dimension_has_its_own_step():
    sources = Limit("lines", per="dimension", at_least=2)
    problem = Selection(demand=[10, 2.5], upper=[[10, 10]] * 2, unit_cost=[[1, 1], [2, 2]], limits=[sources])
    assert coverpack.solve(problem).quantities.tolist() == [[9, 2.4], [1, 0.1]]


def test_counts_and_pairs_take_raw_floats():
    size = [math.pi, math.e]
    result = coverpack.solve(
        Selection(demand=20, upper=size, unit_cost=1, fixed_cost=3, max_count=9, conflicts=[(0, 1)])
    )
    assert (result.counts.tolist(), result.objective) == ([7, 0], pytest.approx(41, rel=1e-12))


def test_a_mean_is_met_exactly_despite_the_noise_of_a_subtraction():
    mean = Limit("quantity", weights=np.array([79.9, 80.1]) - 80, at_least=0)
    result = coverpack.solve(Selection(demand=10, upper=[10, 10], unit_cost=[1, 2], limits=[mean]))
    assert result.quantities.ravel().tolist() == [5, 5]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        (dict(upper=math.pi, line_cost=1), "the quantities of dimension 0 have too many digits"),
        (dict(unit_cost=1 / 3, rebates=[Rebate(0, amount=1)]), "the prices and costs have too many digits"),
        (
            dict(upper=5.001, limits=[Limit("quantity", at_most=999999999999999.9, name="cap")]),
            "cap: .* too many digits",
        ),
    ],
)
def test_numbers_that_cannot_be_made_whole_are_refused(keywords, message):
    with pytest.raises(ValueError, match=message):
        coverpack.solve(Selection(**dict(demand=1, upper=5) | keywords))
