"""Give each dimension a unit in which its numbers are short, and show that whole steps lose nothing.

Under limits the engine moves quantities in whole steps, which continuous columns need not take. But once the
integers are fixed, columns that count 1 in their dimension and 1 in at most one other row form a
transportation problem. If all its numbers are whole, so is some optimum (Hoffman and Kruskal, 1956).
"""

from dataclasses import dataclass, replace

import numpy as np

from coverpack._linear.model import Matrix
from coverpack._linear.recognition.decimals import (
    FLOAT_NOISE,
    LONG_NOISE,
    is_short,
    is_whole,
    short_units,
    snap,
    whole_units,
    widened,
)
from coverpack._linear.recognition.dimensions import Dimensions
from coverpack._linear.recognition.groups import best, common, marked
from coverpack._linear.recognition.normal_form import Misfit, NormalForm
from coverpack._linear.recognition.side_rows import SideRows
from coverpack._linear.recognition.windows import Windows
from coverpack._model.arguments import Bools, Floats, Integers

_LONGEST_PATH = 50


@dataclass(frozen=True)
class Totals:
    """By dimension. One that is not `short` has numbers that fit no decimal grid, and is widened."""

    demand: Floats
    capacity: Floats
    noise: Floats
    short: Bools


def in_units(
    form: NormalForm, dimensions: Dimensions, windows: Windows, side: SideRows
) -> tuple[Windows, Totals]:
    m, own = len(dimensions.rows), windows.dimension
    demand, capacity, noise = _totals(form, dimensions, windows)
    is_integer = windows.flexible & form.integer[windows.column]
    group = np.concatenate([np.arange(m), np.arange(m), own, own[windows.flexible], own[is_integer]])
    numbers = np.concatenate(
        [demand, capacity, windows.lower, windows.upper[windows.flexible], windows.factor[is_integer]]
    )
    has_column = windows.column >= 0
    natural = np.nan_to_num(common(own[has_column], windows.factor[has_column], m, noise), nan=1)
    unit = short_units(group, numbers, noise, natural)
    if (odd := _has_long_prices(windows, unit, noise)).any():
        whole = whole_units(group[odd[group]], numbers[odd[group]], noise)
        unit = np.where(odd & ~_has_long_prices(windows, whole, noise), whole, unit)
    short = ~np.isnan(unit)
    unit[~short] = natural[~short]
    if len((flow := _flow(form, windows, side)).rows):
        tied, flow_unit, flow_noise = _flow_units(
            form, flow, side, dimensions.home, unit, (group, numbers, noise)
        )
        unit, short, noise = np.where(tied, flow_unit, unit), short | tied, np.where(tied, flow_noise, noise)

    blur = np.where(short, noise, FLOAT_NOISE)
    sizes = np.array([windows.lower, windows.upper, windows.shift, windows.factor])
    lower, upper, shift, factor = snap(sizes / unit[own], blur[own])
    price = snap(windows.unit * unit[own], 2 * noise[own])
    windows = replace(windows, lower=lower, upper=upper, shift=shift, factor=factor, unit=price)
    demand, capacity = snap(demand / unit, blur), snap(capacity / unit, blur)
    demand, capacity = widened(demand, capacity, np.maximum(noise, LONG_NOISE) * ~short)
    return windows, Totals(demand, capacity, noise, short)


def _has_long_prices(windows: Windows, unit: Floats, noise: Floats) -> Bools:
    """By dimension. A row that was scaled by 0.37 still has short numbers, but its prices do not."""
    if not windows.offset.any() and is_whole(windows.unit * unit[windows.dimension]).all():
        return np.zeros(len(unit), bool)
    own, is_lot = windows.dimension, (windows.line >= 0) & ~windows.flexible & (windows.lower > 0)
    prices = (windows.unit + np.where(is_lot, windows.offset / windows.lower, 0)) * unit[own]
    return marked(own[~is_short(snap(prices, 2 * noise[own]), 2 * noise[own])], len(unit))


def _totals(form: NormalForm, dimensions: Dimensions, windows: Windows) -> tuple[Floats, Floats, Floats]:
    """A dimension is as noisy as its row, and as any row that bounds one of its continuous quantities."""
    matrix, m, real = form.matrix, len(dimensions.rows), dimensions.rows >= 0
    rows = dimensions.rows[real]
    demand, capacity, noise = np.zeros(m), np.full(m, np.inf), np.full(m, FLOAT_NOISE)
    demand[real], capacity[real] = form.limits_over(rows, np.sign(matrix.data[matrix.indptr[rows]]))
    noise[real] = form.noise[rows]
    if form.blur > FLOAT_NOISE:
        is_noisy = (matrix.column_sums(form.noise[matrix.rows] > FLOAT_NOISE) > 0) & ~form.integer
        noise[windows.dimension[(windows.column >= 0) & is_noisy[windows.column]]] = 2 * form.blur
    return np.maximum(demand, 0), capacity, noise


def _flow(form: NormalForm, windows: Windows, side: SideRows) -> Matrix:
    """The entries of continuous quantities in side rows, for a unit of their own dimension's row."""
    factor = np.zeros(len(form.cost) + 1)
    factor[windows.column] = windows.factor * (windows.flexible & ~form.integer[windows.column])
    part = side.matrix.take(factor[side.matrix.indices] > 0)
    for column in np.flatnonzero(np.bincount(part.indices) > 1)[:1]:
        first, second = part.rows[part.indices == column][:2]
        cause = f"{form.column(column)} is continuous, and also counts in {form.row(first)} and in a total"
        raise Misfit(form.row(second), cause)
    return Matrix(part.rows, part.indices, part.data / factor[part.indices], part.shape)


def _flow_units(
    form: NormalForm,
    flow: Matrix,
    side: SideRows,
    home: Integers,
    unit: Floats,
    listed: tuple[Integers, Floats, Floats],
) -> tuple[Bools, Floats, float]:
    """Which dimensions the flow ties together, the units in which it is whole, and its noise.

    `listed` has each number's dimension, the numbers, and each dimension's noise.
    """
    (group, numbers, noises), m, dimension = listed, len(unit), home[flow.indices]
    tied = marked(dimension, m)
    noise = 8 * float(max(noises[tied].max(), form.noise[flow.rows].max()))
    label, unit = _spread(flow, dimension, unit)
    weight = common(flow.rows, flow.data * unit[dimension], flow.shape[0], noise)
    for entry in np.flatnonzero(np.isnan(weight[flow.rows]))[:1]:
        raise Misfit(
            form.row(flow.rows[entry]), "its continuous columns count in other totals, at other rates"
        )

    row_label = np.zeros(flow.shape[0], np.int64)
    row_label[flow.rows] = label[dimension]
    rows, rest = np.flatnonzero(flow.lengths), form.matrix.take(flow.lengths[form.matrix.rows] > 0)
    rest = rest.take(flow.at(rest.rows, rest.indices) == 0)
    # A continuous column that is not in the flow has one value while it is on.
    terms = rest.data * np.where(form.integer[rest.indices], 1, side.ranges.lower[rest.indices])
    owners = np.concatenate([rows, rows, rest.rows])
    sizes = np.concatenate([side.lower[rows], side.upper[rows], terms]) / weight[owners]
    group, sizes = np.append(label[group], row_label[owners]), np.append(numbers / unit[group], sizes)
    kept = tied[group]
    group, sizes = group[kept], sizes[kept]
    odd = marked(group[~is_whole(snap(sizes, noise))], m)
    step = np.where(odd, whole_units(group[odd[group]], sizes[odd[group]], np.full(m, noise)), 1)
    for row in rows[np.isnan(step[row_label[rows]])][:1]:
        raise Misfit(form.row(row), "it limits continuous quantities whose numbers have no common step")
    return tied, np.abs(unit) * step[label], noise


def _spread(flow: Matrix, dimension: Integers, unit: Floats) -> tuple[Integers, Floats]:
    """Pass the unit of the first dimension of each component along the rows, and label the rest with it."""
    label, unit, entries = np.arange(len(unit)), unit.copy(), np.arange(len(dimension))
    for _ in range(_LONGEST_PATH):
        source = best(flow.rows, -label[dimension], entries, flow.shape[0])[flow.rows]
        offered = label[dimension[source]]
        taken = best(dimension, -offered, entries, len(unit))
        taken = taken[(taken >= 0) & (offered[taken] < label)]
        if not len(taken):
            return label, unit
        ratio = flow.data[source[taken]] / flow.data[taken]
        unit[dimension[taken]], label[dimension[taken]] = (
            unit[dimension[source[taken]]] * ratio,
            offered[taken],
        )
    return label, np.full(len(unit), np.nan)
