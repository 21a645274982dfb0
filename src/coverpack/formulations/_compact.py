"""The textbook MILP: a switch for each item, a quantity for each cell, and rows that link them."""

import math

import numpy as np

from coverpack._engine.run import Run
from coverpack._model.answer import Answer
from coverpack._model.arguments import Bools, Integers
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack.formulations._builder import Builder
from coverpack.formulations._model import Model
from coverpack.formulations._windows import Windows, own_windows


def run(problem: Problem, run: Run) -> Answer:
    """`method="highs"`: this model, solved by HiGHS and checked exactly."""
    return compact(problem)._answer(run)


def compact(problem: Problem) -> Model:
    if problem._forms.needs_bids:
        raise ValueError(f"the compact formulation does not cover {', '.join(problem._stated)}")
    n, m = problem.shape
    every = own_windows(problem)
    # A window that holds only 0 needs no column: it is the choice of no window.
    empty = (every.lower == 0) & (every.upper == 0) & (every.offset == 0)
    optional = np.bincount(every.cell, empty, n * m) > 0
    windows = every.take(~empty & (every.lower <= every.upper))
    count = np.bincount(windows.cell, minlength=n * m)
    place = {"item": windows.cell // m, "dimension": windows.cell % m}
    if count.max() > 1:
        place["window"] = np.arange(len(windows.cell)) - (np.cumsum(count) - count)[windows.cell]

    builder = Builder(problem)
    switches = _switches(builder, problem)
    quantities = builder.columns("quantity", place, value=windows.unit)
    _totals(builder, place["dimension"], quantities)
    by_cell = np.broadcast_to(switches.reshape(n, -1), (n, m)).ravel()
    _links(builder, windows, place, quantities, _gates(builder, windows, place, count, optional, by_cell))
    _counts(builder, problem._forms, switches)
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
    return builder.columns("select", items, lower=least, upper=most, value=problem.fixed, integer=True)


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
    count: Integers,
    optional: Bools,
    switches: Integers,
) -> Integers:
    """The binary that opens each window: the cell's switch, or one of its own where the cell has a choice."""
    m = builder.problem.shape[1]
    has_choice = count + optional != 1
    cells, own = np.flatnonzero(has_choice), has_choice[windows.cell]
    gates = switches[windows.cell]
    gates[own] = builder.columns("window", _at(place, own), upper=1, value=windows.offset[own], integer=True)
    rows = builder.rows(
        "choice",
        {"item": cells // m, "dimension": cells % m},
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
        "lower", _at(place, kept), (1, quantities[kept]), (-windows.lower[kept], gates[kept]), lower=0
    )


def _at(place: dict[str, Integers], kept: Bools) -> dict[str, Integers]:
    return {axis: index[kept] for axis, index in place.items()}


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
