"""Find the fewest rules that leave no solution, and how far one of their numbers must move.

QuickXplain (Junker, 2004) finds a set from which nothing can be dropped, first among the rules as the user
stated them. Every smaller set of those is then tried. The same method cuts the rules down to the rows, pairs,
demands and capacities that matter. A trial that runs out of time counts as having a solution, so the set
may then be larger than it has to be, but it is always proved to leave none.
"""

import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import combinations, groupby
from typing import Any

import numpy as np

from coverpack._engine.trials import Trials
from coverpack._model.arguments import Floats
from coverpack._model.decimals import exact
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Dials
from coverpack._model.words import listing, number

_MOST_SMALLER_SETS, _MOST_MOVED = 100, 4
_MOST_NAMED_CLAUSES, _MOST_NAMED_RULES = 3, 8
_MOST_BITS = 50


class Clauses:
    """The dials of the rules and then those of the totals, numbered through."""

    def __init__(self, problem: Problem, dials: list[Dials], trial: Trials) -> None:
        self._trial, self._dials = trial, [*dials, *_totals(problem)]
        self._start = np.cumsum([0, *(len(part.values) for part in self._dials)])
        self._values, self._loose, self._decimals = (
            np.concatenate([part[field] for part in self._dials]) for field in range(3)
        )
        self._statement = np.concatenate([part.statement + (k << 32) for k, part in enumerate(self._dials)])
        self._totals = list(range(self._start[len(dials)], self._start[-1]))
        self._rules = np.unique(self._statement[: self._start[len(dials)]]).tolist()

    def explain(self) -> str | None:
        """None if there is no solution without any rule either."""
        if self._rules_clash([]):
            return None
        rules = self._reduced(self._rules, self._rules_clash)
        smaller = (subset for size in range(1, len(rules)) for subset in combinations(self._rules, size))
        for subset, _ in zip(smaller, range(_MOST_SMALLER_SETS), strict=False):
            if not set(subset) <= set(rules) and self._rules_clash(list(subset)):
                rules = list(subset)
                break
        kept = sorted(self._reduced(self._clauses_of(rules), self._clash))
        return f"there is no solution with {self._listed(kept)}{self._way_out(kept)}"

    def _clauses_of(self, rules: list[int]) -> list[int]:
        return [*np.flatnonzero(np.isin(self._statement, rules)).tolist(), *self._totals]

    def _rules_clash(self, rules: list[int]) -> bool:
        return self._clash(self._clauses_of(rules))

    def _clash(self, kept: list[int]) -> bool:
        return self._solve(self._only(kept)) == (False, math.inf)

    def _only(self, kept: list[int]) -> Floats:
        values: Floats = self._loose.copy()
        values[kept] = self._values[kept]
        return values

    def _solve(self, values: Floats) -> tuple[bool, float]:
        changes: dict[str, Any] = {}
        for part, own in zip(self._dials, np.split(values, self._start[1:-1]), strict=True):
            changes |= part.keywords(own)
        return self._trial(**changes)

    def _reduced(self, suspects: list[int], clash: Callable[[list[int]], bool]) -> list[int]:
        """QuickXplain, on suspects that clash. Early ones are kept rather than late ones."""

        def needed(given: list[int], is_new: bool, rest: list[int]) -> list[int]:
            if is_new and clash(given):
                return []
            if len(rest) <= 1 or self._trial.seconds_left() <= 0:
                return rest
            early, late = rest[: len(rest) // 2], rest[len(rest) // 2 :]
            late = needed(given + early, True, late)
            return needed(given + late, bool(late), early) + late

        return needed([], False, suspects)

    def _words(self, clause: int, value: float | None = None) -> str:
        k = int(np.searchsorted(self._start, clause, "right")) - 1
        return self._dials[k].words(clause - self._start[k], self._values[clause] if value is None else value)

    def _listed(self, kept: list[int]) -> str:
        parts: list[str] = []
        for _, group in groupby(kept, self._statement.__getitem__):
            clauses = list(group)
            parts += map(self._words, clauses[:_MOST_NAMED_CLAUSES])
            if len(clauses) > _MOST_NAMED_CLAUSES:
                parts[-1] += f" (and {len(clauses) - _MOST_NAMED_CLAUSES:,} more of its kind)"
        if len(parts) == 1 or len(parts) > _MOST_NAMED_RULES:
            return listing(parts, _MOST_NAMED_RULES)
        return f"{', '.join(parts[:-1])} and {parts[-1]}"

    def _way_out(self, kept: list[int]) -> str:
        """One change that gives the whole problem a solution, or else one that ends this conflict."""
        movable = [clause for clause in kept if self._decimals[clause] >= 0][:_MOST_MOVED]
        for clause in movable:
            if moved := self._moved(self._values, clause):
                return f"; there is one with {moved}"
        for clause in [clause for clause in kept if self._decimals[clause] < 0][:_MOST_MOVED]:
            if self._solve(_changed(self._values, clause, self._loose[clause]))[0]:
                return f"; there is one without {self._words(clause)}"
        for clause in movable:
            if moved := self._moved(self._only(kept), clause):
                return f"; these hold together with {moved}, though other rules may then conflict"
        return ""

    def _moved(self, values: Floats, clause: int) -> str | None:
        """The least move of one clause that gives a solution, by growing steps and then bisection."""
        value, loose = exact(values[clause]), exact(self._loose[clause])
        if not self._solve(_changed(values, clause, float(loose)))[0]:
            return None
        step = Decimal(1).scaleb(-int(self._decimals[clause])).copy_sign(loose - value)
        origin, nearer = math.floor(value / step), min if step > 0 else max

        def at(steps: int) -> float:
            return float(nearer((origin + steps) * step, loose))

        failing, working, is_least = 0, None, True
        while working is None or working - failing > 1:
            if self._trial.seconds_left() <= 0 or failing >> _MOST_BITS:
                is_least = False
                break
            steps = 8 * failing + 1 if working is None else (failing + working) // 2
            found, bound = self._solve(_changed(values, clause, at(steps)))
            failing, working = (failing, steps) if found else (steps, working)
            is_least &= found or bound == math.inf
        if working is None:
            return None
        change = f"{number(abs(exact(at(working)) - value))} {'more' if step > 0 else 'less'}"
        return f"{self._words(clause, at(working))} ({change}{'' if is_least else '; a smaller move may do'})"


def _changed(values: Floats, clause: int, value: float) -> Floats:
    changed = values.copy()
    changed[clause] = value
    return changed


def _totals(problem: Problem) -> Iterator[Dials]:
    # Under a share of the demand, less demand is not a looser problem.
    if problem.demand is not None and problem._forms.share is None:
        yield _total(problem, "demand", problem.demand, 0)
    if problem.capacity is not None:
        yield _total(problem, "capacity", problem.capacity, math.inf)


def _total(problem: Problem, key: str, totals: Floats, loose: float) -> Dials:
    dimension = np.flatnonzero(totals != loose)

    def keywords(values: Floats) -> dict[str, Any]:
        changed = totals.copy()
        changed[dimension] = values
        return {key: changed}

    def words(k: int, value: float) -> str:
        return f"a {key} of {number(value)} for {problem._dimension_name(dimension[k])}"

    zeros = np.zeros(len(dimension), np.int64)
    return Dials(
        totals[dimension],
        np.full(len(dimension), float(loose)),
        zeros + problem._quantity_decimals(),
        zeros,
        keywords,
        words,
    )
