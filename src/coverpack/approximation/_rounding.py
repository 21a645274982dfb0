"""The step that Algorithms 1 and 2 repeat: solve an LP, and round its basic solution."""

import math
from typing import NamedTuple

import numpy as np

from coverpack import _core
from coverpack._arguments import Floats
from coverpack.approximation._part import FREE, OFF, ON, Part
from coverpack.approximation._search import Search

# A share this near 0 or 1 is taken for it. That only steers: every rounded solution is checked exactly.
_NEARLY = 1e-12


class Relaxation(NamedTuple):
    """A part's LP. The bounds are proved, with a margin for rounding errors.

    Attributes
    ----------
    shares
        The switches of a basic solution.
    flipped
        For each free switch, the bound if it is turned away from its share.
    """

    bound: float
    prices: Floats
    shares: Floats
    flipped: Floats


def relax_and_round(search: Search, part: Part) -> Relaxation:
    """Offer the LP's solution rounded up for covering or down for packing, which keeps it feasible."""
    search.tick()
    gap = search.run.gap if search.prune else 0
    lp = Relaxation(*_core.relax(part.native, part.decided, gap, search.run.seconds_left(), search.tick))
    if lp.bound < search.cost:
        search.offer(lp.shares >= 1 - _NEARLY if part.problem.maximise else lp.shares > _NEARLY)
    return lp


def survivor(search: Search, part: Part, lp: Relaxation) -> Part | None:
    """What may still improve the best solution by the factor 1 + gap. The rest of the part is closed."""
    if lp.bound >= search.cutoff:
        search.close(lp.bound)
        return None
    settled = (lp.flipped >= search.cutoff) & (part.decided == FREE)
    if not settled.any():
        return part
    search.close(float(lp.flipped.min(where=settled, initial=math.inf)))
    return part.deciding(settled, np.where(lp.shares[settled] > 0.5, ON, OFF).astype(np.int8))


def screen(search: Search, part: Part) -> Part | None:
    return survivor(search, part, relax_and_round(search, part))
