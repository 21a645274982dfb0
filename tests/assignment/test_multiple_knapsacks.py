"""Items that are alike in all bins, and small departures from that."""

from collections import Counter

import numpy as np
import pytest
from assignments import enumerated_optimum
from enumeration import assert_solves

import coverpack
from coverpack._engine.settings import override

GENERAL = dict(surrogate_relaxation=False, branch_and_price=False)
PRICING_ALONE = dict(surrogate_relaxation=False, branch_and_price=True)


def knapsacks(seed, n, m, largest=40):
    """Keywords of the four classic kinds in turn: profits free of size, near it, just above it, or equal."""
    rng = np.random.default_rng(seed)
    size = rng.integers(max(largest // 100, 1), largest + 1, n)
    near = np.maximum(size + rng.integers(-largest // 10, largest // 10 + 1, n), 1)
    profit = (rng.integers(1, largest + 1, n), near, size + largest // 10, size)[seed % 4]
    size, profit = (np.tile(column[:, None], m) for column in (size, profit))
    capacity = (rng.uniform(0.4, 0.7, m) * size[:, 0].sum() / m).astype(int)
    return dict(lower=size, upper=size, capacity=capacity, fixed_profit=profit)


def changed(keywords, change, seed):
    rng = np.random.default_rng(seed)
    size, profit, capacity = (keywords[key].copy() for key in ("lower", "fixed_profit", "capacity"))
    n, m = size.shape
    is_picked = np.arange(n) == rng.integers(n)
    one_cell = np.outer(is_picked, np.arange(m) == rng.integers(m))
    barred = np.where(rng.random((n, m)) < 1 / n + 0.05, 9 * capacity.sum(), size)
    changes = {
        "none": {},
        "equal bins": dict(capacity=capacity.max()),
        "idle bin": dict(capacity=capacity * (np.arange(m) > 0)),
        "barred cells": dict(lower=barred, upper=barred),
        "required items": dict(min_per_item=(rng.random(n) < 0.2) * 1),
        "copies": dict(max_per_item=1 + is_picked + (rng.random(n) < 0.1), min_per_item=is_picked * 1),
        "losses": dict(fixed_profit=profit - profit.max() // 4, min_per_item=is_picked * 1),
        "uneven profit": dict(fixed_profit=profit + one_cell * rng.choice([-3, 3])),
        "uneven size": dict(lower=size + 2 * one_cell, upper=size + 2 * one_cell),
        "window": dict(upper=size + 3 * is_picked[:, None], unit_profit=1),
        "demand": dict(demand=capacity * (np.arange(m) == 0) * rng.choice([5, 10]) // 10),
        "weightless item": dict.fromkeys(("lower", "upper"), size * ~is_picked[:, None]),
        "bin packing": dict(
            min_per_item=1, capacity=np.ceil(capacity / capacity.sum() * size[:, 0].sum()) + 1
        ),
    }
    return coverpack.Assignment(**keywords | changes[change])


CHANGES = (
    *("none", "equal bins", "idle bin", "barred cells", "required items", "copies", "losses"),
    *("uneven profit", "uneven size", "window", "demand", "weightless item", "bin packing"),
)


def count_deeds(problem, best, counts):
    for settings in ({}, PRICING_ALONE, PRICING_ALONE | dict(exact_table_width=4)):
        for gap in (0, 0.02):
            with override(**settings):
                result = coverpack.solve(problem, gap=gap, threads=1)
            assert_solves(problem, result, gap, best)
            counts[result.statistics.proved_by] += 1
            counts["branched"] += bool(settings) and result.statistics.nodes > 2


@pytest.mark.parametrize("change", CHANGES)
def test_branch_and_price_agrees_with_enumeration(change):
    counts = Counter()
    for seed in range(8):
        problem = changed(knapsacks(seed, 8, 3 if change != "copies" else 2), change, seed)
        count_deeds(problem, enumerated_optimum(problem), counts)
    assert counts["branch_and_price"] >= 12


@pytest.mark.parametrize("largest", [100, 10**9])
def test_a_tree_of_patterns_agrees_with_the_general_search(largest):
    counts = Counter()
    for seed in range(2 * len(CHANGES)):
        problem = changed(knapsacks(seed, 13, 4, largest), CHANGES[seed % len(CHANGES)], seed)
        with override(**GENERAL):
            general = coverpack.solve(problem, threads=1)
        count_deeds(problem, general.objective, counts)
    assert counts["branch_and_price"] >= 70
    assert counts["branched"] >= 20


def test_profits_that_fit_no_grid():
    for seed in range(8):
        keywords = knapsacks(seed, 18, 6, 100)
        whole = coverpack.solve(coverpack.Assignment(**keywords))
        with override(**PRICING_ALONE):
            profit = keywords["fixed_profit"] / 3**0.5
            result = coverpack.solve(coverpack.Assignment(**keywords | dict(fixed_profit=profit)))
        assert (result.status, result.statistics.proved_by) == ("optimal", "branch_and_price")
        assert result.objective == pytest.approx(whole.objective / 3**0.5, rel=1e-9)


@pytest.mark.parametrize(
    "change", ["none", "equal bins", "idle bin", "barred cells", "required items", "copies"]
)
@pytest.mark.parametrize("seed", range(4))
def test_the_pooled_solution_is_shared_out_when_bins_hold_many_items(change, seed):
    result = coverpack.solve(changed(knapsacks(seed, 200, 12, 1000), change, seed), threads=1)
    statistics = result.statistics
    assert (statistics.found_by, statistics.proved_by) == ("surrogate_packing", "surrogate_relaxation")
    assert "branch_and_price" not in statistics.methods


def test_large_sizes_are_shared_out():
    result = coverpack.solve(coverpack.Assignment(**knapsacks(0, 300, 6, 10**9)), threads=1)
    assert (result.status, result.statistics.found_by) == ("optimal", "surrogate_packing")


def test_many_items_that_are_not_worth_their_room_change_nothing():
    keywords = knapsacks(0, 30, 10, 1000)
    plain = coverpack.solve(coverpack.Assignment(**keywords), threads=1)
    size = np.r_[keywords["lower"], np.full((3000, 10), keywords["capacity"].max())]
    profit = np.r_[keywords["fixed_profit"], np.ones((3000, 10), int)]
    padded = coverpack.Assignment(**keywords | dict(lower=size, upper=size, fixed_profit=profit))
    result = coverpack.solve(padded, threads=1)
    assert (result.objective, result.statistics.proved_by) == (plain.objective, "branch_and_price")


@pytest.mark.parametrize(("n", "prover"), [(30, "branch_and_price"), (150, "surrogate_relaxation")])
def test_excluding_unused_pairs_changes_neither_optimum_nor_method(n, prover):
    problem = coverpack.Assignment(**knapsacks(0, n, 10, 1000))
    plain = coverpack.solve(problem, threads=1)
    unused = np.argwhere(~plain.selected)[::7].tolist()
    result = coverpack.solve(problem.replace(excluded=unused), threads=1)
    assert (result.objective, result.statistics.proved_by) == (plain.objective, prover)
