"""Minimums that hold line by line, and not on all the lines of a selected item."""

from collections.abc import Iterator
from typing import Any

from coverpack._model import arguments
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Rule


class Minimums(Rule):
    defaults = dict(minimums="all")
    heading = "Minimums per line"

    def __init__(self, problem: Problem, minimums: Any) -> None:
        self.minimums = arguments.one_of("minimums", minimums, ("all", "line"))

    def lower(self, forms: Forms) -> None:
        forms.optional_lines = True

    def describe(self, problem: Problem) -> Iterator[str]:
        yield "each line is either left out or at least its minimum"
