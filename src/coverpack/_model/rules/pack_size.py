"""Quantities that come in whole packs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from coverpack._model.award import Award, Fault, cell_fault
from coverpack._model.decimals import exact
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Dials, Rule
from coverpack._model.words import number


class PackSize(Rule):
    defaults = dict(pack_size=None)

    def __init__(self, problem: Problem, given: Any) -> None:
        self.pack_size, extent = problem._cell_argument("pack_size", given)
        self._is_used = extent[0] > 0
        problem._extents["pack"] = extent
        # Among whole quantities, the best fills are whole anyway.
        self._can_bind = extent[0] > 1 or problem._quantity_decimals() != 0

    def keywords(self) -> dict[str, Any]:
        return {"pack_size": self.pack_size} if self._is_used else {}

    def lower(self, forms: Forms) -> None:
        forms.pack = self.pack_size if self._can_bind else None

    def describe(self, problem: Problem) -> Iterator[str]:
        yield "quantities in whole packs"

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        lines = award.lines
        packs = self.pack_size[lines.item, lines.dimension]
        for k in np.flatnonzero(packs).tolist():
            if exact(lines.quantity[k]) % exact(packs[k]):
                cause = f"{number(lines.quantity[k])} is no whole number of packs of {number(packs[k])}"
                yield cell_fault(problem, "pack_size", lines.item[k], lines.dimension[k], cause)

    def dials(self, problem: Problem) -> Iterator[Dials]:
        yield Dials.switches(
            1, lambda kept: {"pack_size": self.pack_size if kept[0] else None}, lambda _: "whole packs"
        )
