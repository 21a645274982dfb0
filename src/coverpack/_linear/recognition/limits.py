"""Turn side rows into limits, each on one measure."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from coverpack._linear.model import Matrix
from coverpack._linear.recognition.decimals import FLOAT_NOISE, difference, short_units, snap, widened
from coverpack._linear.recognition.gates import free
from coverpack._linear.recognition.groups import common, marked
from coverpack._linear.recognition.measures import SPEND, read_rows
from coverpack._linear.recognition.normal_form import Misfit, NormalForm
from coverpack._linear.recognition.prices import Prices
from coverpack._linear.recognition.side_rows import SideRows
from coverpack._linear.recognition.units import Totals
from coverpack._linear.recognition.windows import Windows
from coverpack._model.arguments import Bools, Floats, Integers

SELECTED, COUNT = 3, 4
MEASURES = ("quantity", "spend", "lines", "selected", "count")


@dataclass(frozen=True)
class LimitRows:
    """`row`, `item`, `dimension` and `weight` list the terms. The rest is by row.

    A row that sums cells can have switches in it too. Their terms are in the dimension past the last, in
    which they are to weigh 1.
    """

    row: Integers
    item: Integers
    dimension: Integers
    weight: Floats
    origin: Integers
    """The row's number in the model."""
    measure: Integers
    lower: Floats
    upper: Floats
    is_owned: Bools
    """Whether the row lies within one item, and holds only while that is on."""

    @cached_property
    def lengths(self) -> Integers:
        return np.bincount(self.row, minlength=len(self.measure))

    @cached_property
    def is_plain_count(self) -> Bools:
        weighted = marked(self.row[self.weight != 1], len(self.measure))
        is_plain: Bools = (self.measure == SELECTED) & ~weighted & (self.lengths > 0)
        return is_plain

    def without(self, rows: Bools) -> Self:
        kept = ~rows[self.row]
        terms = {name: getattr(self, name)[kept] for name in ("row", "item", "dimension", "weight")}
        return replace(self, **terms)


def find_limits(
    form: NormalForm, side: SideRows, windows: Windows, prices: Prices, totals: Totals
) -> LimitRows:
    origin = np.flatnonzero(side.matrix.lengths)
    count, is_owned, noise = len(origin), side.owner[origin] >= 0, form.noise[origin]
    lower, upper = side.lower[origin], side.upper[origin]
    rows = np.repeat(np.arange(count), side.matrix.lengths[origin])
    matrix = Matrix(rows, side.matrix.indices, side.matrix.data, (count, len(form.cost)))
    if not count:
        return LimitRows(rows, rows, rows, lower, origin, rows, lower, upper, is_owned)
    reading = read_rows(
        matrix, noise, windows, prices, totals.noise, np.isfinite(upper) * 1.0 - np.isfinite(lower)
    )
    own = reading.switches.row_sums(reading.switches.data) * is_owned
    lower, upper = difference(np.array([lower, upper]), own, noise)
    switches = reading.switches.take(~is_owned[reading.switches.rows])

    has_counts = switches.rows_with(~form.binary)
    fits = reading.fits & np.array([np.ones(count, bool), switches.lengths == 0, ~has_counts])
    measure = np.argmax(fits * (1 + ~np.isnan(reading.shared)), axis=0)
    of_cells = marked(reading.row, count)
    if (unreadable := of_cells & ~fits.any(axis=0)).any():
        _refuse(form, side.matrix, windows, origin[unreadable])
    if form.model.maximise:  # our prices are costs, and a limit's spend is then profit
        reading.weight[SPEND] *= -1
    limits = LimitRows(
        row=np.append(reading.row, switches.rows),
        item=np.append(windows.item[reading.window], switches.indices),
        dimension=np.append(
            windows.dimension[reading.window], np.full(len(switches.rows), len(totals.demand))
        ),
        weight=np.append(reading.weight[measure[reading.row], np.arange(len(reading.row))], switches.data),
        origin=origin,
        measure=np.where(of_cells, measure, np.where(has_counts, COUNT, SELECTED)),
        lower=lower,
        upper=upper,
        is_owned=is_owned,
    )
    noise = np.where(is_owned & (noise > FLOAT_NOISE), form.blur, noise)
    np.maximum.at(noise, reading.row, totals.noise[windows.dimension[reading.window]])
    return _in_short_units(limits, noise)


def _refuse(form: NormalForm, matrix: Matrix, windows: Windows, rows: Integers) -> None:
    """A row that mixes measures can be read once its lines are items."""
    columns = marked(matrix.indices[np.isin(matrix.rows, rows)], matrix.shape[1] + 1)
    free(windows.line[(columns[windows.column] | columns[windows.line]) & (windows.line >= 0)])
    raise Misfit(form.row(rows[0]), "it is no sum of quantities, spend or lines")


def _in_short_units(rows: LimitRows, noise: Floats) -> LimitRows:
    """Equal weights become 1. Rows that no unit makes short are widened."""
    count, present = len(noise), np.flatnonzero(rows.lengths)
    natural = np.nan_to_num(common(rows.row, rows.weight, count, noise), nan=1)
    numbers = np.concatenate([rows.weight, rows.lower[present], rows.upper[present]])
    unit = short_units(np.concatenate([rows.row, present, present]), numbers, 4 * noise, natural)
    long = np.isnan(unit)
    unit, blur = np.where(long, natural, unit), np.where(long, FLOAT_NOISE, 4 * noise)
    ends = snap(rows.lower / unit, blur), snap(rows.upper / unit, blur)
    lower, upper = widened(np.where(unit > 0, *ends), np.where(unit < 0, *ends), noise * long)
    return replace(rows, weight=snap(rows.weight / unit[rows.row], blur[rows.row]), lower=lower, upper=upper)
