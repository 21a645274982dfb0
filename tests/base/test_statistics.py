"""What a result says about its search, and the settings that tests steer it by."""

import pickle

import pytest

import coverpack
from benchmarks.families import supplier
from coverpack._engine.settings import override

# The third item's minimum is above a capacity. The last is free, and need not supply anything.
BIDS = dict(
    demand=[10, 10],
    capacity=[30, 30],
    lower=[[0, 0], [0, 0], [40, 0], [0, 0]],
    upper=[[20, 20], [20, 20], [50, 20], [1, 1]],
    unit_cost=0,
    fixed_cost=[2.5, 3, 1, 0],
)


def test_presolve_the_root_bound_and_the_nodes():
    statistics = coverpack.solve(coverpack.Selection(**BIDS)).statistics
    assert (statistics.removed_items, statistics.removed_windows) == (2, 1)
    assert statistics.root_bound == pytest.approx(2.5 * 9 / 10)
    assert statistics.nodes > 0
    assert statistics.found_by == statistics.proved_by == "branch_and_bound"
    assert statistics.methods[:3] == ("presolve", "relaxation", "branch_and_bound")
    assert "root bound 2.25" in str(statistics)


def test_the_root_bound_of_a_profit_is_above_it():
    weight = [[3, 1], [4, 1], [5, 1]]
    problem = coverpack.Selection(capacity=[8, 9], lower=weight, upper=weight, fixed_profit=[6, 7, 8])
    result = coverpack.solve(problem)
    assert (result.objective, result.statistics.root_bound) == (14, pytest.approx(14.6))


def test_infeasibility_has_a_prover_and_no_finder():
    statistics = coverpack.solve(
        coverpack.Selection(**BIDS | dict(demand=[31, 10], capacity=None), excluded=[0, 2])
    ).statistics
    assert (statistics.found_by, statistics.proved_by, statistics.root_bound) == (None, "presolve", None)


def test_a_run_that_is_cut_short_has_no_prover():
    result = coverpack.solve(coverpack.from_dict(supplier(200, 5, 0)), time_limit=0)
    assert (result.status, result.statistics.proved_by) == ("unknown", None)


def test_other_methods_name_themselves():
    result = coverpack.solve(coverpack.from_dict(supplier(6, 1, 0)), gap=0.5, method="fptas")
    assert result.statistics == coverpack.Statistics(("fptas",), "fptas", "fptas")


def test_statistics_are_pickled_but_stay_out_of_the_plain_form():
    result = coverpack.solve(coverpack.Selection(**BIDS))
    assert pickle.loads(pickle.dumps(result)).statistics == result.statistics
    assert "statistics" not in result.to_dict()


def test_overrides_nest_and_end():
    def ran():
        return {"dominance", "diving"} & set(coverpack.solve(coverpack.Selection(**BIDS)).statistics.methods)

    with override(dominance=False):
        with override(diving=True):
            assert ran() == {"diving"}
        assert ran() == set()
    assert ran() == {"dominance"}
    with pytest.raises(ValueError, match="no method or threshold named 'divng'"), override(divng=True):
        pass
