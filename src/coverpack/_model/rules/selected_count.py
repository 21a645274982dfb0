"""Limits on the number of selected items."""

from collections.abc import Iterator
from typing import Any

from coverpack._model import arguments
from coverpack._model.award import Award, Fault, Standing
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Dials, Rule, Trial
from coverpack._model.words import counted, words_for


class SelectedCount(Rule):
    defaults = dict(min_selected=None, max_selected=None)

    def __init__(self, problem: Problem, least: Any, most: Any) -> None:
        self.min_selected = _count("min_selected", least)
        self.max_selected = _count("max_selected", most)

    def lower(self, forms: Forms) -> None:
        forms.fewest, forms.most = self.min_selected, self.max_selected

    def describe(self, problem: Problem) -> Iterator[str]:
        for word, limit in (("least", self.min_selected), ("most", self.max_selected)):
            if limit is not None:
                yield f"at {word} {counted(limit, words_for(problem).item)}"

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        count = int(award.selected.sum())
        used = f"{counted(count, words_for(problem).item)} selected"
        if self.min_selected is not None and count < self.min_selected:
            yield Fault("min_selected", f"{used}, but the least allowed is {self.min_selected:,}")
        if self.max_selected is not None and count > self.max_selected:
            yield Fault("max_selected", f"{used}, but the most allowed is {self.max_selected:,}")

    def blame(self, problem: Problem, trial: Trial) -> Iterator[str]:
        noun, least, most = words_for(problem).item, self.min_selected or 0, self.max_selected
        if most is not None and least > most:
            yield f"min_selected is {least:,}, but max_selected is {most:,}"
        if most is not None and (forced := len(problem._forms.always)) > most:
            yield f"max_selected is {most:,}, but required names {counted(forced, noun)}"
        if least > (available := problem.shape[0] - len(problem._forms.never)):
            yield f"min_selected is {least:,}, with only {counted(available, noun)} to choose from"
        if most is not None and (tried := trial(each_item=1, max_selected=None))[0]:
            needed = int(max(tried[1], most + 1))
            verb = "is" if needed == 1 else "are"
            yield f"at least {counted(needed, noun)} {verb} needed, but max_selected is {most:,}"
        if least and (tried := trial(each_item=-1, min_selected=None))[0]:
            possible = counted(int(min(-tried[1], least - 1)), noun)
            yield f"at most {possible} can be selected, but min_selected is {least:,}"

    def dials(self, problem: Problem) -> Iterator[Dials]:
        noun = words_for(problem).item
        if least := self.min_selected:
            yield Dials.single("min_selected", least, 0, 0, lambda k: f"at least {counted(int(k), noun)}")
        if (most := self.max_selected) is not None and most < problem.shape[0]:
            yield Dials.single(
                "max_selected", most, problem.shape[0], 0, lambda k: f"at most {counted(int(k), noun)}"
            )

    def standings(self, problem: Problem, award: Award) -> Iterator[Standing]:
        count = int(award.selected.sum())
        for (key, limit), clause in zip(self.keywords().items(), self.describe(problem), strict=True):
            binds = count <= limit if key == "min_selected" else count >= limit
            yield Standing(clause, binds, f"{count:,} selected")


def _count(key: str, value: Any) -> int | None:
    if value is None or (type(value) is int and 0 <= value <= arguments.LARGEST):
        return value
    return int(arguments.counts(key, value, ()))
