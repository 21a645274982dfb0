"""What is proved, and the rules in force."""

import math
from collections.abc import Container
from decimal import ROUND_CEILING, ROUND_FLOOR

from coverpack._linear.solution import Solution
from coverpack._model.answer import Answer, Status
from coverpack._model.decimals import exact, rounded
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Rule, rules_of
from coverpack._model.sparse import same
from coverpack._model.words import number, words_for
from coverpack._report.report import Tone

_STOPS = {"time_limit": "at the time limit", "memory_limit": "at the memory limit", "interrupt": "by Ctrl-C"}


def method(result: Answer | Solution) -> str:
    took = f"{result.seconds:,.1f} s" if result.seconds >= 1 else f"{max(1, round(1000 * result.seconds))} ms"
    return f"Method {result.method}, {took}."


def proof(result: Answer | Solution, maximise: bool, solution: str, decimals: int) -> tuple[str, Tone]:
    """What is proved, with `solution` as the word for one."""
    better = f"no {solution} {'earns more' if maximise else 'costs less'}"
    if result.status == Status.OPTIMAL:
        return f"Optimal: it is proved that {better}.", "good"
    if result.status == Status.INFEASIBLE:
        return f"Infeasible: {result.reason}.", "bad"
    if result.status == "unbounded":
        return "Unbounded: the objective improves without end.", "bad"
    stopped = f"Stopped {_STOPS.get(result.stopped_by or '', 'early')}"
    bound = ""
    if math.isfinite(result.bound):
        shown = rounded(exact(result.bound), decimals, ROUND_CEILING if maximise else ROUND_FLOOR)
        bound = f" It is proved that {better} than {shown:z,f}."
    if result.gap is None:
        return f"{stopped} before any {solution} was found; one may still exist.{bound}", "bad"
    gap = (
        f"within {gap_text(result.gap)} of the optimum" if math.isfinite(result.gap) else "not proved optimal"
    )
    if result.status == Status.WITHIN_GAP:
        return f"{gap.capitalize()}.{bound}", "good"
    return f"{stopped}, {gap}.{bound}", "fair"


def gap_text(gap: float) -> str:
    """A percentage to two digits, rounded up so that it never claims more than is proved."""
    value = exact(gap).scaleb(2)
    return f"{number(rounded(value, max(0, 1 - value.adjusted()), ROUND_CEILING))}%"


def rules(problem: Problem, but: Container[Rule] = ()) -> list[str]:
    """The rule on minimums first, then any others."""
    clauses: dict[str, list[str]] = {}
    for rule in sorted(rules_of(problem), key=lambda rule: rule.heading == Rule.heading):
        if rule not in but:
            clauses.setdefault(rule.heading, []).extend(rule.describe(problem))
    if (
        problem._kind == "selection"
        and problem.demand is not None
        and all(problem.demand == problem.capacity)
    ):
        clauses.setdefault(Rule.heading, []).append("no surplus")
    found = [
        f"{heading and heading + ': '}{'; '.join(parts)}." for heading, parts in clauses.items() if parts
    ]
    return found if problem._forms.optional_lines else [_minimums(problem), *found]


def _minimums(problem: Problem) -> str:
    item = words_for(problem).item
    if problem._kind == "assignment":
        return "Minimums: each assignment is at least its minimum."
    if problem._forms.breaks is None and same(*problem._cells[:2]):
        return f"Minimums equal maximums: a selected {item} is taken whole."
    return f"Minimums on all lines: a selected {item} meets its minimum on every one of its lines."
