"""From bids to a problem."""

import math
from typing import Any

import numpy as np

from coverpack._files import limits
from coverpack._files.errors import FileError, Setting, option, quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Floats, counts
from coverpack._model.assignment import Assignment
from coverpack._model.price_breaks import PriceBreaks
from coverpack._model.selection import Selection
from coverpack._model.sparse import Sparse
from coverpack._sheets.amounts import Amounts
from coverpack._sheets.bids import Bids
from coverpack._sheets.columns import questions
from coverpack._sheets.columns.roles import Reading
from coverpack._sheets.listings import Listing
from coverpack._sheets.rules import terms
from coverpack._sheets.rules.tender import Tender
from coverpack._sheets.sheet import RESOURCE
from coverpack._sheets.signs import Signs
from coverpack._sheets.windows import Windows, as_price_breaks, clash, windows_of

_DENSE_CELLS = 100_000


class Assembler:
    def __init__(
        self, bids: Bids, reading: Reading, listings: dict[str, Listing], tender: Tender, log: Log
    ) -> None:
        options, self.tender = tender.others.options, tender
        self.bids, self.sheet, self.reading, self.options, self.log = bids, bids.sheet, reading, options, log
        self.resources = [role for role in bids.values if role.startswith(RESOURCE)]
        self.dimensions = self._dimensions(listings)
        self.shape = len(bids.suppliers), len(self.dimensions or [0])
        cells = self.shape[0] * self.shape[1]
        self.is_sparse = (
            not reading.assignment
            and cells > max(_DENSE_CELLS, 4 * bids.is_bid.sum())
            and bool(bids.products)
        )
        if not self.is_sparse:
            limits.check_shape(*self.shape, self.sheet.table.file)
        self.signs = Signs(bids.product_labels, options.headers)
        self.signs.check(self.sheet, bids.values, bids.product)
        self.listings = listings
        self.amounts = Amounts(bids, listings, options.given(), self.signs, log)

    def _dimensions(self, listings: dict[str, Listing]) -> list[str] | None:
        """With no product column, the totals name the one product, or the bins of an assignment."""
        if self.bids.products:
            return self.bids.products.labels
        if self.resources:
            return [role.removeprefix(RESOURCE) for role in self.resources]
        labels = next((listings[role].labels for role in ("capacity", "demand") if role in listings), None)
        return labels if labels and (len(labels) == 1 or self.reading.assignment) else None

    def problem(self) -> Selection | Assignment:
        totals = self._totals()
        word = "profit" if self.reading.maximise else "cost"
        unit_role = "unit_profit" if "unit_profit" in self.sheet else "unit_price"
        windows = windows_of(self.bids, self.bids.column(unit_role, 0), self.log)
        self._check_bounded(windows, totals.get("capacity"))
        if self.reading.assignment:
            cells = self._assignment(windows, totals)
        else:
            cells = self._selection(windows, totals)
        cells[f"unit_{word}"], cells[f"fixed_{word}"] = cells.pop("unit"), cells.pop("fixed")
        self.log.currency = self.signs.currency
        kind = Assignment if self.reading.assignment else Selection
        try:
            return kind(items=self.bids.suppliers.labels, dimensions=self.dimensions, **totals, **cells)
        except ValueError as error:
            raise FileError(str(error), self.sheet.table.file) from None

    def _totals(self) -> dict[str, Any]:
        demand, capacity = (
            self.amounts.totals(role, self.dimensions, self.reading.assignment)
            for role in ("demand", "capacity")
        )
        stated = self.options.sense or self.reading.assignment or self.reading.maximise
        pays = any((self.bids.column(role, 0) < 0).any() for role in ("unit_price", "fixed_cost"))
        if demand is None and (capacity is None or not (stated or pays)):
            raise self._no_total("capacity" if self.reading.maximise or self.reading.assignment else "demand")
        needed, role = (capacity, "capacity") if demand is None else (demand, "demand")
        assert needed is not None
        if self.dimensions and (lacking := [self.dimensions[j] for j in np.flatnonzero(np.isnan(needed))]):
            keep = self.amounts.how_to_keep(self.dimensions, lacking)
            first = self.bids.product == self.dimensions.index(lacking[0])
            raise self.sheet.error(
                f"there is no {role} for {some(map(quote, lacking))}; give one, even 0, as in "
                f"{option(role, 'AMOUNT', lacking[0])}{keep}",
                first if first.any() else None,
                role,
            )
        totals = {
            "demand": demand,
            "capacity": None if capacity is None else np.nan_to_num(capacity, nan=math.inf, posinf=math.inf),
        }
        return {role: total for role, total in totals.items() if total is not None}

    def _no_total(self, role: str) -> FileError:
        amount = Setting(
            role, "AMOUNT", self.dimensions[0] if self.dimensions and self.shape[1] > 1 else None
        )
        return questions.no_total(self.sheet, role, amount)

    def _check_bounded(self, windows: Windows, capacity: Floats | None) -> None:
        endless = np.isinf(windows.upper) & (windows.unit > 0 if self.reading.maximise else windows.unit < 0)
        endless &= ~np.roll(windows.continues(), -1) & (not self.resources)
        if capacity is not None:
            endless &= np.isinf(capacity)[windows.dimension]
        if endless.any():
            cause = "each unit pays and there is no maximum, so there is no best quantity; give a maximum"
            raise self.sheet.error(cause, windows.row[endless][0], self.sheet.main)

    def _net_fixed(self, cost: Floats, profit: Floats) -> Floats:
        """Beside profits, a fixed cost is a loss. As the only value of a sheet, it follows the sense."""
        cost, profit = np.nan_to_num(cost), np.nan_to_num(profit)
        main = self.sheet.main
        if main == "fixed_cost" and not profit.any():
            return cost
        if self.reading.maximise and cost.any():
            self.log.notes.append("Fixed costs are taken off the profit.")
        if main == "fixed_profit" and not self.reading.maximise:
            return cost + profit
        return profit - cost if self.reading.maximise else cost - profit

    def _by_cell(self, windows: Windows, values: Floats) -> Any:
        """A cell with no bid gets 0. With no product column, a bid holds for every dimension."""
        if self.is_sparse:
            return Sparse.of(self.shape, windows.item * self.shape[1] + windows.dimension, values)
        dense = np.zeros(self.shape)
        if self.bids.products:
            dense[windows.item, windows.dimension] = values
        else:
            dense[windows.item] = values[:, None]
        return dense

    def _cells(self, windows: Windows) -> dict[str, Any]:
        cells = {name: self._by_cell(windows, getattr(windows, name)) for name in ("lower", "upper", "unit")}
        for j, role in enumerate(self.resources):
            weights = self.bids.values[role].values[windows.row]
            if np.isnan(weights).any():
                raise self.sheet.error("the amount is missing", windows.row[np.isnan(weights)][0], role)
            cells["lower"][windows.item, j] = cells["upper"][windows.item, j] = weights
        return cells

    def _selection(self, windows: Windows, totals: dict[str, Floats]) -> dict[str, Any]:
        if (self.resources or "weight" in self.sheet) and (repeated := windows.continues()).any():
            apart = option("columns", "", "supplier")
            raise clash(
                self.bids, windows, repeated.argmax(), f"has one weight; {apart} keeps each row apart"
            )
        discounts = self.options.discounts or "all_units"
        windows = as_price_breaks(
            windows, self.bids, list(totals.values()), discounts == "incremental", self.log
        )
        further = windows.continues()
        firsts = windows.take(~further)
        cells = self._cells(firsts) | dict(
            fixed=self._net_fixed(self._fixed_costs(), self.amounts.by_supplier("fixed_profit")),
            price_breaks=PriceBreaks(*windows.take(further)[1:]) if further.any() else None,
            discounts=discounts,
        )
        for role in filter(self.sheet.__contains__, ("pack_size", "line_cost")):
            cells[role] = self._by_cell(firsts, terms.of_each_bid(self.bids, role)[firsts.row])
        demand = totals.get("demand")
        return cells | self.tender.keywords(self.bids, self.dimensions, demand, self.amounts, self.log)

    def _fixed_costs(self) -> Floats:
        fixed, fees = (
            np.nan_to_num(self.amounts.by_supplier(role)) for role in ("fixed_cost", "delivery_fee")
        )
        return np.array(list(map(terms.exact_sum, fixed, fees))) if fees.any() else fixed

    def _assignment(self, windows: Windows, totals: dict[str, Floats]) -> dict[str, Any]:
        if (repeated := windows.continues()).any():
            raise clash(self.bids, windows, repeated.argmax(), "an assignment has one row a pair")
        if self.tender.rules or self.tender.rebates is not None:
            raise self.sheet.error("rules and rebates are for a selection, but this is an assignment")
        if "fixed_cost" in self.listings or self.options.discounts:
            raise self.sheet.error(
                "an assignment has no price breaks, and takes its fixed costs from its own rows"
            )
        sized = self.resources or self.sheet.positions.keys() & {"weight", "min_qty", "max_qty"}
        if not sized and self.sheet.main.startswith("fixed"):
            windows = windows._replace(lower=np.ones(len(windows.row)), upper=np.ones(len(windows.row)))
            self.log.notes.append("There is no weight column, so each item weighs 1.")
        fixed = self._net_fixed(self.bids.column("fixed_cost", 0), self.bids.column("fixed_profit", 0))
        cells = self._cells(windows) | dict(fixed=self._by_cell(windows, fixed[windows.row]))
        # With costs and nothing to cover, the cheapest plan would otherwise assign nothing.
        least = self._per_item("min_per_item", int(not self.reading.maximise and "demand" not in totals))
        most = self._per_item("max_per_item", np.maximum(least, 1))
        if (least == least[0]).all() and (most == most[0]).all():
            self.log.notes.append(
                f"Read as an assignment, with min_per_item {least[0]:g} and max_per_item {most[0]:g}."
            )
        absent = np.argwhere(self._by_cell(windows, np.ones(len(windows.row))) == 0)
        return cells | dict(min_per_item=least, max_per_item=most, excluded=absent)

    def _per_item(self, role: str, default: Any) -> Floats:
        if (given := getattr(self.options, role)) is not None:
            return np.full(self.shape[0], float(counts(role, given, ())))
        limits = self.amounts.by_supplier(role)
        return np.where(np.isnan(limits), default, limits)
