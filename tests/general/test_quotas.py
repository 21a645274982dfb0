"""Tenders whose limits on quantity or spend bind: prices, panels and repair."""

import math

import numpy as np
import pytest
from mixtures import assert_solves, mixture, optimum

import coverpack
from benchmarks.tender_families import split
from coverpack._engine.settings import override

PRICED = {"line_decomposition": True, "quota_prices": True, "supplier_decomposition": False}


def tender(seed, n=6, m=9):
    """Some suppliers are free, and some bids have a minimum. The quotas are of every kind."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 40, m)
    upper = (demand * rng.uniform(0.5, 1.3, (n, m))).astype(int)
    stated = {"demand": demand, "upper": upper, "unit_cost": rng.integers(5, 30, (n, m)), "minimums": "line"}
    stated |= {"lower": upper // 3 * (rng.random((n, m)) < 0.3), "fixed_cost": rng.choice([0, 60, 200], n)}
    limits = []
    for _ in range(rng.integers(1, 3)):
        measure, size = ("quantity", demand.sum()) if rng.random() < 0.5 else ("spend", 11 * demand.sum())
        low, group = int(size * rng.uniform(0.1, 0.6)), rng.choice(n, 3, replace=False)
        kinds = [
            {"items": group, "at_most": low // 2},
            {"items": group, "at_least": low + size // 4},
            {"items": group, "at_least": low, "at_most": low + 3},
            {"items": group, "per": "dimension", "at_most": 2 * low // m},
            {"per": "item", "at_least": low // 2, "if_selected": True},
            {"weights": np.where(np.isin(np.arange(n), group), 3, -1), "at_most": 0},
        ]
        limits.append(coverpack.Limit(measure, **kinds[rng.integers(len(kinds))]))
    return coverpack.Selection(**stated, limits=limits)


def test_small_tenders_against_enumeration():
    used = 0
    for seed in range(150):
        rules = ("quantity", "spend", "line_minimums", "price_breaks", "line_cost", "pack_size", "pairs")
        stated = mixture(seed, items=3, dimensions=3, rules=rules[seed % 2 : 2 + seed % 6])
        with override(**PRICED):
            used += "quota_prices" in assert_solves(stated, optimum(stated)).statistics.methods
    assert used >= 10


@pytest.mark.parametrize("gap", [0, 0.01])
def test_prices_agree_with_the_general_search(gap):
    proved = 0
    for seed in range(40):
        problem = tender(seed)
        with override(integer_program=True):
            best = coverpack.solve(problem)
        with override(**PRICED):
            result = coverpack.solve(problem, gap=gap)
        proved += result.statistics.proved_by == "quota_prices"
        if best.status == "infeasible":
            assert result.status == "infeasible"
        else:
            assert result.bound <= best.objective <= result.objective <= (1 + gap) * best.objective
            assert result.statistics.root_bound <= best.objective
    assert proved >= 15


def test_money_that_is_not_whole():
    for seed in range(5):
        stated = split(6, 12, seed)
        stated["limits"] = [
            {"measure": "quantity", "items": [0, 1, 2], "at_most": stated["demand"].sum() // 3}
        ]
        money = {key: stated[key] * math.pi for key in ("unit_cost", "fixed_cost")}
        with override(**PRICED):
            whole, long = (coverpack.solve(coverpack.from_dict(each)) for each in (stated, stated | money))
        assert long.status == whole.status
        assert whole.status == "infeasible" or long.objective == pytest.approx(
            whole.objective * math.pi, rel=1e-11
        )


def large_tender():
    stated = split(30, 300, 1)
    quota = {"measure": "quantity", "items": list(range(15)), "at_most": stated["demand"].sum() // 5}
    return coverpack.from_dict(stated | {"limits": [quota]})


def test_an_interrupt_among_the_panels_leaves_a_true_bound():
    def interrupt(objective, bound, seconds):
        if objective is not None:
            raise KeyboardInterrupt

    problem = large_tender()
    with pytest.raises(coverpack.Interrupted) as caught:
        coverpack.solve(problem, progress=interrupt)
    result = caught.value.result
    assert (
        result.statistics.root_bound <= result.bound <= coverpack.solve(problem).objective <= result.objective
    )


def test_a_large_tender_is_proved_by_prices():
    result = coverpack.solve(large_tender())
    assert (result.status, result.statistics.proved_by) == ("optimal", "quota_prices")
    assert result.statistics.root_bound < result.objective
