"""Prices by the pack: a pack of 3 at a unit price of 10 / 3 costs 10, which no decimal unit price gives."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from coverpack._model.bids import bids_of
from coverpack._model.decimals import exact
from coverpack._model.problem import Problem

# A pack's price of up to so many digits is told from the roundings of its quotient by the pack's size.
_DIGITS = 12


def pack_price(unit: float, size: float) -> Decimal | None:
    """The short decimal whose quotient by the size is this unit price, to within two roundings."""
    price = Decimal(f"{unit * size:.{_DIGITS}g}")
    return price if size and abs(float(price / exact(size)) - unit) <= 2 * math.ulp(unit) else None


def common_denominator(problem: Problem, most: float) -> int | None:
    """The least number that makes all unit prices whole, or None if it is above `most`."""
    if (pack := problem._forms.pack) is None:
        return None
    bids = bids_of(problem)
    pairs = [np.column_stack([bids.unit, pack[bids.item, bids.dimension]])]
    if (breaks := problem._forms.breaks) is not None:
        pairs.append(np.column_stack([breaks.unit, pack[breaks.item, breaks.dimension]]))
    common = 1
    for unit, size in np.unique(np.concatenate(pairs), axis=0).tolist():
        price = pack_price(unit, size)
        quotient = Fraction(exact(unit)) if price is None else Fraction(price) / Fraction(exact(size))
        if (common := math.lcm(common, quotient.denominator)) > most:
            return None
    return common
