"""What the scenarios solved so far say about the next one.

Every scenario here is the base problem under a further restriction on the items. So a solution of one is a
solution of any other whose restriction it meets, and the base's bound holds for all. More can be said once a
scenario has a solution: if the base without some item is proved to cost more than that, every solution that
is as good has the item, and the search may take it as required. This is probing (Savelsbergh, 1994), with
the probes already paid for.
"""

import math
from collections.abc import Callable

import numpy as np

from coverpack._engine.grid import own_grid
from coverpack._engine.start import Start
from coverpack._model.answer import Answer
from coverpack._model.arguments import Bools
from coverpack._model.problem import Problem

Solver = Callable[[Problem, str, Start], Answer]
"""Takes a problem, the name of its scenario and what to start from."""
Fits = Callable[[Bools], object]
"""Tells from the switches whether a solution of the base meets a scenario's restriction."""


class Findings:
    """Costs here are in the problem's money, with profits negated."""

    def __init__(self, best: Answer, solve: Solver) -> None:
        self._best, self._solve, self._sign = best, solve, -1 if best.problem.maximise else 1
        self._solutions = [best]
        self._without: dict[int, float] = {}
        # A bound that holds only to a tolerance must not become the ground of another proof.
        self._is_exact = best.method == "auto" and own_grid(best.problem).whole_money

    def cost(self, answer: Answer | None) -> float:
        return math.inf if answer is None or answer.objective is None else self._sign * answer.objective

    def bound(self, answer: Answer) -> float:
        return self._sign * answer.bound if self._is_exact else -math.inf

    def cheapest(self, fits: Fits) -> Answer | None:
        fitting = (known for known in self._solutions if known.selected is not None and fits(known.selected))
        return min(fitting, key=self.cost, default=None)

    def least_with(self, count: int) -> float:
        """A bound on the solutions with at most `count` items, which lack some of the best one's."""
        assert self._best.selected is not None
        base = self.bound(self._best)
        losses = sorted(
            self._without.get(item, base) for item in np.flatnonzero(self._best.selected).tolist()
        )
        return max([base, *losses[: len(losses) - count]])

    def explore(self, problem: Problem, name: str) -> None:
        """Look for a good solution in a small part of a scenario."""
        self._solutions.append(self._solve(problem, name, Start(is_rough=True)))
        if self._solutions[-1].stopped_by == "interrupt":
            raise KeyboardInterrupt

    def solve(self, problem: Problem, name: str, fits: Fits, least_cost: float) -> Answer:
        start = self.cheapest(fits)
        needed = [item for item, bound in self._without.items() if bound > self.cost(start)]
        narrowed = problem.replace(required=[*problem._forms.always, *needed]) if needed else problem
        self._solutions.append(self._solve(narrowed, name, Start(start, least_cost))._with(problem=problem))
        return self._solutions[-1]

    def note_loss(self, item: int, answer: Answer) -> None:
        self._without[item] = self.bound(answer)
