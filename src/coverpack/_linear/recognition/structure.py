"""What a model is made of, before it is arranged as a problem, and the way back to its columns."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from coverpack._linear.recognition.decimals import snap
from coverpack._linear.recognition.dimensions import find_dimensions, gather, owners
from coverpack._linear.recognition.gates import Items, drop
from coverpack._linear.recognition.groups import marked, sums
from coverpack._linear.recognition.limits import SELECTED, LimitRows, find_limits
from coverpack._linear.recognition.normal_form import Contradiction, Misfit, NormalForm
from coverpack._linear.recognition.prices import Prices, find_packs, find_prices
from coverpack._linear.recognition.ranges import find_ranges
from coverpack._linear.recognition.rebates import Rebates, find_rebates, find_tiers
from coverpack._linear.recognition.side_rows import find_side_rows
from coverpack._linear.recognition.units import in_units
from coverpack._linear.recognition.windows import Windows, find_windows
from coverpack._model.answer import Answer
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection

CONSTANT = "objective constant"


class Recognised(NamedTuple):
    """A problem with the model's optimum, and the model's columns in a solution of it."""

    problem: Selection | Assignment
    values: Callable[[Answer], Floats]


@dataclass(frozen=True)
class Structure:
    """Items go by their column, and the objective's constant is one past the last. Values are costs."""

    form: NormalForm
    is_item: Bools
    is_switch: Bools
    fixed: Floats
    required: Bools
    excluded: Bools
    dimension_rows: Integers
    demand: Floats
    capacity: Floats
    windows: Windows
    prices: Prices
    packs: Floats
    limits: LimitRows
    rebates: Rebates | None

    @cached_property
    def items(self) -> Integers:
        return np.flatnonzero(self.is_item)

    @cached_property
    def number(self) -> Integers:
        """Each item's place among `items`."""
        return np.cumsum(self.is_item) - 1

    def counting_in_dimensions(self, rows: Bools) -> Self:
        """These plain counts become dimensions, in which their switches weigh 1."""
        limits, moved = self.limits.without(~rows), np.flatnonzero(rows)
        weights = Windows.weights(
            limits.item, len(self.demand) + np.searchsorted(moved, limits.row), limits.weight
        )
        return replace(
            self.with_weights(weights),
            dimension_rows=np.append(self.dimension_rows, limits.origin[moved]),
            demand=np.append(self.demand, np.maximum(limits.lower[moved], 0)),
            capacity=np.append(self.capacity, limits.upper[moved]),
            limits=self.limits.without(rows),
        )

    def with_weights(self, weights: Windows) -> Self:
        zeros = np.zeros(len(weights.item))
        prices = replace(
            self.prices, unit=np.append(self.prices.unit, zeros), once=np.append(self.prices.once, zeros)
        )
        return replace(
            self, windows=self.windows.join(weights), prices=prices, packs=np.append(self.packs, zeros)
        )

    def keywords(self, cells: Floats, fixed: Floats) -> dict[str, Any]:
        """What both kinds take, from `cells` of lower, upper and unit. Further dimensions have no limits."""
        (lower, upper, unit), m = cells, cells.shape[2]
        word, sign = ("profit", -1) if self.form.model.maximise else ("cost", 1)
        keywords = {
            "lower": lower,
            "upper": upper,
            f"unit_{word}": sign * unit + 0.0,
            f"fixed_{word}": sign * fixed + 0.0,
        }
        spare = m - len(self.demand)
        if np.isfinite(self.capacity).any():
            keywords["capacity"] = np.append(self.capacity, np.full(spare, np.inf))
        if self.demand.any() or "capacity" not in keywords:
            keywords["demand"] = np.append(self.demand, np.zeros(spare))
        return keywords

    def item_names(self, items: Integers) -> list[str]:
        names, namesake = self.form.model.column_names, self.form.namesake.tolist()
        return [str(names[namesake[k]]) if k < len(namesake) else CONSTANT for k in items.tolist()]

    def dimension_names(self, m: int) -> list[str]:
        """A quantity in no total names its dimension after the row that bounds it, or after itself."""
        form, names = self.form, self.form.model.row_names
        column = np.zeros(m, np.int64)
        column[self.windows.dimension] = self.windows.column
        column = column[: len(self.demand)]
        rows = np.where(self.dimension_rows < 0, form.bounded_by[column], self.dimension_rows).tolist()
        own = [
            str(names[row]) if 0 <= row < len(names) else name
            for row, name in zip(rows, self.item_names(column), strict=True)
        ]
        return distinct(own + ["no total"] * (m - len(own)))

    def values(self, counts: Bools | Integers, quantities: Floats) -> Floats:
        """The model's columns, given each item's count, and the quantity in each window's cell."""
        values, windows = np.zeros(len(self.is_item)), self.windows
        values[self.items] = counts
        taken = values[windows.item]
        values[~self.is_switch] = 0
        used = windows.fill(values, taken, quantities)
        if self.rebates is not None:
            item, amounts = windows.item[used], quantities[used]
            spend = sums(item, amounts * self.prices.unit[used], len(values))
            self.rebates.fill(values, sums(item, amounts, len(values)), spend)
        return self.form.restore(values[:-1])


def distinct(names: list[str]) -> list[str]:
    """The names, with its position after each repeat."""
    first: dict[str, int] = {}
    return [name if first.setdefault(name, k) == k else f"{name} #{k}" for k, name in enumerate(names)]


def find_structure(form: NormalForm, items: Items) -> Structure:
    drop(np.flatnonzero(items.is_line & (form.upper == 0)))
    owner = owners(form, items)
    items, tiers = find_tiers(form, items, owner)
    dimensions = find_dimensions(form, items, np.where(tiers.rows, -1, owner), tiers.rows)
    if (gathered := gather(form, items, dimensions)) is not items:
        items, owner = gathered, owners(form, gathered)
    ranges = find_ranges(form, items, dimensions, np.where(tiers.rows, -1, owner))
    side = find_side_rows(form, items, ranges, owner, ~ranges.used & ~tiers.rows)
    windows, totals = in_units(form, dimensions, find_windows(form, items, dimensions, ranges), side)
    prices, packs = find_prices(windows, totals), find_packs(form, windows, totals)
    limits = find_limits(form, side, windows, prices, totals)
    rebates = find_rebates(form, tiers, owner, windows, prices, totals)

    is_item = items.is_switch | marked(items.item[items.is_quantity], len(form.cost))
    for column in np.flatnonzero(is_item & ranges.required & ranges.excluded)[:1]:
        raise Contradiction(f"the limits on {form.column(column)}")
    in_steps = (
        rebates
        or packs.any()
        or (prices.once * windows.optional).any()
        or (limits.measure[limits.row] < SELECTED).any()
    )
    for column in windows.column[windows.flexible & ~totals.short[windows.dimension] & bool(in_steps)][:1]:
        raise Misfit(form.column(column), "its numbers are too long to move in whole steps")
    always = np.bincount(windows.item, prices.once * (windows.first & ~windows.optional), len(form.cost))
    own = form.cost * items.is_switch
    return Structure(
        form=form,
        is_item=np.append(is_item, form.constant != 0 or not is_item.any()),
        is_switch=np.append(items.is_switch, False),
        fixed=np.append(snap(own + always, 1e-14, np.abs(own) + np.abs(always)), form.constant),
        required=np.append(ranges.required, True),
        excluded=np.append(ranges.excluded, False),
        dimension_rows=dimensions.rows,
        demand=totals.demand,
        capacity=totals.capacity,
        windows=windows,
        prices=prices,
        packs=packs,
        limits=limits,
        rebates=rebates,
    )
