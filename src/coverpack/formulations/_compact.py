"""The textbook MILP: a switch for each item, a quantity for each cell, and rows that link them."""

import math

import numpy as np

from coverpack._engine.run import Run
from coverpack._model.answer import Answer
from coverpack._model.arguments import Bools, Integers
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack.formulations._builder import Builder, at
from coverpack.formulations._model import Model
from coverpack.formulations._rule_rows import RuleRows
from coverpack.formulations._windows import Windows, model_grid, own_windows


def run(problem: Problem, run: Run) -> Answer:
    """`method="highs"`: this model, solved by HiGHS and checked exactly."""
    return compact(problem)._answer(run)


def compact(problem: Problem) -> Model:
    m, cells, every = problem.shape[1], model_grid(problem).cell, own_windows(problem)
    every = every._replace(cell=np.searchsorted(cells, every.cell))  # from here on, a place among `cells`
    # A window that holds only 0 needs no column: it is the choice of no window.
    empty = (every.lower == 0) & (every.upper == 0) & (every.offset == 0)
    optional = np.bincount(every.cell, empty, len(cells)) > 0
    windows = every.take(~empty & (every.lower <= every.upper))
    count = np.bincount(windows.cell, minlength=len(cells))
    cell_place = {"item": cells // m, "dimension": cells % m}
    place = at(cell_place, windows.cell)
    if count.max(initial=0) > 1:
        place["window"] = np.arange(len(windows.cell)) - (np.cumsum(count) - count)[windows.cell]

    builder = Builder(problem)
    switches = _switches(builder, problem)
    rules = RuleRows(builder, windows, place)
    quantities = rules.quantities()
    taken = rules.counts(switches)
    _totals(builder, place["dimension"], quantities)
    by_cell = taken.ravel()[cells if taken.ndim == 2 else cell_place["item"]]
    gates = _gates(builder, windows, place, cell_place, count, optional, by_cell)
    _links(builder, windows, place, quantities, gates)
    _counts(builder, problem._forms, switches)
    if problem._forms.needs_bids:
        rules.add(switches, taken, quantities, gates)
    return builder.model("compact")


def _switches(builder: Builder, problem: Problem) -> Integers:
    n, m = problem.shape
    if problem._kind == "assignment":
        cells = {"item": np.arange(n)[:, None], "dimension": np.arange(m)}
        allowed = 1 if problem._forms.closed is None else 1.0 - problem._forms.closed
        return builder.columns("select", cells, upper=allowed, value=problem.fixed, integer=True)
    least, most = np.zeros(n), np.ones(n)
    least[list(problem._forms.always)], most[list(problem._forms.never)] = 1, 0
    items = {"item": np.arange(n)}
    value = problem.fixed if problem._forms.copies is None else 0
    return builder.columns("select", items, lower=least, upper=most, value=value, integer=True)


def _totals(builder: Builder, dimension: Integers, quantities: Integers) -> None:
    """Demand and capacity get a row each, as the LP format has no ranges that all readers agree on."""
    problem = builder.problem
    for prefix, limit in (("demand", problem.demand), ("capacity", problem.capacity)):
        if limit is None:
            continue
        limited = np.flatnonzero(np.isfinite(limit))
        lower, upper = (limit[limited], math.inf) if prefix == "demand" else (-math.inf, limit[limited])
        rows = builder.rows(prefix, {"dimension": limited}, lower=lower, upper=upper)
        kept = np.isfinite(limit)[dimension]
        builder.put(rows[np.searchsorted(limited, dimension[kept])], 1, quantities[kept])


def _gates(
    builder: Builder,
    windows: Windows,
    place: dict[str, Integers],
    cell_place: dict[str, Integers],
    count: Integers,
    optional: Bools,
    switches: Integers,
) -> Integers:
    """The binary that opens each window: the cell's switch, or one of its own where the cell has a choice."""
    has_choice = count + optional != 1
    cells, own = np.flatnonzero(has_choice), has_choice[windows.cell]
    gates = switches[windows.cell]
    gates[own] = builder.columns("window", at(place, own), upper=1, value=windows.offset[own], integer=True)
    rows = builder.rows(
        "choice",
        at(cell_place, cells),
        (-1, switches[cells]),
        lower=np.where(optional[cells], -math.inf, 0),
        upper=0,
    )
    builder.put(rows[np.searchsorted(cells, windows.cell[own])], 1, gates[own])
    return gates


def _links(
    builder: Builder, windows: Windows, place: dict[str, Integers], quantities: Integers, gates: Integers
) -> None:
    rigid = windows.lower == windows.upper
    exact = np.where(rigid, 0, -math.inf)
    builder.rows("upper", place, (1, quantities), (-windows.upper, gates), lower=exact, upper=0)
    kept = ~rigid & (windows.lower > 0)
    builder.rows(
        "lower", at(place, kept), (1, quantities[kept]), (-windows.lower[kept], gates[kept]), lower=0
    )


def _counts(builder: Builder, forms: Forms, switches: Integers) -> None:
    if forms.per_item is not None:
        least, most = forms.per_item
        items = np.flatnonzero(least > 0)
        builder.rows("fewest", {"item": items}, (1, switches[items].T), lower=least[items])
        items = np.flatnonzero(most < builder.problem.shape[1])
        builder.rows("most", {"item": items}, (1, switches[items].T), upper=most[items])
    if forms.fewest is not None:
        builder.rows("fewest_selected", {}, (1, switches), lower=forms.fewest)
    if forms.most is not None:
        builder.rows("most_selected", {}, (1, switches), upper=forms.most)
