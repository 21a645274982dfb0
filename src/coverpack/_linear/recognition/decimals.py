"""Recover the short numbers behind a row or column that was scaled, and then kept to 12 to 17 digits.

Noise is how far a number may be off, relative to its size.
"""

import numpy as np

from coverpack._linear.model import UserModel
from coverpack._linear.recognition.groups import least, marked, most
from coverpack._model.arguments import Bools, Floats, Integers

FLOAT_NOISE = 5e-16
"""What a product and a quotient of floats can leave."""
LONG_NOISE = 1e-13
"""The least that is allowed for in long numbers, which are often sums of floats."""
# A decimal is believed only if it is this many times coarser than the noise around it.
_CONFIDENCE = 100
_EXACT_DIGITS = 9
_POWERS = 10.0 ** np.arange(201)


def row_noise(model: UserModel) -> Floats:
    """The longest number tells how many digits its writer kept. A row of short numbers was not cut."""
    count = model.shape[0]
    sizes = np.abs(np.concatenate([model.matrix.data, model.row_lower, model.row_upper]))
    long = np.flatnonzero(~_in_cents(sizes))
    long = long[~_fits(sizes[long], _EXACT_DIGITS)]
    if not len(long):
        return np.full(count, FLOAT_NOISE)
    noise = next(
        (10.0 ** (1 - digits) for digits in (12, 13) if _fits(sizes[long], digits).all()), LONG_NOISE
    )
    row = np.concatenate([model.matrix.rows, np.arange(count), np.arange(count)])
    return np.where(marked(row[long], count), noise, FLOAT_NOISE)


def is_whole(values: Floats) -> Bools:
    """Infinity counts as whole."""
    return np.equal(values, np.rint(values))


def _in_cents(values: Floats) -> Bools:
    fits = is_whole(values)
    return fits if fits.all() else fits | np.equal(np.rint(values * 100) / 100, values)


def _fits(sizes: Floats, digits: int) -> Bools:
    places = digits - 1 - np.floor(np.log10(sizes))
    return np.less_equal(np.abs(_rounded(sizes, places) - sizes), 2e-16 * sizes)


def _rounded(values: Floats, places: Floats) -> Floats:
    power: Floats = _POWERS[np.minimum(np.abs(places), 200).astype(int)]
    return np.where(places >= 0, np.rint(values * power) / power, np.rint(values / power) * power)


def snap(values: Floats, noise: Floats | float = FLOAT_NOISE, size: Floats | None = None) -> Floats:
    """Each value as the short decimal that lies within `noise` times its size, if there is one."""
    snapped, odd = values + 0.0, values != np.rint(values)
    if (noise.max(initial=0) if isinstance(noise, np.ndarray) else noise) >= LONG_NOISE:
        odd |= noise >= LONG_NOISE
    if odd.any():
        odd &= np.isfinite(values)
        kept, noise = values[odd], np.broadcast_to(noise, odd.shape)[odd]
        tolerance = noise * np.abs(kept if size is None else size[odd])
        places = np.floor(-np.log10(_CONFIDENCE * np.fmax(tolerance, 1e-200)))
        near = _rounded(kept, np.where(noise < LONG_NOISE, np.maximum(places, 0), places))
        snapped[odd] = np.where(np.abs(near - kept) <= tolerance, near + 0.0, kept)
    return snapped


def difference(first: Floats, second: Floats, noise: Floats | float = FLOAT_NOISE) -> Floats:
    return snap(first - second, noise, np.abs(first) + np.abs(second))


def is_short(values: Floats, noise: Floats | float = FLOAT_NOISE) -> Bools:
    """Which values are decimals that `snap` would believe."""
    short = _in_cents(values)
    return short if short.all() else short | np.equal(snap(values * (1 + noise / 2), noise), values)


def short_units(group: Integers, values: Floats, noise: Floats, preferred: Floats) -> Floats:
    """A unit in which each group's values are short: the preferred one, 1, or one that makes them whole.

    It is NaN where there is none.
    """
    count, unit = len(noise), np.full(len(noise), np.nan)
    if noise.max(initial=0) < LONG_NOISE and is_whole(values / preferred[group]).all():
        return preferred.copy()
    for candidate in (preferred, np.ones(count)):
        long = ~is_short(snap(values / candidate[group], noise[group]), noise[group])
        unit = np.where(np.isnan(unit) & ~marked(group[long], count), candidate, unit)
        group, values = group[np.isnan(unit)[group]], values[np.isnan(unit)[group]]
        if not len(group):
            return unit
    return np.where(np.isnan(unit), whole_units(group, values, noise), unit)


def whole_units(group: Integers, values: Floats, noise: Floats) -> Floats:
    """The largest unit in which each group's values are whole, or NaN if none stands out from the noise."""
    kept = np.isfinite(values) & (values != 0)
    group, sizes, count = group[kept], np.abs(values[kept]), len(noise)
    unit, largest = least(group, sizes, count), most(group, sizes, count)
    while True:
        unit[largest * noise * _CONFIDENCE >= unit] = np.nan
        ratios = sizes / unit[group]
        off = np.abs(ratios - np.rint(ratios)) > noise[group] * ratios
        if not off.any():
            return np.where(np.isinf(unit), 1, unit)
        smallest = least(group[off], ratios[off], count)
        open_ = np.isfinite(smallest)
        unit[open_] /= _denominators(smallest[open_], noise[open_])


def _denominators(values: Floats, noise: Floats) -> Floats:
    """That of the first convergent of each continued fraction to come within the noise, unless by chance."""
    rest, before, current = values, np.zeros(len(values)), np.ones(len(values))
    found, open_ = np.full(len(values), np.nan), np.ones(len(values), bool)
    while open_.any():
        rest = 1 / np.maximum(rest - np.floor(rest), 1e-30)
        before, current = current, np.floor(rest) * current + before
        open_ &= current * current * values * noise < 0.1
        product = values * current
        fits = open_ & (np.abs(product - np.rint(product)) <= noise * product)
        found[fits], open_ = current[fits], open_ & ~fits
    return found


def widened(lower: Floats, upper: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """Limits that noise which could not be taken out does not decide whether a tight sum meets."""
    return lower * (1 - np.sign(lower) * noise), upper * (1 + np.sign(upper) * noise)
