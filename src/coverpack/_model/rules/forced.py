"""Items that must be selected, and items that must not."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from coverpack._model import arguments
from coverpack._model.award import Award, Fault
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Dials, Rule
from coverpack._model.words import listing


class Forced(Rule):
    defaults = dict(required=None, excluded=None)

    def __init__(self, problem: Problem, required: Any, excluded: Any) -> None:
        self.required = _item_set(problem, "required", required)
        self.excluded = _item_set(problem, "excluded", excluded)
        if both := set(self.required) & set(self.excluded):
            raise ValueError(f"{problem._item_name(min(both))} is both required and excluded")

    def keywords(self) -> dict[str, Any]:
        return {key: items for key, items in vars(self).items() if items}

    def lower(self, forms: Forms) -> None:
        forms.always, forms.never = self.required, self.excluded

    def describe(self, problem: Problem) -> Iterator[str]:
        for key, items in self.keywords().items():
            yield f"{key}: {_names(problem, items, 12)}"

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        for i in self.required:
            if not award.selected[i]:
                yield Fault("required", f"{problem._item_name(i)}: required, but not selected", i)
        for i in self.excluded:
            if award.selected[i]:
                yield Fault("excluded", f"{problem._item_name(i)}: excluded, but selected", i)

    def dials(self, problem: Problem) -> Iterator[Dials]:
        for key, items in self.keywords().items():
            yield _switches(problem, key, items)

    def shortage(self, problem: Problem) -> str | None:
        return f"with {_names(problem, self.excluded)} excluded" if self.excluded else None


def _item_set(problem: Problem, key: str, value: Any) -> tuple[int, ...]:
    entries = [] if value is None else arguments.listed(key, value, "item indices or names")
    return tuple(sorted(set(arguments.positions(key + "[{}]", entries, problem.items, problem.shape[0]))))


def _switches(problem: Problem, key: str, items: tuple[int, ...]) -> Dials:
    return Dials.switches(
        len(items),
        lambda kept: {key: np.array(items)[kept]},
        lambda k: f"{problem._item_name(items[k])} {key}",
    )


def _names(problem: Problem, items: tuple[int, ...], most: int = 6) -> str:
    return listing([problem._item_name(i) for i in items], most)
