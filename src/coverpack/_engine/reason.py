"""Say why a problem has no solution: a total that is out of reach, or a rule to relax."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from coverpack import _core
from coverpack._engine.grid import Grid, grid_of
from coverpack._engine.run import Run
from coverpack._model.arguments import Floats, show
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._model.words import counted, listing, percent, words_for

# The trial solves that look for the rule to blame get this long together, or as long as the proof took.
_TRIAL_SECONDS = 1.0
_MOST_DIMENSIONS_TRIED = 50


def explain(problem: Selection | Assignment, run: Run) -> str:
    trials = _Trials(run)
    if isinstance(problem, Selection):
        reasons = chain(
            _totals(problem), _counts(problem), _rules(problem, trials), _combinations(problem, trials)
        )
    else:
        reasons = chain(_totals(problem), _assignment(problem))
    return next(reasons, None) or _in_general(problem)


def _in_general(problem: Selection | Assignment) -> str:
    both = problem.demand is not None and problem.capacity is not None
    goal = (
        "puts every total between its demand and capacity" if both else "keeps every total within its limit"
    )
    rules = list(problem._rules())
    return f"no choice of {words_for(problem).item}s {goal}" + (
        f" under {listing(rules, 9)}" if rules else ""
    )


class _Trials:
    """Solves variants of a problem, without their values, in a limited time."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.deadline = min(run.time_limit, run.seconds() + max(_TRIAL_SECONDS, run.seconds()))

    def solve(self, problem: Selection, each_item: int = 0, **changes: Any) -> tuple[bool, float]:
        """Whether a solution was found, and a bound on its cost when each item costs `each_item`."""
        if self.run.seconds() >= self.deadline:
            return False, -math.inf
        fixed = {"fixed_profit": -each_item} if problem.maximise else {"fixed_cost": each_item}
        native = grid_of(problem.replace(**_without_values(problem) | fixed | changes)).native
        seconds = self.deadline - self.run.seconds()
        selected, _, bound, _, _, raised, _ = _core.solve(native, 0, seconds, self.run.memory_limit, 1, None)
        if raised is not None:
            raise raised
        return selected is not None, bound


def _quantity(grid: Grid, j: int, steps: float) -> str:
    scale = grid.steps_per_unit[j]
    return show(steps / scale if grid.exact_quantities else float(f"{steps / scale:.13g}"))


def _most_by_cell(grid: Grid) -> Floats:
    if grid.windows is None:
        return np.where(grid.lower <= grid.upper, grid.upper, 0)
    start, rows = grid.windows
    return np.maximum.reduceat(np.where(rows[:, 0] <= rows[:, 1], rows[:, 1], 0), start[:-1]).reshape(
        grid.upper.shape
    )


def _totals(problem: Selection | Assignment) -> Iterator[str]:
    grid = grid_of(problem)
    for j in np.flatnonzero(grid.demand > grid.capacity).tolist():
        needed, allowed = (_quantity(grid, j, total[j]) for total in (grid.demand, grid.capacity))
        yield f"{problem._dimension_name(j)}: {needed} needed, but the capacity is {allowed}"
    yield from _shortages(problem, "")


def _shortages(problem: Selection | Assignment, rule: str) -> Iterator[str]:
    """The demands that all the items together cannot meet: as they are, or else under a rule."""
    if isinstance(problem, Selection) and problem.max_share is not None and not rule:
        yield from _shortages(problem.replace(max_share=None, **_without_values(problem)), "")
        yield from _shortages(problem, f" under max_share of {percent(problem.max_share)}")
        return
    grid = grid_of(problem)
    most = _most_by_cell(grid)
    variants = [(most.sum(axis=0), rule)]
    if isinstance(problem, Selection) and problem.excluded:
        names = listing([problem._item_name(i) for i in problem.excluded])
        variants.append(
            (np.delete(most, problem.excluded, axis=0).sum(axis=0), f"{rule} with {names} excluded")
        )
    for offered, note in variants:
        short = [
            f"{problem._dimension_name(j)}: {_quantity(grid, j, grid.demand[j])} needed, "
            f"{_quantity(grid, j, offered[j])} on offer{note}"
            for j in np.flatnonzero(offered < grid.demand).tolist()
        ]
        if short:
            yield "; ".join(short[:3]) + (f"; and {len(short) - 3:,} more" if len(short) > 3 else "")


def _without_values(problem: Selection) -> dict[str, Any]:
    """Changes that leave the feasible solutions alone, and cannot make the optimum unbounded."""
    breaks = problem.price_breaks
    return {
        "unit_profit" if problem.maximise else "unit_cost": 0,
        "price_breaks": None if breaks is None else breaks._replace(unit=np.zeros(len(breaks.unit))),
    }


def _counts(problem: Selection) -> Iterator[str]:
    noun = words_for(problem).item
    least, most, available = (
        problem.min_selected or 0,
        problem.max_selected,
        problem.shape[0] - len(problem.excluded),
    )
    if most is not None and least > most:
        yield f"min_selected is {least:,}, but max_selected is {most:,}"
    if most is not None and len(problem.required) > most:
        yield f"max_selected is {most:,}, but required names {counted(len(problem.required), noun)}"
    if least > available:
        yield f"min_selected is {least:,}, with only {counted(available, noun)} to choose from"


def _rules(problem: Selection, trials: _Trials) -> Iterator[str]:
    """A rule without which there is a solution."""
    noun = words_for(problem).item
    if (most := problem.max_selected) is not None:
        found, fewest = trials.solve(problem, 1, max_selected=None)
        if found:
            needed = int(max(fewest, most + 1))
            verb = "is" if needed == 1 else "are"
            yield f"at least {counted(needed, noun)} {verb} needed, but max_selected is {most:,}"
    if least := problem.min_selected:
        found, bound = trials.solve(problem, -1, min_selected=None)
        if found:
            possible = counted(int(min(-bound, least - 1)), noun)
            yield f"at most {possible} can be selected, but min_selected is {least:,}"
    for rule, items in (("required", problem.required), ("excluded", problem.excluded)):
        if items and trials.solve(problem, 0, **{rule: None})[0]:
            names = listing([problem._item_name(i) for i in items])
            yield f"there is no solution with {names} {rule}, but there is one without that rule"
    if problem.max_share is not None and trials.solve(problem, max_share=None)[0]:
        yield f"max_share of {percent(problem.max_share)} leaves no solution; raise it"


def _combinations(problem: Selection, trials: _Trials) -> Iterator[str]:
    """Rules that clash only together, a total that no windows add up to, or minimums that clash."""
    grid = grid_of(problem)
    rules = [key for key in problem._rules() if key not in ("minimums", "price_breaks", "discounts")]
    dropped = dict.fromkeys(rules)
    if len(rules) > 1 and trials.solve(problem, 0, **dropped)[0]:
        yield f"the rules {listing(rules)} leave no solution together; relax more than one"
    for j in np.flatnonzero((grid.demand > 0) & np.isfinite(grid.capacity))[:_MOST_DIMENSIONS_TRIED]:
        assert problem.demand is not None
        assert problem.capacity is not None
        alone = np.arange(problem.shape[1]) == j
        totals = {
            "demand": np.where(alone, problem.demand, 0),
            "capacity": np.where(alone, problem.capacity, math.inf),
        }
        if trials.solve(problem, 0, **dropped | totals)[1] == math.inf:
            least, most = show(problem.demand[j]), show(problem.capacity[j])
            wanted = f"exactly {least}" if least == most else f"between {least} and {most}"
            yield f"{problem._dimension_name(j)}: no quantities within their limits add up to {wanted}"
    if problem.minimums == "all" and problem.shape[1] > 1 and trials.solve(problem, minimums="line")[0]:
        yield (
            f"a selected {words_for(problem).item} must supply all its minimums, which leaves no solution; "
            'minimums="line" has one'
        )


def _assignment(problem: Assignment) -> Iterator[str]:
    grid = grid_of(problem)
    least, most = problem.min_per_item, problem.max_per_item
    fitting = (grid.lower <= grid.capacity).sum(axis=1)
    for i in np.flatnonzero(least > most).tolist():
        yield f"{problem._item_name(i)}: min_per_item is {least[i]:,}, but max_per_item is {most[i]:,}"
    for i in np.flatnonzero(least > fitting).tolist():
        room = counted(fitting[i], "dimension")
        yield f"{problem._item_name(i)}: min_per_item is {least[i]:,}, but it fits in {room}"
