"""Items that may be taken more than once."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from coverpack._model import arguments
from coverpack._model.arguments import show
from coverpack._model.award import Award, Fault
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Rule
from coverpack._model.words import counted, number, words_for


class MaxCount(Rule):
    defaults = dict(max_count=None)

    def __init__(self, problem: Problem, given: Any) -> None:
        most, (_, decimals) = problem._axes.by_item("max_count", given, endless=True)
        if decimals:
            index = arguments.first(most != np.rint(most))
            where = arguments.place("max_count", index)
            raise ValueError(f"{where} is {show(most[index])}, but must be a whole number")
        self.max_count = arguments.shaped("max_count", most, problem.shape[:1])
        forms = problem._forms
        if (forms.breaks is not None or forms.optional_lines) and (several := self.max_count > 1).any():
            (i,) = arguments.first(several)
            other = "price_breaks" if forms.breaks is not None else 'minimums="line"'
            raise ValueError(f"max_count[{i}] is above 1, which cannot be combined with {other}")

    def keywords(self) -> dict[str, Any]:
        return {"max_count": self.max_count} if np.count_nonzero(self.max_count != 1) else {}

    def lower(self, forms: Forms) -> None:
        forms.copies = self.max_count

    def describe(self, problem: Problem) -> Iterator[str]:
        most = self.max_count.max()
        if self.max_count.min() < most:
            times = "up to its own number of times"
        else:
            times = "any number of times" if math.isinf(most) else f"up to {counted(int(most), 'time')}"
        yield f"each {words_for(problem).item} is taken {times}"

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        for i in np.flatnonzero(award.counts > self.max_count).tolist():
            taken, most = counted(award.counts[i], "time"), number(self.max_count[i])
            yield Fault(
                "max_count", f"{problem._item_name(i)}: taken {taken}, but the most allowed is {most}", i
            )
