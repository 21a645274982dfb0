"""Turn side rows into limits, each on one measure."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from coverpack._linear.model import Matrix
from coverpack._linear.recognition.decimals import FLOAT_NOISE, difference, short_units, snap, widened
from coverpack._linear.recognition.gates import free
from coverpack._linear.recognition.groups import common, marked
from coverpack._linear.recognition.measures import read_rows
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
    """`row`, `item`, `dimension` and `weight` list the terms. The rest is by the model's row.

    A row that sums cells can have switches in it too. Their terms are in the dimension past the last, in
    which they are to weigh 1.
    """

    row: Integers
    item: Integers
    dimension: Integers
    weight: Floats
    measure: Integers
    lower: Floats
    upper: Floats
    is_owned: Bools
    """Whether the row lies within one item, and holds only while that is on."""

    @property
    def lengths(self) -> Integers:
        return np.bincount(self.row, minlength=len(self.measure))

    @property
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
    count, is_owned = len(side.lower), side.owner >= 0
    if not len(side.matrix.rows):
        none = side.matrix.rows
        return LimitRows(
            none, none, none, np.zeros(0), np.zeros(count, int), side.lower, side.upper, is_owned
        )
    pulls = np.isfinite(side.upper) * 1.0 - np.isfinite(side.lower)
    reading = read_rows(form, side.matrix, windows, prices, totals.noise, pulls)
    own = reading.switches.row_sums(reading.switches.data) * is_owned
    lower, upper = (difference(limit, own, form.noise) for limit in (side.lower, side.upper))
    switches = reading.switches.take(~is_owned[reading.switches.rows])

    has_counts = switches.row_sums(~form.binary[switches.indices]) > 0
    fits = reading.fits & np.array([np.ones(count, bool), switches.lengths == 0, ~has_counts])
    measure = np.argmax(fits * (1 + ~np.isnan(reading.shared)), axis=0)
    of_cells = marked(reading.row, count)
    _require(form, side.matrix, windows, of_cells & ~fits.any(axis=0))
    rows = LimitRows(
        row=np.append(reading.row, switches.rows),
        item=np.append(windows.item[reading.window], switches.indices),
        dimension=np.append(
            windows.dimension[reading.window], np.full(len(switches.rows), len(totals.demand))
        ),
        weight=np.append(reading.weight[measure[reading.row], np.arange(len(reading.row))], switches.data),
        measure=np.where(of_cells, measure, np.where(has_counts, COUNT, SELECTED)),
        lower=lower,
        upper=upper,
        is_owned=is_owned,
    )
    noise = np.where(is_owned & (form.noise > FLOAT_NOISE), form.blur, form.noise)
    np.maximum.at(noise, reading.row, totals.noise[windows.dimension[reading.window]])
    return _in_short_units(rows, noise)


def _require(form: NormalForm, matrix: Matrix, windows: Windows, unreadable: Bools) -> None:
    """A row that mixes measures can be read once its lines are items."""
    columns = marked(matrix.indices[unreadable[matrix.rows]], matrix.shape[1] + 1)
    free(windows.line[(columns[windows.column] | columns[windows.line]) & (windows.line >= 0)])
    for row in np.flatnonzero(unreadable)[:1]:
        raise Misfit(form.row(row), "it is no sum of quantities, spend or lines")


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
