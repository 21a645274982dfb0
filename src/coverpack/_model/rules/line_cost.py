"""A cost for each cell that supplies something."""

from collections.abc import Iterator
from typing import Any

from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Rule


class LineCost(Rule):
    defaults = dict(line_cost=None)

    def __init__(self, problem: Problem, given: Any) -> None:
        checked = problem._cell_argument("line_cost", given)
        self.line_cost = problem._more("fixed", checked) if checked[1][0] else None

    def lower(self, forms: Forms) -> None:
        forms.line_cost = self.line_cost

    def describe(self, problem: Problem) -> Iterator[str]:
        yield "a line cost is paid for each line with a quantity"
