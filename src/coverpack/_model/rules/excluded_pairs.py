"""Pairs of an item and a dimension that an assignment may not use."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from coverpack._model import arguments
from coverpack._model.award import Award, Fault, cell_fault
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Rule, Trial
from coverpack._model.words import counted

_MOST_NAMED = 4


class ExcludedPairs(Rule):
    defaults = dict(excluded=None)

    def __init__(self, problem: Problem, pairs: Any) -> None:
        items, dimensions = arguments.columns("excluded", pairs, ("item", "dimension"))
        n, m = problem.shape
        self._closed = np.zeros((n, m), bool)
        self._closed[
            arguments.indices("excluded[{}], item", items, problem.items, n),
            arguments.indices("excluded[{}], dimension", dimensions, problem.dimensions, m),
        ] = True
        self.excluded = tuple(zip(*(axis.tolist() for axis in np.nonzero(self._closed)), strict=True))

    def keywords(self) -> dict[str, Any]:
        return {"excluded": self.excluded} if self.excluded else {}

    def lower(self, forms: Forms) -> None:
        forms.closed = self._closed

    def describe(self, problem: Problem) -> Iterator[str]:
        yield f"excluded: {self._names(problem)}"

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        item, dimension = award.lines.item, award.lines.dimension
        for k in np.flatnonzero(self._closed[item, dimension]):
            yield cell_fault(problem, "excluded", item[k], dimension[k], "excluded, but assigned")

    def blame(self, problem: Problem, trial: Trial) -> Iterator[str]:
        if trial(excluded=None)[0]:
            names = self._names(problem)
            yield f"there is no solution with {names} excluded, but there is one without that rule"

    def shortage(self, problem: Problem) -> str:
        return f"with {counted(len(self.excluded), 'pair')} excluded"

    def _names(self, problem: Problem) -> str:
        if len(self.excluded) > _MOST_NAMED:
            return counted(len(self.excluded), "pair")
        return ", ".join(f"{problem._item_name(i)} in {problem._dimension_name(j)}" for i, j in self.excluded)
