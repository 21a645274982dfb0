"""Pairs of items that exclude each other, and pairs in which the first needs the second."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from coverpack._model import arguments
from coverpack._model.award import Award, Fault, Standing
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rows import Rows, Terms
from coverpack._model.rules.rule import Dials, Rule
from coverpack._model.words import counted, listing

_MOST_NAMED, _MOST_LISTED = 4, 20


class _Pairs(Rule):
    """Each pair (a, b) is the row: selected a + `_second` * selected b <= `_most`."""

    _second: ClassVar[int]
    _most: ClassVar[int]
    _clause: ClassVar[str]
    _fault: ClassVar[str]

    def __init__(self, problem: Problem, given: Any) -> None:
        (self._key,) = self.defaults
        columns = arguments.columns(self._key, given, ("item", "item"))
        self._pairs = np.column_stack(
            [
                arguments.indices(f"{self._key}[{{}}][{k}]", columns[k], problem.items, problem.shape[0])
                for k in (0, 1)
            ]
        )
        self._pairs.setflags(write=False)
        if (twice := self._pairs[:, 0] == self._pairs[:, 1]).any():
            (k,) = arguments.first(twice)
            raise ValueError(f"{self._key}[{k}] names {problem._item_name(self._pairs[k, 0])} twice")

    def keywords(self) -> dict[str, Any]:
        return {self._key: self._pairs} if len(self._pairs) else {}

    def lower(self, forms: Forms) -> None:
        count, weight = len(self._pairs), np.ones(self._pairs.size)
        weight[1::2] = self._second
        terms = Terms(np.arange(2 * count) // 2, self._pairs.ravel(), weight)
        forms.rows += (
            Rows(self._key, "selected", terms, np.full(count, -math.inf), np.full(count, float(self._most))),
        )

    def describe(self, problem: Problem) -> Iterator[str]:
        if len(self._pairs) > _MOST_NAMED:
            yield f"{self._key}: {counted(len(self._pairs), 'pair')}"
        else:
            yield from (self._words(problem, self._clause, k) for k in range(len(self._pairs)))

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        for k in np.flatnonzero(award.selected[self._pairs] @ [1, self._second] > self._most).tolist():
            yield Fault(self._key, self._words(problem, self._fault, k), int(self._pairs[k, 0]))

    def dials(self, problem: Problem) -> Iterator[Dials]:
        yield Dials.switches(
            len(self._pairs),
            lambda kept: {self._key: self._pairs[kept]},
            lambda k: self._words(problem, self._clause, k),
        )

    def standings(self, problem: Problem, award: Award) -> Iterator[Standing]:
        on = award.selected[self._pairs]
        binds = on @ [1, self._second] >= self._most
        if len(self._pairs) > _MOST_LISTED:
            (clause,), detail = self.describe(problem), f"binds for {counted(int(binds.sum()), 'pair')}"
            yield Standing(clause, bool(binds.any()), detail)
            return
        for k, pair in enumerate(self._pairs):
            names = listing([problem._item_name(i) for i in pair[on[k]].tolist()]) or "neither"
            clause = self._words(problem, self._clause, k)
            yield Standing(clause, bool(binds[k]), f"{names} selected")

    def _words(self, problem: Problem, text: str, k: int) -> str:
        return text.format(*map(problem._item_name, self._pairs[k].tolist()))


class Conflicts(_Pairs):
    defaults = dict(conflicts=None)
    _second, _most = 1, 1
    _clause, _fault = "{} in conflict with {}", "{}: selected beside {}, with which it is in conflict"


class Requires(_Pairs):
    defaults = dict(requires=None)
    _second, _most = -1, 0
    _clause, _fault = "{} requiring {}", "{}: selected without {}, which it requires"
