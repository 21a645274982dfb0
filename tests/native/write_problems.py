"""Write problems.txt: problems on their grids, as the core sees them, with optima found without the engine.

    PYTHONPATH=.:tests python tests/native/write_problems.py

For each method of the core, it keeps a few problems on which that method runs, and the settings that make it.
problem_file.hpp describes the format.
"""

import math
from collections import Counter
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

import assignments
import contracts
import enumeration
import knapsacks
import mixtures
import numpy as np
import tenders
from instances import tiny

import coverpack
from benchmarks import families, tender_families
from coverpack import _core
from coverpack._engine.grid import own_grid
from coverpack._engine.settings import override

RUNS_A_METHOD = 3
"""In each family."""

# Small problems reach the later methods only if the first ones hand over early.
KNAPSACK = dict(first_core=1, probed_pivots=1)
SELECTION = dict(
    easy_work=0, work_worth_a_restart=0, work_a_subtree=1, first_core_items=0, work_worth_threads=0
)
ASSIGNMENT = dict(repair=False, first_probe_cells=1, coarse_table_width=3, solitary_work=0, meeting_work=1)
TENDER = dict(line_decomposition=True, first_ways=1, work_before_plunge_threads=0)
UNLISTED = dict(line_decomposition=True, way_lists=False, local_search=False)
SUPPLIER = dict(supplier_turn=1)
GENERAL = dict(integer_program=True, first_dive=0, work_before_helpers=0, tree_turn=1)


def enumerated(problem):
    return problem, enumeration.optimum(problem)


def mixed(stated):
    return coverpack.from_dict(stated), mixtures.optimum(stated)


def by_highs(stated):
    """For small whole numbers, which it gets right."""
    problem = coverpack.from_dict(stated) if isinstance(stated, dict) else stated
    return problem, coverpack.solve(problem, method="highs").objective


def knapsack(seed, quantity=1, money=1):
    best = knapsacks.table_optimum(knapsacks.mid_sized(seed, 30))
    return knapsacks.mid_sized(seed, 30, quantity, money), best and best * quantity * money


def assignment(problem):
    return problem, assignments.enumerated_optimum(problem)


def large_assignment(seed, quantity=10**5 + 3, money=10**5 + 1):
    keywords = assignments.mixed(seed, 6, 3)
    best = assignments.enumerated_optimum(assignments.scaled(keywords))
    return assignments.scaled(keywords, quantity, money), best and best * quantity * money


def multiple_knapsack(seed):
    rng = np.random.default_rng(seed)
    size = np.tile(rng.integers(2, 20, (8, 1)), 2)
    values = dict(capacity=rng.integers(10, 35, 2), fixed_profit=size + rng.integers(0, 6, (8, 1)))
    return assignment(coverpack.Assignment(lower=size, upper=size, **values))


def conflicts(seed):
    rng = np.random.default_rng(seed)
    size, pairs = rng.integers(20, 100, (13, 1)), np.argwhere(np.triu(rng.random((13, 13)) < 0.2, 1))
    values = dict(capacity=[250], fixed_profit=size[:, 0] + rng.integers(5, 15, 13))
    return mixed(dict(problem="selection", lower=size, upper=size, conflicts=pairs.tolist(), **values))


def quotas(seed):
    stated = tender_families.split(5, 8, seed)
    quota = dict(measure="quantity", items=[0, 1], at_most=stated["demand"].sum() // 4)
    return by_highs(stated | {"limits": [quota]})


def repriced(case, factor):
    problem, best = case
    word = "profit" if problem.maximise else "cost"
    prices = {f"unit_{word}": problem.unit * factor, f"fixed_{word}": problem.fixed * factor}
    return problem.replace(**prices), best and best * Fraction(factor)


def rigid(seed, rule, items=9):
    return mixed(mixtures.mixture(seed, items, 3, 30, (rule,), rigid=True))


FAMILIES = {
    "knapsack": (knapsack, KNAPSACK),
    "knapsack_large": (lambda seed: knapsack(seed, 10**5 + 3, 10**6 + 1), KNAPSACK),
    "knapsack_floats": (lambda seed: repriced(knapsack(seed), math.pi), KNAPSACK),
    "knapsack_breaks": (lambda seed: enumerated(tiny(seed, 5, 1, rules=True, breaks=True)), KNAPSACK),
    "selection": (lambda seed: enumerated(tiny(seed, 6, rules=True, breaks=seed % 2 == 0)), SELECTION),
    "selection_deep": (lambda seed: by_highs(families.correlated(20, 2, seed)), SELECTION),
    "selection_large": (lambda seed: repriced(by_highs(families.orders(16, 3, seed)), 10**7 + 19), SELECTION),
    "selection_floats": (lambda seed: repriced(by_highs(families.orders(16, 3, seed)), math.pi), SELECTION),
    "assignment": (lambda seed: assignment(assignments.jobs(7, 3, seed)), ASSIGNMENT),
    "assignment_deep": (lambda seed: by_highs(assignments.correlated(16, 3, seed)), ASSIGNMENT),
    "assignment_large": (large_assignment, ASSIGNMENT),
    "assignment_apart": (lambda s: assignment(assignments.jobs(6, 2, s).replace(max_per_item=2)), ASSIGNMENT),
    "assignment_free": (lambda seed: by_highs(families.assign_fit(10, 3, seed)), ASSIGNMENT),
    "multiple_knapsack": (multiple_knapsack, ASSIGNMENT),
    "tender": (lambda seed: enumerated(tenders.tender(seed, tenders.KINDS[seed % 7], 5, 5)), TENDER),
    "tender_unlisted": (lambda seed: enumerated(tenders.tender(seed, "lots", 5, 5)), UNLISTED),
    "contract": (lambda seed: mixed(contracts.contract(seed)), SUPPLIER),
    "contract_deep": (lambda seed: by_highs(contracts.tender(seed, 6, 10, "capacity")), SUPPLIER),
    "mixture": (lambda seed: mixed(mixtures.mixture(seed)), GENERAL),
    "counts": (lambda seed: rigid(seed, "max_count", 6), GENERAL),
    "counts_large": (lambda seed: repriced(rigid(seed, "max_count", 6), 10**12 + 1), GENERAL),
    "counts_floats": (lambda seed: repriced(rigid(seed, "max_count", 6), math.pi), GENERAL),
    "copies": (lambda seed: mixed(mixtures.mixture(seed, 4, rules=("max_count",))), {}),
    "groups": (lambda seed: rigid(seed, "selected"), {}),
    "quotas": (quotas, dict(line_decomposition=True, supplier_decomposition=False)),
    "conflicts": (conflicts, GENERAL),
}


class CellLists(dict):
    """Stands in for `_core.Problem`, and keeps what it is given."""

    def __init__(self, lower, upper, unit, fixed, demand, capacity, maximise, whole_money):
        self.update(lower=lower, upper=upper, unit=unit, fixed=fixed, demand=demand, capacity=capacity)
        self.update(sign=-1 if maximise else 1, whole_money=whole_money)

    def limit_selected(self, least, most):
        self.update(selected=[least, most])

    def force(self, forced):
        self.update(forced=forced)

    def set_windows(self, start, windows):
        self.update(window_start=start, windows=windows)

    def limit_per_item(self, least, most):
        self.update(min_per_item=least, max_per_item=most)


class BidLists(dict):
    """Stands in for `_core.BidProblem`. Its lists have the fields of the structs in bids/problem.hpp."""

    def __init__(self, fixed, bid_start, dimension, start, windows, demand, capacity, maximise, whole_money):
        self.sign = sign = -1 if maximise else 1
        item = np.repeat(np.arange(len(fixed)), np.diff(bid_start))
        self["items"] = table(sign * fixed, 0, 1, bid_start[:-1], bid_start[1:])
        self["bids"] = table(item, dimension, 1, 0, start[:-1], start[1:])
        self.update(windows=windows * [1, 1, sign, sign], demand=demand, capacity=capacity)
        self.update(whole_money=whole_money, rows=[], terms=[])

    def set_counts(self, least, most):
        self["items"][:, 1:3] = table(least, most)

    def set_packs(self, packs):
        self["bids"][:, 2] = packs

    def set_line_costs(self, costs):
        self["bids"][:, 3] = costs

    def add_rows(self, measure, start, index, weight, at_least, at_most, owner):
        start = start + len(self["terms"])
        self["rows"] += table(measure, at_least, at_most, owner % 2**32, start[:-1], start[1:]).tolist()
        self["terms"] += table(index, weight * (self.sign if measure == 4 else 1)).tolist()

    def set_tiers(self, item, tiers, rate_scale, step_size):
        order = np.argsort(item, kind="stable")
        self.update(tiers=np.c_[item, tiers][order], rate_scale=rate_scale, step_size=step_size)


def table(*columns):
    return np.column_stack(np.broadcast_arrays(*columns)).astype(float)


def lines_of(problem, best):
    with patch.object(_core, "Problem", CellLists), patch.object(_core, "BidProblem", BidLists):
        grid = own_grid(coverpack.from_dict(problem.to_dict()))
    for name, values in grid.native.items():
        numbers = [repr(float(value) + 0.0).removesuffix(".0") for value in np.ravel(values)]
        if numbers:
            yield " ".join([name, *numbers])
    if best is not None:
        cost = Fraction(best) * grid.money_scale * (-1 if problem.maximise else 1)
        yield f"optimum {round(cost) if grid.whole_money else float(cost)}"


def main():
    lines, reached = ["# Written by write_problems.py."], set()
    for name, (family, early) in FAMILIES.items():
        counts = Counter()
        for seed in range(8):
            problem, best = family(seed)
            runs = []
            for method in _core.METHODS:
                if counts[method] < RUNS_A_METHOD:
                    with override(**(settings := early | {method: True})):
                        ran = coverpack.solve(problem, threads=3).statistics.methods
                    if method in ran:
                        counts[method] += 1
                        runs.append(
                            " ".join(["run", method, *(f"{k}={int(v)}" for k, v in settings.items())])
                        )
            if runs or seed < 3:
                lines += [f"problem {name}:{seed}", *lines_of(problem, best), *runs]
        reached |= set(counts)
    Path(__file__).with_name("problems.txt").write_text("\n".join(lines) + "\n", "ascii")
    print("Methods that no problem reaches:", sorted(set(_core.METHODS) - reached))


if __name__ == "__main__":
    main()
