"""The least and the most dimensions that each item of an assignment goes to."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from coverpack._model import arguments
from coverpack._model.award import Award, Fault
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Rule, Trial
from coverpack._model.words import counted


class PerItem(Rule):
    defaults = dict(min_per_item=..., max_per_item=...)  # an assignment always has this rule
    heading = ""

    def __init__(self, problem: Problem, least: Any, most: Any) -> None:
        self.min_per_item = arguments.counts("min_per_item", least, problem.shape[:1], problem._axes.by_item)
        self.max_per_item = arguments.counts("max_per_item", most, problem.shape[:1], problem._axes.by_item)

    def keywords(self) -> dict[str, Any]:
        return vars(self)

    def lower(self, forms: Forms) -> None:
        forms.per_item = self.min_per_item, self.max_per_item

    def describe(self, problem: Problem) -> Iterator[str]:
        if np.ptp(self.min_per_item) or np.ptp(self.max_per_item):
            yield "Each item is assigned between its own least and most number of times"
        else:
            least, most = int(self.min_per_item[0]), int(self.max_per_item[0])
            start = "exactly" if least == most else f"{least:,} to" if least else "at most"
            yield f"Each item is assigned {start} {counted(most, 'time')}"

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        count = np.bincount(award.lines.item, minlength=problem.shape[0])
        for key, word, broken, limit in (
            ("min_per_item", "least", count < self.min_per_item, self.min_per_item),
            ("max_per_item", "most", count > self.max_per_item, self.max_per_item),
        ):
            for i in np.flatnonzero(broken).tolist():
                cause = f"assigned {counted(count[i], 'time')}, but the {word} allowed is {limit[i]:,}"
                yield Fault(key, f"{problem._item_name(i)}: {cause}", i)

    def blame(self, problem: Problem, trial: Trial) -> Iterator[str]:
        least, most = self.min_per_item, self.max_per_item
        fits = problem.lower <= (np.inf if problem.capacity is None else problem.capacity)
        closed = problem._forms.closed
        fitting = (fits if closed is None else fits & ~closed).sum(axis=1)
        for i in np.flatnonzero(least > most).tolist():
            yield f"{problem._item_name(i)}: min_per_item is {least[i]:,}, but max_per_item is {most[i]:,}"
        for i in np.flatnonzero(least > fitting).tolist():
            room = counted(fitting[i], "dimension")
            room += " once its excluded pairs are left out" * bool(fits[i].sum() > fitting[i])
            yield f"{problem._item_name(i)}: min_per_item is {least[i]:,}, but it fits in {room}"
