"""Read a side row as a weighted sum of one measure of cells: their quantity, spend or lines."""

from dataclasses import dataclass

import numpy as np

from coverpack._linear.model import Matrix
from coverpack._linear.recognition.decimals import difference, snap
from coverpack._linear.recognition.groups import common, marked
from coverpack._linear.recognition.prices import Prices
from coverpack._linear.recognition.windows import Windows
from coverpack._model.arguments import Bools, Floats, Integers

QUANTITY, SPEND, LINES = range(3)


@dataclass(frozen=True)
class Reading:
    """A term for each cell of each row. Arrays with two axes have one part for each measure."""

    row: Integers
    window: Integers
    """One of the cell's."""
    weight: Floats
    fits: Bools
    """By row: whether the measure gives the row's sum."""
    shared: Floats
    """By row: the weight that all its cells have, or NaN."""
    switches: Matrix
    """What is left of the rows, which is on switches."""


def counts_in(windows: Windows, prices: Prices) -> Bools:
    """For each measure, the windows in which it can be other than 0."""
    supplies = windows.upper > 0
    return np.array([supplies, supplies & (prices.unit != 0), supplies])


def read_rows(
    matrix: Matrix, row_noise: Floats, windows: Windows, prices: Prices, totals_noise: Floats, pulls: Floats
) -> Reading:
    """`pulls` is 1 for a row with only an upper limit, -1 for one with only a lower, and otherwise 0."""
    count, size = matrix.shape[0], len(windows.item)
    window_of = np.full(matrix.shape[1] + 1, -1)
    window_of[windows.column] = window_of[windows.line] = np.arange(size)
    is_zero = marked(windows.column[windows.upper == 0], len(window_of))
    part = matrix.take((window_of >= 0)[matrix.indices] & ~is_zero[matrix.indices])
    if not len(part.rows):
        nothing = np.full((3, count), np.nan)
        return Reading(
            part.rows,
            part.rows,
            nothing[:, :0],
            nothing > 0,
            nothing,
            matrix.take(window_of[matrix.indices] < 0),
        )
    pairs = Matrix.of(part.rows, window_of[part.indices], np.ones(len(part.rows)), (count, size))
    row, window = pairs.rows, pairs.indices
    own, noise = (
        windows.take(window),
        4 * np.maximum(row_noise[row], totals_noise[windows.dimension[window]]),
    )

    slope = matrix.at(row, own.column) / own.factor
    moved = slope * own.shift
    step = difference(matrix.at(row, own.line), moved * (own.line >= 0), noise)
    weight = _weights(own, prices.unit[window], slope, step)
    # The engine takes the cheaper of two windows, and no line for a quantity of 0. A row must not mind that.
    minds = ~(weight * pulls[row] > 0)
    weight[SPEND, prices.incremental | (minds[SPEND] & _overlaps(windows)[window])] = np.nan
    weight[LINES, (own.line < 0) | ((own.lower == 0) & (minds[LINES] | ~own.optional))] = np.nan

    first = (np.diff(row, prepend=-1) != 0) | (np.diff(windows.cell[window], prepend=-1) != 0)
    term, terms, term_noise = np.cumsum(first) - 1, int(first.sum()), noise[first]
    by_term, fits, shared = np.empty((3, terms)), np.empty((3, count), bool), np.empty((3, count))
    for measure, counted in enumerate(counts_in(windows, prices)):
        by_term[measure] = snap(common(term, weight[measure], terms, term_noise), term_noise)
        is_whole_cell = np.bincount(term) == np.bincount(windows.cell, counted)[windows.cell[window[first]]]
        broken = np.append(row[first][np.isnan(by_term[measure]) | ~is_whole_cell], row[~counted[window]])
        fits[measure] = ~marked(broken, count)
        shared[measure] = common(row[first], by_term[measure], count, noise.max(initial=0))

    rest, on_switch = matrix.take(window_of[matrix.indices] < 0), (moved != 0) & (own.line < 0)
    if on_switch.any():
        rows, columns = np.append(rest.rows, row[on_switch]), np.append(rest.indices, own.item[on_switch])
        sums = Matrix.of(rows, columns, np.append(rest.data, -moved[on_switch]), matrix.shape)
        data = snap(sums.data, noise.max(), np.abs(sums.data) + np.abs(rest.at(sums.rows, sums.indices)))
        rest = Matrix.of(sums.rows, sums.indices, data, matrix.shape)
    return Reading(row[first], window[first], by_term, fits, np.where(fits, shared, np.nan), rest)


def _weights(windows: Windows, price: Floats, slope: Floats, step: Floats) -> Floats:
    """What step + slope * quantity is, as a multiple of each measure. NaN says that it is none."""
    value = step + slope * windows.lower
    per_unit = np.where(step == 0, slope, np.where(windows.flexible, np.nan, value / windows.lower))
    weights = np.array([per_unit, per_unit / price, np.where(windows.flexible & (slope != 0), np.nan, value)])
    return np.where(np.isfinite(weights), weights, np.nan)


def _overlaps(windows: Windows) -> Bools:
    """The windows of cells in which one quantity can have two prices."""
    touching = ~windows.first & (windows.lower <= np.roll(windows.upper, 1)) & (np.roll(windows.upper, 1) > 0)
    return marked(windows.cell[touching], len(touching))[windows.cell]
