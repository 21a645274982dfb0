"""The questions that follow an award: what do fewer suppliers cost, and what does losing a winner cost?"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from coverpack._engine.pricing import price
from coverpack._model.answer import Answer, Status
from coverpack._model.decimals import sum_by
from coverpack._model.selection import Selection
from coverpack._model.words import counted, words_for

Solver = Callable[[Selection, str], Answer]
"""Takes a problem and the name of its scenario."""


class Scenario(NamedTuple):
    """The result with at most `at_most` items, or else without the item `without`."""

    name: str
    result: Answer
    at_most: int | None = None
    without: int | None = None


def scenarios(best: Answer, solve: Solver, most: int) -> Iterator[Scenario]:
    """Up to `most` scenarios of each kind: the counts nearest the best result's, and its largest winners.

    They come one at a time, so that a caller who is interrupted keeps those that are finished.
    """
    problem = best.problem
    if isinstance(problem, Selection) and best.selected is not None:
        yield from _with_fewer(problem, best, solve, most)
        for item in _largest_winners(best)[:most]:
            required = [i for i in problem.required if i != item]
            changed = problem.replace(required=required, excluded=[*problem.excluded, item])
            name = f"without {problem._item_name(item)}"
            yield Scenario(name, solve(changed, name), without=item)


def winners(result: Answer) -> list[int]:
    return [] if result.selected is None else np.flatnonzero(result.selected).tolist()


def counts(best: Answer) -> range:
    """The limits on the number of items that are worth asking about, falling."""
    fewest = max(1, best.problem._forms.fewest or 0, len(best.problem._forms.always))
    return range(len(winners(best)), fewest - 1, -1)


def _with_fewer(problem: Selection, result: Answer, solve: Solver, most: int) -> Iterator[Scenario]:
    for count in counts(result)[:most]:
        name = f"at most {counted(count, words_for(problem).item)}"
        # What is proved under a looser limit holds under this one too, if its solution fits.
        if result.status is Status.UNKNOWN or len(winners(result)) > count:
            result = solve(problem.replace(max_selected=count), name)
        yield Scenario(name, result, at_most=count)


def _largest_winners(best: Answer) -> list[int]:
    assert best.selected is not None
    assert best._stored_quantities is not None
    lines = price(best.problem, best.selected, best._stored_quantities)
    value = sum_by(lines.item, lines.variable + lines.fixed, best.problem.shape[0])
    return sorted(winners(best), key=lambda item: -abs(value[item]))
