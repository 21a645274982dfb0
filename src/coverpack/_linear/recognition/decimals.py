"""Recover the short numbers behind a row that was scaled and then written with 12 to 17 digits."""

import math
from fractions import Fraction

import numpy as np

from coverpack._linear.recognition.parsing import LinearModel
from coverpack._model.arguments import Bools, Floats

FLOAT_NOISE = 5e-16
"""What a product and a quotient of floats can leave, relative to the result."""
# A decimal is believed only if it is this many times coarser than the noise around it.
_CONFIDENCE = 100
_EXACT_DIGITS = 9


def row_noise(model: LinearModel) -> Floats:
    """For each row, by how much the ratio of two of its numbers may be off, relative to its size.

    The longest number in the file tells how many digits its writer kept. A row shows no sign of having been
    cut to those digits if all its numbers are short, or a continuous column has the coefficient 1.
    """
    matrix, count = model.matrix, model.matrix.shape[0]
    limits = np.concatenate([model.row_lower, model.row_upper])
    numbers = np.abs(np.concatenate([matrix.data, np.where(np.isfinite(limits), limits, 0)]))
    row = np.concatenate([np.repeat(np.arange(count), np.diff(matrix.indptr)), np.tile(np.arange(count), 2)])
    digits = next((digits for digits in range(12, 16) if _fits(numbers, digits).all()), 16)
    short = _fits(numbers, _EXACT_DIGITS) | (np.round(numbers, 2) == numbers)
    cut = np.bincount(row, ~short, count) > 0
    cut[row[: matrix.nnz][(numbers[: matrix.nnz] == 1) & ~model.integer[matrix.indices]]] = False
    return np.where(cut, 10.0 ** (1 - digits), 0) + FLOAT_NOISE


def _fits(sizes: Floats, digits: int) -> Bools:
    places = digits - 1 - np.floor(np.log10(np.where(sizes > 0, sizes, 1)))
    return np.less_equal(np.abs(_rounded(sizes, places) - sizes), 2e-16 * sizes)


def _rounded(values: Floats, places: Floats) -> Floats:
    power = 10.0 ** np.minimum(np.abs(places), 200)
    with np.errstate(over="ignore"):
        return np.where(places >= 0, np.rint(values * power) / power, np.rint(values / power) * power)


def snap(values: Floats, noise: Floats | float = FLOAT_NOISE, size: Floats | None = None) -> Floats:
    """Each value as the short decimal that lies within `noise` times its size, if there is one."""
    finite = np.isfinite(values)
    kept = np.where(finite, values, 0)
    tolerance = noise * np.where(finite, np.abs(values if size is None else size), 0)
    places = np.floor(-np.log10(_CONFIDENCE * np.maximum(tolerance, 1e-200)))
    near = _rounded(kept, np.where(noise > FLOAT_NOISE, places, np.maximum(places, 0)))
    return np.where(finite & (np.abs(near - kept) <= tolerance), near, values) + 0.0


def is_short(values: Floats, noise: float) -> Bools:
    """Which values are decimals that `snap` would believe."""
    return np.equal(snap(values * (1 + noise / 2), noise), values)


def whole_multiples(sizes: Floats, noise: float) -> Floats | None:
    """The smallest whole numbers in the proportions of `sizes`, if they stand out from the noise."""
    ratios, multiplier = sizes / sizes.min(), 1
    while ratios.max() * multiplier * noise * _CONFIDENCE < 1:
        scaled: Floats = ratios * multiplier
        off = scaled[np.abs(scaled - np.rint(scaled)) > noise * scaled]
        if not off.size:
            return np.rint(scaled)
        multiplier *= _denominator(float(off.min()), noise)
    return None


def _denominator(value: float, noise: float) -> int:
    """That of the first convergent of the value's continued fraction to come within the noise."""
    rest, (before, denominator) = Fraction(value), (0, 1)
    while (
        denominator == 1
        or abs(value * denominator - round(value * denominator)) > noise * value * denominator
    ):
        rest = 1 / (rest - math.floor(rest))
        before, denominator = denominator, math.floor(rest) * denominator + before
    return denominator
