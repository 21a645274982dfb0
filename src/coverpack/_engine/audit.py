"""Check an award against a problem in exact decimals, and name everything that it breaks."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coverpack._engine.pricing import Lines, cell_range, holds, price, share_caps, tolerance
from coverpack._model.arguments import Bools
from coverpack._model.assignment import Assignment
from coverpack._model.decimals import all_exact, exact, exactly, sum_by, total
from coverpack._model.selection import Selection
from coverpack._model.words import counted, number, percent, words_for


class Fault(NamedTuple):
    """One thing that an award breaks. `rule` is the problem's keyword for it."""

    rule: str
    message: str
    item: int | None = None
    dimension: int | None = None


@dataclass(frozen=True)
class Audit:
    problem: Selection | Assignment
    lines: Lines
    objective: Decimal
    faults: list[Fault]


def audit(problem: Selection | Assignment, selected: Bools, quantities: NDArray[Any]) -> Audit:
    """Price and check an award. A cell with a quantity counts as switched on."""
    lines = price(problem, selected, quantities)
    with exactly():
        faults = [*_totals(problem, lines), *_windows(problem, lines)]
        if isinstance(problem, Assignment):
            faults += _per_item(problem, lines)
        else:
            on = np.bincount(lines.item, minlength=problem.shape[0]) > 0
            faults += [*_left_out(problem, on, quantities), *_shares(problem, lines), *_winners(problem, on)]
        return Audit(problem, lines, total(lines.variable) + total(lines.fixed), faults)


def _cell_fault(problem: Selection | Assignment, rule: str, item: Any, dimension: Any, cause: str) -> Fault:
    i, j = int(item), int(dimension)
    return Fault(rule, f"{problem._item_name(i)}, {problem._dimension_name(j)}: {cause}", i, j)


def _totals(problem: Selection | Assignment, lines: Lines) -> Iterator[Fault]:
    slack = exact(tolerance(problem))
    for j, amount in enumerate(sum_by(lines.dimension, all_exact(lines.quantity), problem.shape[1])):
        start = f"{problem._dimension_name(j)}: {number(amount)} in all"
        if problem.demand is not None and amount < (demand := exact(problem.demand[j])) * (1 - slack):
            cause = f"{number(demand - amount)} short of the demand of {number(demand)}"
            yield Fault("demand", f"{start}, {cause}", None, j)
        if problem.capacity is not None and amount > (capacity := exact(problem.capacity[j])) * (1 + slack):
            is_exact = problem.demand is not None and problem.demand[j] == problem.capacity[j]
            limit = f"{'exact demand' if is_exact else 'capacity'} of {number(capacity)}"
            yield Fault("capacity", f"{start}, {number(amount - capacity)} over the {limit}", None, j)


def _windows(problem: Selection | Assignment, lines: Lines) -> Iterator[Fault]:
    outside = ~holds(lines.lower, lines.upper, lines.quantity, tolerance(problem))
    if isinstance(problem, Selection):
        outside &= lines.quantity != 0  # whether a line may be empty is the rule on minimums
    least, most = cell_range(problem)
    for k in np.flatnonzero(outside):
        i, j, quantity = lines.item[k], lines.dimension[k], lines.quantity[k]
        if quantity < 0:
            rule, cause = "lower", "is negative"
        elif quantity < least[i, j]:
            rule, cause = "lower", f"is below the minimum of {number(least[i, j])}"
        elif most[i, j] == 0:
            rule, cause = "upper", "is given, but none is on offer, so it has no price in the total"
        elif quantity > most[i, j]:
            rule, cause = "upper", f"is above the maximum of {number(most[i, j])}"
        else:
            rule, cause = "price_breaks", f"is between price breaks; one ends at {number(lines.upper[k])}"
        yield _cell_fault(problem, rule, i, j, f"{number(quantity)} {cause}")


def _left_out(problem: Selection, on: Bools, quantities: NDArray[Any]) -> Iterator[Fault]:
    if problem.minimums == "line":
        return
    least, _ = cell_range(problem)
    item = words_for(problem).item
    for i, j in np.argwhere(on[:, None] & (quantities == 0) & (least > 0)):
        cause = f"left out, but a selected {item} must supply its minimum of {number(least[i, j])}"
        yield _cell_fault(problem, "minimums", i, j, cause)


def _shares(problem: Selection, lines: Lines) -> Iterator[Fault]:
    if problem.max_share is None:
        return
    caps = share_caps(problem)
    for k in np.flatnonzero(lines.quantity > caps[lines.dimension] * (1 + tolerance(problem))):
        j = lines.dimension[k]
        cause = f"is above the share of {percent(problem.max_share)}, which allows {number(caps[j])}"
        yield _cell_fault(problem, "max_share", lines.item[k], j, f"{number(lines.quantity[k])} {cause}")


def _winners(problem: Selection, on: Bools) -> Iterator[Fault]:
    count = int(on.sum())
    used = f"{counted(count, words_for(problem).item)} selected"
    if problem.min_selected is not None and count < problem.min_selected:
        yield Fault("min_selected", f"{used}, but the least allowed is {problem.min_selected:,}")
    if problem.max_selected is not None and count > problem.max_selected:
        yield Fault("max_selected", f"{used}, but the most allowed is {problem.max_selected:,}")
    for i in problem.required:
        if not on[i]:
            yield Fault("required", f"{problem._item_name(i)}: required, but not selected", i)
    for i in problem.excluded:
        if on[i]:
            yield Fault("excluded", f"{problem._item_name(i)}: excluded, but selected", i)


def _per_item(problem: Assignment, lines: Lines) -> Iterator[Fault]:
    count = np.bincount(lines.item, minlength=problem.shape[0])
    for rule, word, broken, limit in (
        ("min_per_item", "least", count < problem.min_per_item, problem.min_per_item),
        ("max_per_item", "most", count > problem.max_per_item, problem.max_per_item),
    ):
        for i in np.flatnonzero(broken).tolist():
            cause = f"assigned {counted(count[i], 'time')}, but the {word} allowed is {limit[i]:,}"
            yield Fault(rule, f"{problem._item_name(i)}: {cause}", i)
