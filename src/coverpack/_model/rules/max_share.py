"""The largest part of each demand that one item may supply."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from coverpack._model import arguments
from coverpack._model.arguments import Floats
from coverpack._model.award import Award, Fault, Standing, cell_fault
from coverpack._model.decimals import all_exact, exact, exactly
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Dials, Rule
from coverpack._model.words import listing, number, percent, words_for


class MaxShare(Rule):
    defaults = dict(max_share=None)

    def __init__(self, problem: Problem, value: Any) -> None:
        share = arguments.numbers("max_share", value)[0]
        if share.ndim or not 0 < share <= 1:
            raise ValueError(
                f"max_share must be one number above 0 and at most 1 (0.4 for 40%), not {value!r}"
            )
        if problem.demand is None:
            raise ValueError("max_share is a part of each demand, but the problem has no demand")
        self.max_share, self._demand = float(share), problem.demand

    def lower(self, forms: Forms) -> None:
        forms.share = self.max_share

    def describe(self, problem: Problem) -> Iterator[str]:
        yield f"no {words_for(problem).item} above {percent(self.max_share)} of a demand"

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        lines, caps = award.lines, self._caps(award.steps_per_unit)
        for k in np.flatnonzero(lines.quantity > caps[lines.dimension] * (1 + award.tolerance)):
            j = lines.dimension[k]
            cause = f"is above the share of {percent(self.max_share)}, which allows {number(caps[j])}"
            yield cell_fault(problem, "max_share", lines.item[k], j, f"{number(lines.quantity[k])} {cause}")

    def dials(self, problem: Problem) -> Iterator[Dials]:
        yield Dials.single("max_share", self.max_share, 1, 2, lambda share: f"max_share of {percent(share)}")

    def shortage(self, problem: Problem) -> str:
        return f"under max_share of {percent(self.max_share)}"

    def standings(self, problem: Problem, award: Award) -> Iterator[Standing]:
        lines, (clause,) = award.lines, self.describe(problem)
        caps = self._caps(award.steps_per_unit)[lines.dimension]
        held = np.unique(lines.item[(lines.quantity >= caps * (1 - award.tolerance)) & (lines.quantity > 0)])
        names = listing([problem._item_name(i) for i in held.tolist()], 4)
        yield Standing(clause, bool(names), f"reached by {names or 'none'}")

    def _caps(self, steps: Floats) -> Floats:
        with exactly():
            whole_steps = exact(self.max_share) * all_exact(self._demand) * all_exact(steps) // 1
        return np.asarray(whole_steps.astype(float) / steps)
