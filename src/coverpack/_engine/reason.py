"""Say why a problem has no solution: a total that is out of reach, or a rule to relax."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations
from typing import Any

import numpy as np

from coverpack._engine.grid import BidGrid, Grid, own_grid
from coverpack._engine.run import Run
from coverpack._engine.scaling import Scaled
from coverpack._model.arguments import Floats, show
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Trial, rules_of
from coverpack._model.words import listing, words_for

# The trial solves that look for the rule to blame get this long together, or as long as the proof took.
_TRIAL_SECONDS = 1.0
_MOST_DIMENSIONS_TRIED = 50


def explain(problem: Problem, run: Run) -> str:
    trial = partial(_Trials(run).solve, problem)
    blamed = (reason for rule in rules_of(problem) for reason in rule.blame(problem, trial))
    reasons = chain(_totals(problem), _shortages(problem), blamed, _combinations(problem, trial))
    if problem._forms.needs_bids:
        reasons = chain(_totals(problem))
    return next(reasons, None) or _in_general(problem)


def _in_general(problem: Problem) -> str:
    both = problem.demand is not None and problem.capacity is not None
    goal = (
        "puts every total between its demand and capacity" if both else "keeps every total within its limit"
    )
    rules = list(problem._stated)
    return f"no choice of {words_for(problem).item}s {goal}" + (
        f" under {listing(rules, 9)}" if rules else ""
    )


class _Trials:
    """Solves variants of a problem, without their values, in a limited time."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.deadline = min(run.time_limit, run.seconds() + max(_TRIAL_SECONDS, run.seconds()))

    def solve(self, problem: Problem, each_item: int = 0, **changes: Any) -> tuple[bool, float]:
        """Whether a solution was found, and a bound on its cost when each item costs `each_item`."""
        if self.run.seconds() >= self.deadline:
            return False, -math.inf
        fixed = {"fixed_profit": -each_item} if problem.maximise else {"fixed_cost": each_item}
        grid = own_grid(problem.replace(**_without_values(problem) | fixed | changes))
        seconds = self.deadline - self.run.seconds()
        selected, _, bound, _, _, raised, _ = grid.search(0, seconds, self.run.memory_limit, 1, None)
        if raised is not None:
            raise raised
        return selected is not None, bound


def _quantity(grid: Scaled, j: int, steps: float) -> str:
    scale = grid.steps_per_unit[j]
    return show(steps / scale if grid.exact_quantities else float(f"{steps / scale:.13g}"))


def _on_offer(grid: Grid | BidGrid, left_out: tuple[int, ...]) -> Floats:
    """The most that the other items can supply in each dimension."""
    if grid.windows is None:
        most = np.where(grid.lower <= grid.upper, grid.upper, 0).ravel()
    else:
        start, rows = grid.windows
        most = np.maximum.reduceat(np.where(rows[:, 0] <= rows[:, 1], rows[:, 1], 0), start[:-1])
    item, dimension = np.divmod(grid.cell, len(grid.demand))
    most[np.isin(item, left_out)] = 0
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
        variant = problem.replace(**dropped | _without_values(problem)) if dropped else problem
        grid, note = own_grid(variant), "".join(f" {notes[rule]}" for rule in reversed(kept))
        offered = _on_offer(grid, variant._forms.never)
        short = [
            f"{problem._dimension_name(j)}: {_quantity(grid, j, grid.demand[j])} needed, "
            f"{_quantity(grid, j, offered[j])} on offer{note}"
            for j in np.flatnonzero(offered < grid.demand).tolist()
        ]
        if short:
            yield "; ".join(short[:3]) + (f"; and {len(short) - 3:,} more" if len(short) > 3 else "")


def _without_values(problem: Problem) -> dict[str, Any]:
    """Changes that leave the feasible solutions alone, and cannot make the optimum unbounded."""
    changes: dict[str, Any] = {"unit_profit" if problem.maximise else "unit_cost": 0}
    if (breaks := problem._forms.breaks) is not None:
        changes["price_breaks"] = breaks._replace(unit=np.zeros(len(breaks.unit)))
    return changes


def _combinations(problem: Problem, trial: Trial) -> Iterator[str]:
    """Rules that clash only together, a total that no windows add up to, or minimums that clash."""
    if problem._kind == "assignment":
        return
    grid = own_grid(problem)
    rules = [key for key in problem._stated if key not in ("minimums", "price_breaks", "discounts")]
    dropped = dict.fromkeys(rules)
    if len(rules) > 1 and trial(**dropped)[0]:
        yield f"the rules {listing(rules)} leave no solution together; relax more than one"
    for j in np.flatnonzero((grid.demand > 0) & np.isfinite(grid.capacity))[:_MOST_DIMENSIONS_TRIED]:
        assert problem.demand is not None
        assert problem.capacity is not None
        alone = np.arange(problem.shape[1]) == j
        totals = {
            "demand": np.where(alone, problem.demand, 0),
            "capacity": np.where(alone, problem.capacity, math.inf),
        }
        if trial(**dropped | totals)[1] == math.inf:
            least, most = show(problem.demand[j]), show(problem.capacity[j])
            wanted = f"exactly {least}" if least == most else f"between {least} and {most}"
            yield f"{problem._dimension_name(j)}: no quantities within their limits add up to {wanted}"
    if not problem._forms.optional_lines and problem.shape[1] > 1 and trial(minimums="line")[0]:
        yield (
            f"a selected {words_for(problem).item} must supply all its minimums, which leaves no solution; "
            'minimums="line" has one'
        )
