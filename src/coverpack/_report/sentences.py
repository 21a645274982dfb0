"""What is proved, and the rules in force."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR

import numpy as np

from coverpack._model.answer import Answer, Status
from coverpack._model.assignment import Assignment
from coverpack._model.decimals import exact, rounded
from coverpack._model.selection import Selection
from coverpack._model.words import counted, listing, number, percent, words_for
from coverpack._report.report import Tone

_STOPS = {"time_limit": "at the time limit", "memory_limit": "at the memory limit", "interrupt": "by Ctrl-C"}


def proof(result: Answer, solution: str, decimals: int) -> tuple[str, Tone]:
    """What is proved, with `solution` as the word for one."""
    maximise = result.problem.maximise
    better = f"no {solution} {'earns more' if maximise else 'costs less'}"
    if result.status is Status.OPTIMAL:
        return f"Optimal: it is proved that {better}.", "good"
    if result.status is Status.INFEASIBLE:
        return f"Infeasible: {result.reason}.", "bad"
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
    if result.status is Status.WITHIN_GAP:
        return f"{gap.capitalize()}.{bound}", "good"
    return f"{stopped}, {gap}.{bound}", "fair"


def gap_text(gap: float) -> str:
    """A percentage to two digits, rounded up so that it never claims more than is proved."""
    value = exact(gap).scaleb(2)
    return f"{number(rounded(value, max(0, 1 - value.adjusted()), ROUND_CEILING))}%"


def rules(problem: Selection | Assignment) -> list[str]:
    """The rule on minimums first, then any others."""
    if isinstance(problem, Assignment):
        limits = (problem.min_per_item, problem.max_per_item)
        least, most = (int(limit[0]) if np.ptp(limit) == 0 else None for limit in limits)
        if least is None or most is None:
            times = "between its own least and most number of times"
        else:
            times = f"{'exactly' if least == most else f'{least:,} to' if least else 'at most'} "
            times += counted(most, "time")
        return ["Minimums: each assignment is at least its minimum.", f"Each item is assigned {times}."]
    words = words_for(problem)
    if problem.minimums == "line":
        found = ["Minimums per line: each line is either left out or at least its minimum."]
    elif problem.price_breaks is None and np.array_equal(problem.lower, problem.upper):
        found = [f"Minimums equal maximums: a selected {words.item} is taken whole."]
    else:
        found = [
            f"Minimums on all lines: a selected {words.item} meets its minimum on every one of its lines."
        ]
    if problem.price_breaks is not None and problem.discounts == "incremental":
        found.append("Price breaks: each slice of a quantity has its own price.")
    elif problem.price_breaks is not None:
        found.append("Price breaks: the price of the break used applies to the whole quantity.")
    if others := _award_rules(problem):
        found.append(f"Rules: {'; '.join(others)}.")
    return found


def _award_rules(problem: Selection) -> list[str]:
    item, found = words_for(problem).item, []
    for word, limit in (("least", problem.min_selected), ("most", problem.max_selected)):
        if limit is not None:
            found.append(f"at {word} {counted(limit, item)}")
    for word, items in (("required", problem.required), ("excluded", problem.excluded)):
        if items:
            found.append(f"{word}: {listing([problem._item_name(i) for i in items], 12)}")
    if problem.max_share is not None:
        found.append(f"no {item} above {percent(problem.max_share)} of a demand")
    if problem.demand is not None and problem.capacity is not None:
        found += ["no surplus"] if np.array_equal(problem.demand, problem.capacity) else []
    return found
