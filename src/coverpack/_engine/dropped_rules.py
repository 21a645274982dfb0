"""What each rule costs: the optimum without it, and with all the others.

A rule that the best award meets with room to spare can still shut out a better one, so each is tried. Many
rules are tried in halves: where dropping a whole group saves nothing, neither does dropping one of it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from coverpack._engine.findings import Solver
from coverpack._engine.start import Start
from coverpack._model.answer import Answer, Status
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Dials, Rule, rules_of
from coverpack._model.words import counted


class Statement(NamedTuple):
    """One rule as the user stated it."""

    rule: Rule
    dials: Dials
    number: int


def statements(problem: Problem) -> list[Statement]:
    return [
        Statement(rule, dials, number)
        for rule in rules_of(problem)
        for dials in rule.dials(problem)
        for number in np.unique(dials.statement).tolist()
    ]


def without_each(best: Answer, solve: Solver, most: int) -> Iterator[tuple[str, Answer]]:
    """Each scenario's name and result. Of more than `most` rules, those that save nothing are left out."""
    stated = statements(best.problem)
    groups = [[statement] for statement in reversed(stated)] if len(stated) <= most else [stated]
    while groups:
        group = groups.pop()
        name = f"without {_words(group[0]) if len(group) == 1 else counted(len(group), 'rule')}"
        result = _solved_without(best, group, solve, name)
        is_free = result.objective == best.objective and result.status in (Status.OPTIMAL, Status.WITHIN_GAP)
        if result.stopped_by == "interrupt" or (len(group) == 1 and (len(stated) <= most or not is_free)):
            yield name, result
        elif not is_free:
            groups += [group[len(group) // 2 :], group[: len(group) // 2]]


def _solved_without(best: Answer, group: Sequence[Statement], solve: Solver, name: str) -> Answer:
    try:
        return solve(_without(best.problem, group), name, Start(best))
    except ValueError as error:  # such as an optimum that only these rules kept bounded
        bound = math.inf if best.problem.maximise else -math.inf
        return Answer(
            status=Status.UNKNOWN,
            bound=bound,
            reason=str(error),
            method=best.method,
            seconds=0,
            problem=best.problem,
        )


def _without(problem: Problem, group: Sequence[Statement]) -> Problem:
    changes: dict[str, Any] = {}
    for dials in {id(statement.dials): statement.dials for statement in group}.values():
        dropped = np.isin(dials.statement, [other.number for other in group if other.dials is dials])
        changes |= dials.keywords(np.where(dropped, dials.loose, dials.values))
    return problem.replace(**changes)


def _words(statement: Statement) -> str:
    if statement.dials.title is not None:
        return statement.dials.title(statement.number)
    clauses = np.flatnonzero(statement.dials.statement == statement.number).tolist()
    first = statement.dials.words(clauses[0], float(statement.dials.values[clauses[0]]))
    return first + f" and {len(clauses) - 1:,} more like it" * (len(clauses) > 1)
