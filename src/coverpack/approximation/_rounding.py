"""The step that Algorithms 1 and 2 repeat: solve an LP, and round its basic solution."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from coverpack import _core
from coverpack._model.arguments import Floats
from coverpack.approximation._part import FREE, OFF, ON, Part
from coverpack.approximation._search import Search

# A share this near 0 or 1 is taken for it. That only steers: every rounded solution is checked exactly.
NEARLY = 1e-12
_LEAST_SAMPLE = 50
_BYTES_A_BASIS_ENTRY = 17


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
    search.reserve(_BYTES_A_BASIS_ENTRY * part.problem.shape[1] ** 2)
    prices = _sampled_prices(search, part) if part.prices is None else part.prices
    lp = _relax(search, part.native, part.decided, prices)
    if lp.bound < search.cost:
        search.offer(lp.shares >= 1 - NEARLY if part.problem.maximise else lp.shares > NEARLY)
    return lp


def root_relaxation(search: Search) -> Relaxation:
    """The whole problem's LP, which with pruning often ends the run."""
    lp = relax_and_round(search, search.root)
    search.prove(lp.bound)
    search.tick()
    return lp


def _relax(search: Search, native: _core.Problem, decided: NDArray[np.int8], prices: Floats) -> Relaxation:
    gap = search.run.gap if search.prune else 0
    return Relaxation(*_core.relax(native, decided, prices, gap, search.seconds_left(), search.tick))


def _sampled_prices(search: Search, part: Part) -> Floats:
    """Guess the prices from ever larger samples of the items, which saves a large LP most of its steps."""
    n, m = part.lower.shape
    prices = np.zeros(m)
    for stride in (4096, 512, 64, 8):
        if n >= _LEAST_SAMPLE * stride:
            lp = _relax(search, *part.sample(stride), prices)
            prices = lp.prices if lp.bound < math.inf else prices
    return prices


def survivor(search: Search, part: Part, lp: Relaxation) -> Part | None:
    """What may still improve the best solution by the factor 1 + gap. The rest of the part is closed."""
    if lp.bound >= search.cutoff:
        search.close(lp.bound)
        return None
    part = replace(part, prices=lp.prices)
    settled = (lp.flipped >= search.cutoff) & (part.decided == FREE)
    if not settled.any():
        return part
    search.close(float(lp.flipped.min(where=settled, initial=math.inf)))
    return part.deciding(settled, np.where(lp.shares[settled] > 0.5, ON, OFF).astype(np.int8))


def screen(search: Search, part: Part) -> Part | None:
    """Round the part's LP, and return what its bounds leave open."""
    return survivor(search, part, relax_and_round(search, part))
