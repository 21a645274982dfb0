"""Each product's demand and capacity, and each supplier's fixed cost, from wherever they are stated."""

import math

import numpy as np

from coverpack._files import names
from coverpack._files.errors import Setting, asking, option, quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Bools, Floats, nearest, show
from coverpack._sheets.bids import Bids, once_each
from coverpack._sheets.listings import Listing
from coverpack._sheets.sheet import rows_with
from coverpack._sheets.signs import Signs
from coverpack._tables.table import text_of


def _no_bids(name: str, demand: float, dimensions: list[str] | None) -> str:
    return f"{quote(name)} has a demand of {show(demand)} but no bids{nearest(name, dimensions or ())}"


class Amounts:
    """An option overrides the sheet's own column. A sheet that was merely found must agree with it."""

    def __init__(
        self, bids: Bids, listings: dict[str, Listing], overriding: list[str], signs: Signs, log: Log
    ) -> None:
        self._bids, self._listings, self._overriding, self.signs, self._log = (
            bids,
            listings,
            overriding,
            signs,
            log,
        )
        self._sheet, self._file = bids.sheet, bids.sheet.table.file
        self._by_supplier: dict[str, Floats] = {}

    def totals(self, role: str, dimensions: list[str] | None, assignment: bool) -> Floats | None:
        """The demand or the capacity of each dimension, with NaN where none is stated."""
        bids, listing = self._bids, self._listings.get(role)
        amounts = np.full(len(dimensions or [0]), math.nan)
        if role in bids.values:
            values = bids.values[role].values
            if role == "demand":
                self._check_unmet((bids.product < 0) & (values > 0), values, dimensions)
            if not (listing and listing.labels is None and role in self._overriding):
                amounts[:] = once_each(self._sheet, role, values, bids.product, bids.product_labels)
        elif listing is None:
            return None
        if listing is not None:
            self._check_count(listing, dimensions or [], assignment and role == "capacity")
            amounts = self._merge(role, amounts, self._by_dimension(listing, dimensions), dimensions)
        return None if np.isnan(amounts).all() else amounts

    def _check_unmet(self, rows: Bools, demands: Floats, dimensions: list[str] | None) -> None:
        """`rows` have a demand for a product that nobody bid on, which an option may waive."""
        if not rows.any():
            return
        product, listing = self._sheet["product"], self._listings.get("demand")
        rows = rows & ~rows_with(product, (listing and listing.labels) or ())
        if unbid := list(dict.fromkeys(text_of(product[row]) for row in np.flatnonzero(rows).tolist())):
            error = self._sheet.error(_no_bids(unbid[0], demands[rows][0], dimensions), rows, "product")
            waivers = [Setting("demand", 0, name) for name in unbid]
            raise asking(error, {"what has no bids is bought elsewhere": waivers} if len(unbid) <= 50 else {})

    def how_to_keep(self, dimensions: list[str], others: list[str]) -> str:
        """The end of a message that offers to leave the other products out."""
        kept = next((name for name in dimensions if name not in others), None)
        if kept is None or "product" not in self._sheet:
            return ""
        return f", or keep one product with {option('where', kept, self._sheet['product'].header)}"

    def _check_count(self, listing: Listing, dimensions: list[str], broadcasts: bool) -> None:
        """One amount for several products could be for each or for all together. Only bins share a size."""
        role, labels = listing.role, listing.labels
        if labels is None and len(dimensions) > 1 and not broadcasts:
            error = self._sheet.error(
                f"there is one {role} for {len(dimensions)} products ({some(dimensions, 4)}); give each "
                f"its own with {option(role, 'AMOUNT', 'PRODUCT')} or all the same with "
                f"{option('columns', 'AMOUNT', role)}{self.how_to_keep(dimensions, [])}"
            )
            column = None if "supplier" in self._sheet else self._sheet.get("product")
            sources = (
                {"these are the sources of one product": Setting("columns", column.header, "supplier")}
                if column
                else {}
            )
            raise asking(error, sources)
        if labels is not None and len(labels) > 1 and not dimensions:
            raise self._sheet.error(
                f"the {role} is given for {some(map(quote, labels), 4)}, but no column is known as "
                f"the product; name it with {option('columns', 'HEADER', 'product')}"
            )

    def _by_dimension(self, listing: Listing, dimensions: list[str] | None) -> Floats:
        labels = listing.labels
        amounts = np.full(len(dimensions or [0]), math.nan)
        if labels is None or dimensions is None:
            amounts[:] = listing.amounts[0]
            positions = np.zeros(1, np.int64)
        else:
            index = {names.key(name): j for j, name in enumerate(dimensions)}
            positions = np.array([index.get(names.key(label), -1) for label in labels])
            amounts[positions[positions >= 0]] = listing.amounts[positions >= 0]
            for k in np.flatnonzero(positions < 0).tolist():
                self._check_unmatched(listing, k, dimensions)
        if listing.sheet and listing.values:
            rows = listing.groups.of_row if listing.groups else np.zeros(len(listing.sheet.table), np.int64)
            self.signs.check(listing.sheet, listing.values, positions[rows])
        return amounts

    def _check_unmatched(self, listing: Listing, position: int, dimensions: list[str]) -> None:
        assert listing.labels is not None
        name, amount = listing.labels[position], listing.amounts[position]
        if listing.is_on_sheet(position) and (
            names.key(name) in self._bids.left_out.get("product", ()) or not amount > 0
        ):
            return
        if amount == 0 and "product" in self._sheet and rows_with(self._sheet["product"], name).any():
            return
        if listing.role == "demand":
            raise listing.error(_no_bids(name, amount, dimensions + self._bids.unasked), position, self._file)
        cause = f"{quote(name)} has a capacity, but no row uses it{nearest(name, dimensions)}"
        raise listing.error(cause, position, self._file)

    def _merge(self, role: str, own: Floats, listed: Floats, labels: list[str] | None) -> Floats:
        differ = ~np.isnan(own) & ~np.isnan(listed) & (own != listed)
        what = role.replace("_", " ")
        if differ.any() and role in self._overriding:
            self._log.notes.append(f"The {what} that was given replaces the sheet's own.")
        elif differ.any():
            k, other = int(differ.argmax()), self._listings[role].sheet
            raise self._sheet.error(
                f"the {what}{f' of {labels[k]}' if labels else ''} is {show(own[k])} here, "
                f"but {show(listed[k])} in {other and other.table.file}",
                None,
                role,
            )
        return np.where(np.isnan(listed), own, listed)

    def by_supplier(self, role: str) -> Floats:
        """NaN for a supplier that has none."""
        if role not in self._by_supplier:
            self._by_supplier[role] = self._read_by_supplier(role)
        return self._by_supplier[role]

    def _read_by_supplier(self, role: str) -> Floats:
        bids, listing = self._bids, self._listings.get(role)
        labels = bids.suppliers.labels
        amounts = np.full(len(labels), math.nan)
        if role in bids.values:
            values = bids.values[role].values
            amounts = once_each(self._sheet, role, values, bids.suppliers.of_row, labels)
            if (
                role.startswith("fixed")
                and (stray := (bids.suppliers.of_row < 0) & (np.abs(values) > 0)).any()
            ):
                self._log.warnings.append(
                    f"{self._file}: a fixed amount has no bids, in {self._sheet.table.places(stray)}"
                )
        return (
            amounts if listing is None else self._merge(role, amounts, self._listed(listing, amounts), labels)
        )

    def _listed(self, listing: Listing, own: Floats) -> Floats:
        suppliers = self._bids.suppliers
        amounts = np.full(len(suppliers), math.nan)
        if listing.sheet and listing.values:
            self.signs.check(listing.sheet, listing.values, None)
        if listing.labels is None:
            return np.full(len(suppliers), listing.amounts[0])
        if "supplier" not in self._sheet:
            raise self._sheet.error(
                "fixed costs are given by supplier, but no column is known as the supplier; "
                f"name it with {option('columns', 'HEADER', 'supplier')}"
            )
        positions = np.array([suppliers.find(label) for label in listing.labels])
        amounts[positions[positions >= 0]] = listing.amounts[positions >= 0]
        lacking = np.isnan(own)
        lacking[positions[positions >= 0]] = False
        unlisted = [suppliers.labels[i] for i in np.flatnonzero(lacking)]
        for k in np.flatnonzero(positions < 0).tolist():
            name = listing.labels[k]
            if not listing.is_on_sheet(k) or (
                unlisted and names.key(name) not in self._bids.left_out["supplier"]
            ):
                hint = nearest(name, unlisted or suppliers.labels)
                what = listing.role.replace("_", " ")
                raise listing.error(f"{quote(name)} has a {what} but no bids{hint}", k, self._file)
        if listing.sheet and unlisted and listing.role == "fixed_cost":
            self._log.warnings.append(
                f"{listing.sheet.table.file}: no fixed cost, so 0, for {some(map(quote, unlisted))}"
            )
        return amounts
