"""Find the fewest rules that leave no solution, and how far one of their numbers must move.

QuickXplain (Junker, 2004) finds a set from which nothing can be dropped, first among the rules as the user
stated them. Every smaller set of those is then tried. The same method cuts the rules down to the rows, pairs,
demands and capacities that matter. A trial that runs out of time counts as having a solution, so the set
may then be larger than it has to be, but it is always proved to leave none.
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations, groupby, islice
from typing import Any

import numpy as np

from coverpack._engine.trials import Trials
from coverpack._model.arguments import Floats
from coverpack._model.decimals import exact
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Dials
from coverpack._model.words import listing, number

_MOST_SMALLER_SETS, _MOST_MOVED = 100, 6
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
        for subset in islice(smaller, _MOST_SMALLER_SETS):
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

    def _place(self, clause: int) -> tuple[Dials, int]:
        k = int(np.searchsorted(self._start, clause, "right")) - 1
        return self._dials[k], clause - self._start[k]

    def _words(self, clause: int, value: float | None = None) -> str:
        dials, own = self._place(clause)
        return dials.words(own, self._values[clause] if value is None else value)

    def _of_one_rule(self, clauses: list[int]) -> list[str]:
        """A rule that has a name is called by it once, and not for each of its clauses."""
        parts = list(map(self._words, clauses[:_MOST_NAMED_CLAUSES]))
        more = [f"{len(clauses) - len(parts):,} more of its kind"] * (len(clauses) > len(parts))
        dials, own = self._place(clauses[0])
        opening = dials.title and f"{dials.title(dials.statement[own])} ("
        if opening and all(part.startswith(opening) for part in parts):
            return [f"{opening}{_all_of([part[len(opening) : -1] for part in parts] + more)})"]
        return [*parts[:-1], f"{parts[-1]} (and {more[0]})"] if more else parts

    def _listed(self, kept: list[int]) -> str:
        groups = groupby(kept, self._statement.__getitem__)
        parts = [part for _, clauses in groups for part in self._of_one_rule(list(clauses))]
        return listing(parts, _MOST_NAMED_RULES) if len(parts) > _MOST_NAMED_RULES else _all_of(parts)

    def _way_out(self, kept: list[int]) -> str:
        """One change that gives the whole problem a solution, or else one that ends this conflict."""
        self._trial.renew()
        moves = list(islice(self._moves(kept), _MOST_MOVED))
        for clauses in moves:
            if moved := self._moved(self._values, clauses):
                return f"; there is one with {moved}"
        for clause in [clause for clause in kept if self._decimals[clause] < 0][:_MOST_MOVED]:
            if self._solve(_changed(self._values, [clause], self._loose[[clause]]))[0]:
                return f"; there is one without {self._words(clause)}"
        for clauses in moves:
            if len(clauses) == 1 and (moved := self._moved(self._only(kept), clauses)):
                return f"; these hold together with {moved}, though other rules may then conflict"
        return ""

    def _moves(self, kept: list[int]) -> Iterator[list[int]]:
        """Clauses to move as one: the first of each rule alone, and then with all of its kind."""
        movable = (clause for clause in kept if self._decimals[clause] >= 0)
        groups = sorted((list(group) for _, group in groupby(movable, self._statement.__getitem__)), key=len)
        for first, *others in groups:
            yield [first]
            if others and first not in self._totals:
                alike = (self._statement == self._statement[first]) & (self._loose == self._loose[first])
                yield [first, *(clause for clause in np.flatnonzero(alike).tolist() if clause != first)]

    def _moved(self, values: Floats, clauses: list[int]) -> str | None:
        """The least move of the clauses that gives a solution, by growing steps and then bisection."""
        old, loose, decimals = values[clauses], self._loose[clauses], int(self._decimals[clauses[0]])
        if not self._solve(_changed(values, clauses, loose))[0]:
            return None
        sign = 1 if loose[0] > old[0] else -1
        origin = np.floor(np.round(sign * old * 10**decimals, 6))

        def at(steps: int) -> Floats:
            return np.asarray(sign * np.minimum((origin + steps) / 10**decimals, sign * loose) + 0.0)

        failing, working, is_least = 0, None, True
        while working is None or working - failing > 1:
            if self._trial.seconds_left() <= 0 or failing >> _MOST_BITS:
                is_least = False
                break
            steps = 8 * failing + 1 if working is None else (failing + working) // 2
            found, bound = self._solve(_changed(values, clauses, at(steps)))
            failing, working = (failing, steps) if found else (steps, working)
            is_least &= found or bound == math.inf
        if working is None:
            return None
        new = at(working)[0]
        change = f"{number(abs(exact(new) - exact(old[0])))} {'more' if sign > 0 else 'less'}"
        change += ", as for all of its kind" * (len(clauses) > 1) + ", though a smaller move may do" * (
            not is_least
        )
        return f"{self._words(clauses[0], new)} ({change})"


def _all_of(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def _changed(values: Floats, clauses: list[int], new: Floats) -> Floats:
    changed = values.copy()
    changed[clauses] = new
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
