"""Solutions within a factor 2 for one dimension, in O(n log n). They set the scale of the FPTAS."""

import numpy as np

from coverpack._model.arguments import Bools, Floats
from coverpack.approximation._search import Search

_ITEMS_A_TICK = 4096


def cover(search: Search, fixed: Floats, unit: Floats, lower: Floats, upper: Floats) -> Bools:
    """Scan by rising cost for a unit at full size, and take each item that leaves some demand.

    Each other item would complete the items taken so far to a candidate. The best candidate wins.
    The scan moves by whole runs of items of one kind.
    """
    useful = np.flatnonzero(upper)
    order = useful[np.argsort(fixed[useful] / upper[useful] + unit[useful])]
    selected = np.zeros(len(fixed), bool)
    fixed, unit, lower, upper = fixed[order], unit[order], lower[order], upper[order]
    taken, left, spent = np.zeros(len(order), bool), search.root.totals[0], 0.0
    best, last, start = np.inf, 0, 0
    # No candidate buys what is left for less than the next item's rate.
    while start < len(order) and spent + left * (fixed[start] / upper[start] + unit[start]) < best:
        search.tick()
        ahead = upper[start : start + _ITEMS_A_TICK]
        if ahead[0] < left:
            run = slice(start, start + int(np.searchsorted(np.cumsum(ahead), left)))
            taken[run] = True
            left, spent = left - upper[run].sum(), spent + (fixed[run] + unit[run] * upper[run]).sum()
        else:
            run = slice(start, start + (int(np.argmax(ahead < left)) or len(ahead)))
            costs = spent + fixed[run] + unit[run] * np.maximum(lower[run], left)
            best, last = min((best, last), (costs.min(), start + int(costs.argmin())))
        start = run.stop
    selected[order[:last][taken[:last]]] = selected[order[last]] = True
    return selected


def pack(search: Search, fixed: Floats, unit: Floats, lower: Floats, upper: Floats) -> Bools:
    """Fill by falling profit for a unit. An item is a block of size `lower`, and then divisible units."""
    n = len(fixed)
    with np.errstate(over="ignore"):
        block_rate = np.divide(fixed, lower, out=np.full(n, np.inf), where=lower > 0) + unit
    rate = np.concatenate([np.nextafter(block_rate, np.inf), unit])  # on a tie, the block comes first
    order = np.argsort(-rate)
    search.tick()
    sizes = np.concatenate([lower, upper - lower])[order]
    fitting = order[: np.searchsorted(np.cumsum(sizes), search.root.totals[0], side="right")]
    selected = np.zeros(n, bool)
    selected[fitting[fitting < n]] = True
    return selected
