"""Numbers as the decimals that they print as, for sums that keep every digit."""

import decimal
from contextlib import AbstractContextManager
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverpack._model.arguments import Integers

Decimals = NDArray[np.object_]

ZERO = Decimal(0)


def exactly() -> AbstractContextManager[decimal.Context]:
    """A context in which sums and products of any two floats keep every digit."""
    return decimal.localcontext(decimal.Context(prec=1000, rounding=decimal.ROUND_HALF_UP))


def exact(value: float) -> Decimal:
    """The decimal that a number prints as."""
    return Decimal(value if isinstance(value, int) else repr(float(value) + 0.0))


def all_exact(values: NDArray[Any]) -> Decimals:
    distinct, which = np.unique(values, return_inverse=True)
    return np.fromiter(map(exact, distinct.tolist()), object, len(distinct))[which]


def sum_by(group: Integers, values: Decimals, count: int) -> Decimals:
    sums = np.full(count, ZERO, object)
    with exactly():
        np.add.at(sums, group, values)
    return sums


def total(values: Decimals) -> Decimal:
    with exactly():
        return sum(values.tolist(), ZERO)


def rounded(amount: Decimal, decimals: int, rounding: str = decimal.ROUND_HALF_UP) -> Decimal:
    with exactly():
        return amount.quantize(Decimal(1).scaleb(-decimals), rounding)
