"""The questions that follow an award: what does losing a winner cost, or having fewer, or a rule?"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from coverpack._engine.dropped_rules import without_each
from coverpack._engine.findings import Findings, Fits, Solver
from coverpack._engine.pricing import price
from coverpack._engine.start import Start
from coverpack._model.answer import Answer, Status
from coverpack._model.decimals import sum_by
from coverpack._model.problem import Problem
from coverpack._model.words import counted, words_for

NODES_WORTH_A_REPAIR = 100
"""After a search of fewer nodes, the next scenario is solved as quickly as a solution is repaired for it."""


class Scenario(NamedTuple):
    """The result with at most `at_most` items, or else without the item `without`, or else without a rule."""

    name: str
    result: Answer
    rank: int
    """Its place among those of its kind, as a report lists them."""
    at_most: int | None = None
    without: int | None = None


def scenarios(best: Answer, solve: Solver, most: int) -> Iterator[Scenario]:
    """Up to `most` scenarios of each kind: the largest winners, the nearest counts, the first rules.

    They come one at a time, so that a caller who is interrupted keeps those that are finished.
    """
    if best.problem._kind == "selection" and best.selected is not None:
        findings = Findings(best, solve)
        yield from _losses(best, _largest_winners(best)[:most], findings, solve)
        yield from _with_fewer(best, counts(best)[:most], findings)
        for rank, (name, result) in enumerate(islice(without_each(best, solve, most), most)):
            yield Scenario(name, result, rank)


def winners(result: Answer) -> list[int]:
    return [] if result.selected is None else np.flatnonzero(result.selected).tolist()


def counts(best: Answer) -> range:
    """The limits on the number of items that are worth asking about, falling."""
    fewest = max(1, best.problem._forms.fewest or 0, len(best.problem._forms.always))
    return range(len(winners(best)), fewest - 1, -1)


def _losses(best: Answer, items: list[int], findings: Findings, solve: Solver) -> Iterator[Scenario]:
    problem, forms = best.problem, best.problem._forms
    names = {item: f"without {problem._item_name(item)}" for item in items}

    def without(item: int, required: Iterable[int]) -> Problem:
        return problem.replace(required=[i for i in required if i != item], excluded=[*forms.never, item])

    def lacks(item: int) -> Fits:
        return lambda selected: not selected[item]

    free = [item for item in items if item not in forms.always]
    for item in free if _was_hard(best) else ():
        findings.explore(without(item, winners(best)), names[item])
    # The dearest losses go first, since it is those items that the later scenarios can take as required.
    for item in sorted(free, key=lambda item: -findings.cost(findings.cheapest(lacks(item)))):
        result = findings.solve(without(item, forms.always), names[item], lacks(item), findings.bound(best))
        findings.note_loss(item, result)
        yield Scenario(names[item], result, items.index(item), without=item)
    for item in sorted(set(items) - set(free)):  # this lifts a requirement, so nothing that was found holds
        result = solve(without(item, forms.always), names[item], Start())
        yield Scenario(names[item], result, items.index(item), without=item)


def _with_fewer(result: Answer, limits: range, findings: Findings) -> Iterator[Scenario]:
    problem = result.problem
    for count in limits:
        name = f"at most {counted(count, words_for(problem).item)}"
        # What is proved under a looser limit holds under this one too, if its solution fits.
        if result.status is Status.UNKNOWN or len(winners(result)) > count:
            limited = problem.replace(max_selected=count)
            if _was_hard(result) and result.selected is not None:
                findings.explore(limited.replace(excluded=np.flatnonzero(~result.selected)), name)
            least = max(findings.bound(result), findings.least_with(count))
            result = findings.solve(limited, name, _at_most(count), least)
        yield Scenario(name, result, count, at_most=count)


def _was_hard(result: Answer) -> bool:
    return result.statistics is not None and (result.statistics.nodes or 0) >= NODES_WORTH_A_REPAIR


def _at_most(count: int) -> Fits:
    return lambda selected: np.count_nonzero(selected) <= count


def _largest_winners(best: Answer) -> list[int]:
    assert best.counts is not None
    assert best._stored_quantities is not None
    lines = price(best.problem, best.counts, best._stored_quantities)
    value = sum_by(lines.item, lines.totals(), best.problem.shape[0])
    return sorted(winners(best), key=lambda item: -abs(value[item]))
