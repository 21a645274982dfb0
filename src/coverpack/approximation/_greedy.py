"""Solutions within a factor 2 for one dimension, in O(n log n). They set the scale of the FPTAS."""

import numpy as np

from coverpack._arguments import Bools, Floats
from coverpack.approximation._search import Search


def cover(search: Search, fixed: Floats, unit: Floats, lower: Floats, upper: Floats) -> Bools:
    """Scan by rising cost for a unit at full size, and take each item that leaves some demand.

    Each other item would complete the items taken so far to a candidate. The best candidate wins.
    """
    useful = np.flatnonzero(upper)
    rate = fixed[useful] / upper[useful] + unit[useful]
    order = useful[np.argsort(rate)]
    demand = search.root.totals[0]
    start = int(np.searchsorted(np.cumsum(upper[order]), demand))
    taken, left, spent = order[:start].tolist(), demand - upper[order[:start]].sum(), 0.0
    best, count, last = np.inf, 0, 0
    for item in order[start:]:
        search.tick()
        if spent + left * (fixed[item] / upper[item] + unit[item]) >= best:
            break  # no later candidate buys the rest for less
        if upper[item] < left:
            taken.append(item)
            left, spent = left - upper[item], spent + fixed[item] + unit[item] * upper[item]
        elif (cost := spent + fixed[item] + unit[item] * max(lower[item], left)) < best:
            best, count, last = cost, len(taken), item
    selected = np.zeros(len(fixed), bool)
    selected[taken[:count]] = selected[last] = True
    return selected


def pack(search: Search, fixed: Floats, unit: Floats, lower: Floats, upper: Floats) -> Bools:
    """Fill by falling profit for a unit. An item is a block of size `lower`, and then divisible units."""
    n = len(fixed)
    with np.errstate(over="ignore"):
        block_rate = np.divide(fixed, lower, out=np.full(n, np.inf), where=lower > 0) + unit
    rate = np.concatenate([np.nextafter(block_rate, np.inf), unit])  # on a tie, the block comes first
    order = np.argsort(-rate)
    sizes = np.concatenate([lower, upper - lower])[order]
    fitting = order[: np.searchsorted(np.cumsum(sizes), search.root.totals[0], side="right")]
    selected = np.zeros(n, bool)
    selected[fitting[fitting < n]] = True
    return selected
