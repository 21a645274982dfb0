"""Check an award against a problem in exact decimals, and name everything that it breaks."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from coverpack._engine.pricing import award_of, holds, price, times, tolerance
from coverpack._model.arguments import Bools, Integers
from coverpack._model.award import Award, Fault, Lines, Standing, cell_fault
from coverpack._model.bids import bids_at, bids_of
from coverpack._model.decimals import all_exact, exact, exactly, sum_by, total
from coverpack._model.problem import Problem
from coverpack._model.rules.rule import Rule, rules_of
from coverpack._model.sparse import Cells
from coverpack._model.words import number, words_for


@dataclass(frozen=True)
class Audit:
    problem: Problem
    lines: Lines
    objective: Decimal
    faults: list[Fault]


def audit(problem: Problem, counts: Bools | Integers, quantities: Cells) -> Audit:
    """Price and check an award. A cell with a quantity counts as switched on."""
    lines = price(problem, counts, quantities)
    award = award_of(problem, lines)
    with exactly():
        faults = [*_totals(problem, lines), *_windows(problem, lines), *_left_out(problem, award, quantities)]
        broken = [fault for rule in rules_of(problem) for fault in rule.faults(problem, award)]
        faults += sorted(broken, key=lambda fault: fault.dimension is None)
        return Audit(problem, lines, total(lines.totals()), faults)


def standings(problem: Problem, lines: Lines) -> dict[Rule, list[Standing]]:
    """By rule, for those that have any."""
    if not (rules := rules_of(problem)):
        return {}
    award = award_of(problem, lines)
    return {rule: own for rule in rules if (own := list(rule.standings(problem, award)))}


def _totals(problem: Problem, lines: Lines) -> Iterator[Fault]:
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


def _windows(problem: Problem, lines: Lines) -> Iterator[Fault]:
    outside = ~holds(lines.lower, lines.upper, lines.quantity, tolerance(problem))
    if problem._kind == "selection":
        outside &= lines.quantity != 0  # whether a line may be empty is the rule on minimums
    ends = bids_at(problem, lines.item * problem.shape[1] + lines.dimension).span()
    least, most = (times(end, lines.copies) for end in ends)
    for k in np.flatnonzero(outside):
        i, j, quantity = lines.item[k], lines.dimension[k], lines.quantity[k]
        copies = f" for {lines.copies[k]:,} copies" if lines.copies[k] > 1 else ""
        if quantity < 0:
            rule, cause = "lower", "is negative"
        elif quantity < least[k]:
            rule, cause = "lower", f"is below the minimum of {number(least[k])}{copies}"
        elif most[k] == 0:
            rule, cause = "upper", "is given, but none is on offer, so it has no price in the total"
        elif quantity > most[k]:
            rule, cause = "upper", f"is above the maximum of {number(most[k])}{copies}"
        else:
            rule, cause = "price_breaks", f"is between price breaks; one ends at {number(lines.upper[k])}"
        yield cell_fault(problem, rule, i, j, f"{number(quantity)} {cause}")


def _left_out(problem: Problem, award: Award, quantities: Cells) -> Iterator[Fault]:
    if problem._kind == "assignment" or problem._forms.optional_lines:
        return
    bids, item = bids_of(problem, award.selected), words_for(problem).item
    least = times(bids.span()[0], award.counts[bids.item])
    for k in np.flatnonzero((quantities[bids.item, bids.dimension] == 0) & (least > 0)):
        cause = f"left out, but a selected {item} must supply its minimum of {number(least[k])}"
        yield cell_fault(problem, "minimums", bids.item[k], bids.dimension[k], cause)
