"""Price any award line by line, in exact decimals. The reports and the audit both start here."""

import numpy as np

from coverpack._engine.grid import own_grid
from coverpack._engine.off_grid import TOLERANCE
from coverpack._engine.pack_prices import pack_price
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.award import Award, Lines
from coverpack._model.bids import Bids, bids_at, bids_of
from coverpack._model.decimals import ZERO, Decimals, all_exact, exact, exactly, sum_by
from coverpack._model.problem import Problem
from coverpack._model.rows import Tiers
from coverpack._model.sparse import Cells


def tolerance(problem: Problem) -> float:
    """Zero, unless the quantities fit no decimal grid: those are solved to a relative tolerance."""
    return 0.0 if own_grid(problem).exact_quantities else TOLERANCE


def holds(lower: Floats, upper: Floats, quantity: Floats, slack: float) -> Bools:
    return (lower * (1 - slack) <= quantity) & (quantity <= upper * (1 + slack))


def price(problem: Problem, counts: Bools | Integers, quantities: Cells) -> Lines:
    """Price an award, whether it is feasible or not. A cell with a quantity counts as switched on."""
    forms, bids = problem._forms, bids_at(problem, _listed(problem, counts > 0, quantities))
    item, dimension, lower, upper, unit = bids[1:6]
    if problem.fixed.ndim == 2:
        fixed = problem.fixed[item, dimension]
    else:
        fixed = np.where(np.diff(item, prepend=-1) > 0, problem.fixed[item], 0.0)
    quantity, nothing = quantities[item, dimension], np.full(len(item), ZERO, object)
    copies = np.ones_like(item) if forms.copies is None else np.maximum(counts[item], 1)
    with exactly():
        if bids.breaks is not None and len(item):
            rows, rank, has_breaks, offset = _windows(problem, bids, quantity)
            lower, upper, unit = rows.T
        else:
            rank, has_breaks, offset = np.zeros_like(item), np.zeros(len(item), bool), np.array(ZERO)
        variable = _spend(problem, bids, unit, quantity) + offset
        paid = all_exact(fixed) if forms.copies is None else all_exact(fixed) * copies.astype(object)
    line_cost = nothing
    if forms.line_cost is not None:
        line_cost = all_exact(forms.line_cost[item, dimension] * (quantity > 0) * (1 - 2 * problem.maximise))
    window = times(lower, copies), times(upper, copies), unit, rank, has_breaks
    no_tier = np.full(len(item), -1)
    lines = Lines(item, dimension, quantity, *window, variable, paid, copies, line_cost, nothing, no_tier)
    return lines if forms.tiers is None else _with_rebates(lines, forms.tiers, problem.shape[0])


def award_of(problem: Problem, lines: Lines) -> Award:
    counts = np.zeros(problem.shape[0], np.int64)
    counts[lines.item] = lines.copies
    return Award(lines, counts > 0, counts, own_grid(problem).steps_per_unit, tolerance(problem))


def times(ends: Floats, copies: Integers) -> Floats:
    """As decimals, in which three times 0.1 is 0.3."""
    if not (copies > 1).any():
        return ends
    with exactly():
        return np.asarray(all_exact(ends) * copies.astype(object), float)


def _spend(problem: Problem, bids: Bids, unit: Floats, quantity: Floats) -> Decimals:
    amounts = all_exact(quantity)
    spend: Decimals = all_exact(unit) * amounts
    if (pack := problem._forms.pack) is not None:
        sizes = pack[bids.item, bids.dimension]
        for k in np.flatnonzero(sizes).tolist():
            size, each = exact(sizes[k]), pack_price(unit[k], sizes[k])
            if each is not None and amounts[k] % size == 0:
                spend[k] = each * (amounts[k] // size)
    return spend


def _with_rebates(lines: Lines, tiers: Tiers, n: int) -> Lines:
    """Give each item the best tier that it reaches."""
    spend = sum_by(lines.item, lines.variable, n)[tiers.item]
    quantity = sum_by(lines.item, all_exact(lines.quantity), n)[tiers.item]
    reached = (spend >= all_exact(tiers.from_spend)) & (quantity >= all_exact(tiers.from_quantity))
    rebate, tier, first = lines.rebate.copy(), lines.tier.copy(), lines.item.searchsorted(tiers.item)
    with exactly():
        changes = -(all_exact(tiers.rate) * spend + all_exact(tiers.amount))
    for k in np.flatnonzero(reached & np.isin(tiers.item, lines.item)).tolist():
        if changes[k] < rebate[first[k]]:
            rebate[first[k]], tier[first[k]] = changes[k], k
    return lines._replace(rebate=rebate, tier=tier)


def _listed(problem: Problem, selected: Bools, quantities: Cells) -> Integers:
    """The cells that get a line. An item that is selected for nothing has it at its first bid."""
    m = problem.shape[1]
    item, dimension = quantities.nonzero()
    if problem.fixed.ndim == 2:
        return np.union1d(item * m + dimension, np.flatnonzero(selected))
    idle = selected.copy()
    idle[item] = False
    first = np.flatnonzero(idle) * m
    if len(first):
        offered = np.append(bids_of(problem, idle).cell, -1)
        following = offered[np.searchsorted(offered[:-1], first)]
        first = np.where(following // m == first // m, following, first)
    return np.sort(np.concatenate([item * m + dimension, first]), kind="stable")


def _windows(problem: Problem, bids: Bids, quantity: Floats) -> tuple[Floats, Integers, Bools, Decimals]:
    """For each bid: its window, that window's rank, whether it has breaks, and the offset."""
    line, rows = bids.windows()
    count = np.bincount(line)
    first = np.cumsum(count) - count
    rank = np.arange(len(line)) - first[line]
    lower, upper, unit = rows.T
    fits = holds(lower, upper, quantity[line], tolerance(problem))
    incremental = problem._forms.incremental
    cost = rank if incremental else -unit if problem.maximise else unit
    fallback = np.where(lower <= quantity[line], -rank, rank)
    best = np.lexsort((np.where(fits, cost, fallback), ~fits, line))[first]
    if not incremental:
        return rows[best], rank[best], count > 1, np.array(ZERO)
    earlier = np.flatnonzero(rank < rank[best][line])
    extra = (all_exact(unit[earlier]) - all_exact(unit[earlier + 1])) * all_exact(upper[earlier])
    return rows[best], rank[best], count > 1, sum_by(line[earlier], extra, len(count))
