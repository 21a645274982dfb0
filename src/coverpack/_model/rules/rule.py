"""What every rule can do, and how a problem takes its rules from its keywords."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from operator import is_, itemgetter
from typing import Any, ClassVar, NamedTuple

import numpy as np

from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.award import Award, Fault, Standing
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem

Trial = Callable[..., tuple[bool, float]]
"""Solves the problem with some keywords changed, and with `each_item` as the only cost of an item.

It returns whether a solution was found, and a bound on its cost.
"""


class Dials(NamedTuple):
    """A rule as clauses that can be dropped or moved one by one, in the search for a conflict."""

    values: Floats
    """Each clause's number. A clause without one has 1."""
    loose: Floats
    """The values that ask for nothing."""
    decimals: Integers
    """How finely each value can move, or -1 if the clause can only be dropped."""
    statement: Integers
    """Clauses with the same number are one rule to the user."""
    keywords: Callable[[Floats], dict[str, Any]]
    """The rule's keywords under other values."""
    words: Callable[[int, float], str]
    """A clause under some value, to follow "there is no solution with"."""
    title: Callable[[int], str] | None = None
    """A whole statement, where its first clause would not name it well."""

    @classmethod
    def single(
        cls, key: str, value: float, loose: float, decimals: int, words: Callable[[float], str]
    ) -> "Dials":
        """A keyword that is one number."""
        fixed = (
            np.array([value], float),
            np.array([loose], float),
            np.array([decimals]),
            np.zeros(1, np.int64),
        )
        return cls(
            *fixed,
            lambda values: {key: None if values[0] == loose else values[0]},
            lambda _, value: words(value),
        )

    @classmethod
    def switches(
        cls, count: int, keywords: Callable[[Bools], dict[str, Any]], words: Callable[[int], str]
    ) -> "Dials":
        """One statement of clauses that are kept or dropped."""
        fixed = np.ones(count), np.zeros(count), np.full(count, -1), np.zeros(count, np.int64)
        return cls(*fixed, lambda values: keywords(values > 0), lambda k, _: words(k))


class Rule(ABC):
    """A subclass is made from a problem and its own keywords, and raises a `ValueError` if they are wrong.

    It keeps each checked value as an attribute of the keyword's name, and the problem shows it as its own.
    """

    defaults: ClassVar[dict[str, Any]]
    """The rule's keywords, in the order of its constructor, with the values that ask for nothing."""
    heading: ClassVar[str] = "Rules"
    """What reports list it under."""

    def keywords(self) -> dict[str, Any]:
        """The values that ask for something. JSON, pickles, equality and `replace` go through these."""
        return {
            key: value
            for key, default in self.defaults.items()
            if (value := getattr(self, key)) is not default and (default is None or value != default)
        }

    @abstractmethod
    def lower(self, forms: Forms) -> None: ...

    @abstractmethod
    def describe(self, problem: Problem) -> Iterable[str]:
        """Clauses for a report."""

    def faults(self, problem: Problem, award: Award) -> Iterable[Fault]:
        """How an award breaks the rule. One that only gives a cell more windows cannot be broken."""
        return ()

    def blame(self, problem: Problem, trial: Trial) -> Iterable[str]:
        """Reasons in which this rule alone leaves no solution, and that say more than its `dials` would."""
        return ()

    def dials(self, problem: Problem) -> Iterable[Dials]:
        """Nothing for a rule that cannot take a solution away."""
        return ()

    def shortage(self, problem: Problem) -> str | None:
        """For a rule that cuts what is on offer, the words after "100 on offer"."""
        return None

    def standings(self, problem: Problem, award: Award) -> Iterable[Standing]:
        """Nothing for a rule that has no bound for an award to come near."""
        return ()


class RuleBook:
    """The rules that one kind of problem can have, in the order in which they are checked and listed."""

    def __init__(self, *kinds: type[Rule]) -> None:
        self._keywords: list[tuple[str, Any, Any]] = [
            (key, default, kind) for kind in kinds for key, default in kind.defaults.items()
        ]
        self._values_in = itemgetter(*(key for key, _, _ in self._keywords))
        self._defaults = [default for _, default, _ in self._keywords]

    def apply(self, problem: Problem, given: dict[str, Any]) -> None:
        """Check and lower the rules among the `given` keywords, and store them in the problem."""
        kept, rules = vars(problem), []
        if all(map(is_, self._values_in(given), self._defaults)):
            return
        forms = kept["_forms"] = Forms()
        stated: dict[str, Any] = {}
        for kind in {kind: None for key, default, kind in self._keywords if given[key] is not default}:
            rule = kind(problem, *[given[key] for key in kind.defaults])
            if keywords := rule.keywords():
                rule.lower(forms)
                rules.append(rule)
                stated.update(keywords)
        kept.update(stated, _stated=stated, _rules=rules)


def rules_of(problem: Problem) -> list[Rule]:
    rules: list[Rule] = vars(problem).get("_rules", [])
    return rules
