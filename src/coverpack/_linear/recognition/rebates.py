"""Recognise rebates.

A tier is a binary that supplies nothing, and pays once its item's spend or quantity allows it to be on.
For a rate, the tier gates a `share`: a continuous column that pays, and that the item's spend bounds.
"""

from dataclasses import dataclass, replace

import numpy as np

from coverpack._linear.model import Matrix
from coverpack._linear.recognition.decimals import snap
from coverpack._linear.recognition.gates import Items, free
from coverpack._linear.recognition.groups import common, least, marked, most, sums
from coverpack._linear.recognition.measures import QUANTITY, SPEND, counts_in, read_rows
from coverpack._linear.recognition.normal_form import NormalForm
from coverpack._linear.recognition.prices import Prices
from coverpack._linear.recognition.units import Totals
from coverpack._linear.recognition.windows import Windows
from coverpack._model.arguments import Bools, Floats, Integers

_NOISE = 1e-13


@dataclass(frozen=True)
class TierColumns:
    """`share` is -1 for a tier that has none. `rows` marks those that any of them is in."""

    tier: Integers
    share: Integers
    item: Integers
    rows: Bools


@dataclass(frozen=True)
class Rebates:
    """By tier. Its share is `base + slope * spend`."""

    columns: TierColumns
    from_quantity: Floats
    from_spend: Floats
    rate: Floats
    amount: Floats
    base: Floats
    slope: Floats

    def fill(self, values: Floats, quantity: Floats, spend: Floats) -> None:
        """Turn on each item's best tier, given the quantity and the spend by item."""
        tier, share, item = self.columns.tier, self.columns.share, self.columns.item
        reached = (values[item] > 0) & (spend[item] * (1 + _NOISE) >= self.from_spend)
        reached &= quantity[item] * (1 + _NOISE) >= self.from_quantity
        order = np.flatnonzero(reached)[np.argsort(-(self.amount + self.rate * spend[item])[reached])]
        taken = order[np.unique(item[order], return_index=True)[1]]
        values[tier[taken]] = 1
        taken = taken[share[taken] >= 0]
        values[share[taken]] = snap(self.base[taken] + self.slope[taken] * spend[item[taken]], _NOISE / 2)


def find_tiers(form: NormalForm, items: Items, owner: Integers) -> tuple[Items, TierColumns]:
    """The tiers, and the items without them."""
    matrix, count, share = form.matrix, len(items.gate), items.quantity
    pays = (
        items.is_line
        & ((form.cost < 0) | ((share >= 0) & (form.cost[share] < 0)))
        & (not form.model.maximise)
    )
    if pays.any():
        pays &= ~marked(items.line[matrix.indices[owner[matrix.rows] < 0]], count + 1)[:-1]
        supplies = ~items.is_switch & ~(pays[items.line] & (items.line >= 0))
        is_threshold = matrix.is_mixed & matrix.rows_with(supplies)
        pays &= marked(items.item[matrix.indices[is_threshold[matrix.rows]]], count)[items.item]
    own = pays[items.line] & (items.line >= 0)
    rows = marked(matrix.rows[own[matrix.indices]], len(owner))
    columns = TierColumns(np.flatnonzero(pays), share[pays], items.item[pays], rows)
    if not own.any():
        return items, columns
    return replace(items, is_line=items.is_line & ~own, is_quantity=items.is_quantity & ~own), columns


def find_rebates(
    form: NormalForm, columns: TierColumns, owner: Integers, windows: Windows, prices: Prices, totals: Totals
) -> Rebates | None:
    if not len(columns.tier):
        return None
    rows = _Rows(form, columns, owner, windows, prices, totals)
    tier, share, item, count = columns.tier, columns.share, columns.item, len(form.cost)
    has_share, base, slope = share >= 0, *rows.shares()
    share_least, share_most = rows.share_limits()
    gain = -form.cost[share] * has_share
    rate, amount = snap(gain * slope, _NOISE), snap(gain * base - form.cost[tier], _NOISE)
    largest = most(windows.cell, prices.unit * windows.upper * (prices.unit != 0), len(windows.cell))
    most_spend = np.bincount(windows.item[windows.first], largest[: windows.first.sum()], count)[item]
    wrong = ~((rate >= 0) & (rate < 1) & (amount >= 0)) | (form.lower[tier] > 0) | (form.upper[tier] < 1)
    wrong |= has_share & ~(share_most * (1 + _NOISE) >= base + slope * most_spend)
    wrong |= has_share & (form.integer[share] | (form.lower[share] > 0))

    # A continuous quantity could stop between two steps to reach a threshold.
    odd = (prices.unit < 0) | (windows.flexible & ~form.integer[windows.column])
    broken = np.concatenate([item[wrong], windows.item[odd], rows.unread_items()])
    free(tier[marked(broken, count)[item]])
    weights = np.bincount(windows.item, windows.lower * ((windows.column < 0) & (windows.line < 0)), count)
    from_quantity = rows.thresholds(QUANTITY)
    from_quantity = snap(from_quantity + weights[item] * (from_quantity > 0), _NOISE)
    from_spend = np.fmax(rows.thresholds(SPEND), snap((share_least - base) / slope, _NOISE))
    return Rebates(columns, from_quantity, from_spend, rate, amount, base, slope)


class _Rows:
    """The rows of the tiers. Those that have cells are turned to read: measure + terms >= `least`."""

    def __init__(
        self,
        form: NormalForm,
        columns: TierColumns,
        owner: Integers,
        windows: Windows,
        prices: Prices,
        totals: Totals,
    ) -> None:
        self._form, self._columns, self._owner, count = form, columns, owner, len(owner)
        self._matrix = matrix = form.matrix.take(columns.rows[form.matrix.rows])
        reading = read_rows(matrix, form.noise, windows, prices, totals.noise, np.zeros(count))
        counted = counts_in(windows, prices) & ((windows.column >= 0) | (windows.line >= 0))
        self._cells = np.bincount(reading.row, minlength=count)
        self._is_on = np.array(
            [self._cells == _cells_by_item(windows, counted[k], form)[owner] for k in (QUANTITY, SPEND)]
        )
        self._is_on &= ~np.isnan(reading.shared[: SPEND + 1])
        self._is_on[QUANTITY] &= ~self._is_on[SPEND]
        weight = np.where(self._is_on[SPEND], reading.shared[SPEND], reading.shared[QUANTITY])

        rest = reading.switches
        self._own = rest.row_sums(rest.data * (rest.indices == owner[rest.rows]))
        self._least, self._most = form.limits_over(np.arange(count), weight, self._own)
        self._number = np.full(len(form.cost) + 1, -1)
        self._number[columns.tier] = self._number[columns.share] = np.arange(len(columns.tier))
        terms = Matrix(
            rest.rows, rest.indices, rest.data / np.where(self._cells, weight, 1)[rest.rows], rest.shape
        )
        self._tiers, self._shares = (
            terms.take(marked(part, len(self._number))[terms.indices])
            for part in (columns.tier, columns.share)
        )
        self._is_link = (matrix.lengths == 2) & (self._tiers.lengths == 1) & (self._shares.lengths == 1)

    def thresholds(self, measure: int) -> Floats:
        terms = self._tiers.take(self._is_on[measure][self._tiers.rows])
        found = most(
            self._number[terms.indices], self._least[terms.rows] - terms.data, len(self._columns.tier)
        )
        return snap(np.maximum(found, 0), _NOISE)

    def shares(self) -> tuple[Floats, Floats]:
        """Each share's base and slope: 0 where there is none, and NaN if not just one row bounds it."""
        terms, count = self._shares.take(self._cells[self._shares.rows] > 0), len(self._columns.tier)
        number = self._number[terms.indices]
        slope = np.where(
            np.bincount(number, minlength=count) == 1, np.bincount(number, -1 / terms.data, count), np.nan
        )
        slope[self._columns.share < 0] = 0
        return -sums(number, self._least[terms.rows], count) * slope, slope

    def share_limits(self) -> tuple[Floats, Floats]:
        """The least and the most that each share may be while its tier is on."""
        terms, share = self._shares.take(self._is_link[self._shares.rows]), self._columns.share
        number = self._number[terms.indices]
        gate = self._matrix.at(terms.rows, self._columns.tier[number])
        lower, upper = self._form.limits_over(terms.rows, terms.data, gate)
        upper[gate == 0] = -np.inf
        return most(number, lower, len(share)), np.minimum(
            least(number, upper, len(share)), self._form.upper[share]
        )

    def unread_items(self) -> Integers:
        """Items with a row that is no threshold, share, link or choice of tier, or with tiers that add up."""
        form, tiers, shares, count = self._form, self._tiers, self._shares, len(self._owner)
        is_floor = (self._least <= 0) & (self._most == np.inf)
        is_read = is_floor & self._is_on.any(axis=0) & (shares.lengths == 0)
        is_read |= (
            is_floor & self._is_on[SPEND] & (tiers.lengths == 0) & (shares.row_sums(shares.data > 0) == 0)
        )
        fewest, at_most = form.limits_over(
            np.arange(count), common(tiers.rows, tiers.data, count, form.noise), self._own
        )
        is_choice = (self._cells == 0) & (shares.lengths == 0) & (fewest <= 0) & (at_most >= 1)
        is_read = (is_read | is_choice | self._is_link) & (form.row_lower <= 0) & (form.row_upper >= 0)
        own = np.bincount(self._columns.item, minlength=len(form.cost))
        is_exclusive = marked(
            self._owner[is_choice & (at_most < 2) & (tiers.lengths == own[self._owner])], len(own)
        )
        return np.append(
            self._owner[self._columns.rows & ~is_read], np.flatnonzero((own > 1) & ~is_exclusive)
        )


def _cells_by_item(windows: Windows, counted: Bools, form: NormalForm) -> Integers:
    is_counted = marked(windows.cell[counted], len(counted))[windows.cell] & windows.first
    return np.bincount(windows.item[is_counted], minlength=len(form.cost))
