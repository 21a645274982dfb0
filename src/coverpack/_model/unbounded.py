"""Refuse a selection whose objective can be improved without end, and name the item.

That is a window without an end whose every unit pays, or an item without a count whose every copy pays, where
no capacity, share or limit stands in the way. Whether a limit does bound them is left to the core.
"""

import math

import numpy as np

from coverpack._model import sparse
from coverpack._model.arguments import Bools, first
from coverpack._model.bids import Bids, bids_of
from coverpack._model.problem import Problem


def refuse_unbounded(problem: Problem) -> None:
    forms = problem._forms
    has_endless_copies = forms.copies is not None and forms.copies.item(forms.copies.argmax()) == math.inf
    if not (has_endless_copies or _has_paying_end(problem)):
        return
    bids, breaks = bids_of(problem), forms.breaks
    usable = np.full(problem.shape[0], forms.most != 0) & (forms.copies is None or forms.copies > 0)
    usable[list(forms.never)] = False
    if problem.capacity is not None and not forms.optional_lines and breaks is None:
        usable[bids.item[bids.lower > problem.capacity[bids.dimension]]] = False
    held_item, held_bid = _held(problem, bids)
    free = usable[bids.item] & ~held_bid
    problem._refuse_unbounded(bids.item, bids.dimension, bids.upper, bids.unit, free)
    if breaks is not None:
        problem._refuse_unbounded(breaks.item, breaks.dimension, breaks.upper, breaks.unit, free[bids.owner])
    if forms.copies is not None:
        held_item[bids.item[held_bid & (bids.lower > 0)]] = True
        _refuse_endless_copies(problem, bids, usable & ~held_item & np.isinf(forms.copies), held_bid)


def _has_paying_end(problem: Problem) -> bool:
    """A quick test that most problems fail."""
    breaks = problem._forms.breaks
    if not (problem._is_endless() or (breaks is not None and np.isinf(breaks.upper).any())):
        return False
    units = [sparse.entries(problem._cells.unit), *([] if breaks is None else [breaks.unit])]
    return any(np.count_nonzero(unit > 0 if problem.maximise else unit < 0) for unit in units)


def _held(problem: Problem, bids: Bids) -> tuple[Bools, Bools]:
    """The counts and the quantities that something may keep from growing."""
    forms, n = problem._forms, problem.shape[0]
    items, quantities = np.zeros(n, bool), np.full(len(bids.item), forms.share is not None)
    if problem.capacity is not None:
        quantities |= np.isfinite(problem.capacity)[bids.dimension]
    for rows in forms.rows:
        if rows.measure not in ("selected", "lines"):
            row, index, weight = rows.among(n, bids.item, bids.dimension)
            above, below = np.isfinite(rows.at_most)[row], np.isfinite(rows.at_least)[row]
            stops = above | below if rows.measure == "spend" else np.where(weight > 0, above, below)
            (items if rows.measure == "count" else quantities)[index[stops]] = True
    return items, quantities


def _refuse_endless_copies(problem: Problem, bids: Bids, endless: Bools, held_bid: Bools) -> None:
    sign, grows = -1 if problem.maximise else 1, endless[bids.item] & ~held_bid
    unit = sign * bids.unit[grows]
    best = unit * np.where(unit < 0, bids.upper[grows], bids.lower[grows])
    each = sign * problem.fixed + np.bincount(bids.item[grows], best, len(endless))
    if (pays := endless & (each < -1e-9 * np.abs(problem.fixed))).any():
        (i,) = first(pays)
        named = f" ({problem._item_name(i)})" if problem.items else ""
        raise ValueError(
            f"max_count[{i}]{named} is infinite and each copy improves the objective, "
            "so the optimum is unbounded; give a finite max_count, a capacity or a limit"
        )
