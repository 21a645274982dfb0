"""Say why a problem has no solution: a total that is out of reach, or a rule to relax."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np

from coverpack._engine.conflict import Clauses
from coverpack._engine.grid import BidGrid, Grid, own_grid
from coverpack._engine.run import Run
from coverpack._engine.scaling import Scaled
from coverpack._engine.trials import UNKNOWN, Trials, without_prices
from coverpack._model.arguments import Floats, show
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Trial, rules_of
from coverpack._model.words import listing, words_for

_MOST_DIMENSIONS_TRIED = 50


def explain(problem: Problem, run: Run) -> str:
    return next(_reasons(problem, Trials(problem, run)), None) or _in_general(problem)


def _reasons(problem: Problem, trial: Trials) -> Iterator[str]:
    """The cheapest and plainest first."""
    yield from _totals(problem)
    yield from _shortages(problem)
    dials = [part for rule in rules_of(problem) for part in rule.dials(problem) if len(part.values)]
    is_alone = len(dials) <= 1 and not problem._forms.needs_bids
    for rule in rules_of(problem):
        yield from rule.blame(problem, trial if is_alone else lambda **_: UNKNOWN)
    if dials and (conflict := Clauses(problem, dials, trial).explain()):
        yield conflict
    if problem._kind == "selection":
        loose = {key: value for part in dials for key, value in part.keywords(part.loose).items()}
        yield from _windows(problem, partial(trial, **loose))
        yield from _minimums(problem, trial)


def _in_general(problem: Problem) -> str:
    both = problem.demand is not None and problem.capacity is not None
    goal = (
        "puts every total between its demand and capacity" if both else "keeps every total within its limit"
    )
    rules = list(problem._stated)
    return f"no choice of {words_for(problem).item}s {goal}" + (
        f" under {listing(rules, 9)}" if rules else ""
    )


def _quantity(grid: Scaled, j: int, steps: float) -> str:
    scale = grid.steps_per_unit[j]
    return show(steps / scale if grid.exact_quantities else float(f"{steps / scale:.13g}"))


def _on_offer(grid: Grid | BidGrid, forms: Forms) -> Floats:
    """The most that the items can supply in each dimension."""
    if grid.windows is None:
        most = np.where(grid.lower <= grid.upper, grid.upper, 0).ravel()
    else:
        start, rows = grid.windows
        most = np.maximum.reduceat(np.where(rows[:, 0] <= rows[:, 1], rows[:, 1], 0), start[:-1])
    item, dimension = np.divmod(grid.cell, len(grid.demand))
    if forms.copies is not None:
        supplies = (most > 0) & (forms.copies[item] > 0)
        most = np.where(supplies, most, 0) * np.where(supplies, forms.copies[item], 0)
        most = np.minimum(most, np.broadcast_to(grid.cap, grid.demand.shape)[dimension])
    most[np.isin(item, forms.never)] = 0
    return np.asarray(np.bincount(dimension, most, len(grid.demand)), float)


def _totals(problem: Problem) -> Iterator[str]:
    grid = own_grid(problem)
    for j in np.flatnonzero(grid.demand > grid.capacity).tolist():
        needed, allowed = (_quantity(grid, j, total[j]) for total in (grid.demand, grid.capacity))
        yield f"{problem._dimension_name(j)}: {needed} needed, but the capacity is {allowed}"


def _shortages(problem: Problem) -> Iterator[str]:
    """The demands that all the items together cannot meet: as they are, or else under the fewest rules."""
    notes = {rule: note for rule in rules_of(problem) if (note := rule.shortage(problem))}
    for kept in (kept for count in range(len(notes) + 1) for kept in combinations(notes, count)):
        dropped = {key: None for rule in notes if rule not in kept for key in rule.defaults}
        variant = (
            problem.replace(**dropped | without_prices(problem) | {f"fixed_{words_for(problem).value}": 0})
            if dropped
            else problem
        )
        grid, note = own_grid(variant), "".join(f" {notes[rule]}" for rule in reversed(kept))
        offered = _on_offer(grid, variant._forms)
        short = [
            f"{problem._dimension_name(j)}: {_quantity(grid, j, grid.demand[j])} needed, "
            f"{_quantity(grid, j, offered[j])} on offer{note}"
            for j in np.flatnonzero(offered < grid.demand).tolist()
        ]
        if short:
            yield "; ".join(short[:3]) + (f"; and {len(short) - 3:,} more" if len(short) > 3 else "")


def _windows(problem: Problem, trial: Trial) -> Iterator[str]:
    """A total that no windows add up to."""
    grid = own_grid(problem)
    for j in np.flatnonzero((grid.demand > 0) & np.isfinite(grid.capacity))[:_MOST_DIMENSIONS_TRIED]:
        assert problem.demand is not None
        assert problem.capacity is not None
        alone = np.arange(problem.shape[1]) == j
        totals = {
            "demand": np.where(alone, problem.demand, 0),
            "capacity": np.where(alone, problem.capacity, math.inf),
        }
        if trial(**totals)[1] == math.inf:
            least, most = show(problem.demand[j]), show(problem.capacity[j])
            wanted = f"exactly {least}" if least == most else f"between {least} and {most}"
            yield f"{problem._dimension_name(j)}: no quantities within their limits add up to {wanted}"


def _minimums(problem: Problem, trial: Trial) -> Iterator[str]:
    if not problem._forms.optional_lines and problem.shape[1] > 1 and trial(minimums="line")[0]:
        yield (
            f"a selected {words_for(problem).item} must supply all its minimums, which leaves no solution; "
            'minimums="line" has one'
        )
