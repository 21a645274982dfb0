"""Decide what each column of a sheet is, and with that which kind of problem the sheet states."""

from collections.abc import Mapping
from dataclasses import dataclass

from coverpack._files import names
from coverpack._files.errors import option, quote, some
from coverpack._files.options import ROLES, Log, Options
from coverpack._sheets import vocabulary
from coverpack._sheets.candidates import Candidates
from coverpack._sheets.contents import determines, is_numeric, repeats
from coverpack._sheets.sheet import MONEY_ROLES, RESOURCE, Sheet, rows_with
from coverpack._sheets.vocabulary import CLEAR, USUAL
from coverpack._tables.table import Column, Table

Listed = Mapping[str, list[str] | None]
"""The roles, such as demand, that an option or another sheet fills, with the names that it gives."""


@dataclass(frozen=True)
class Reading:
    sheet: Sheet
    assignment: bool
    maximise: bool


def match_roles(table: Table, options: Options, listed: Listed, log: Log) -> Reading:
    return _Matcher(table, options, listed, log).reading()


class _Matcher:
    """Hands out roles in steps, as the meaning of "cost", "item" or "capacity" depends on the rest."""

    def __init__(self, table: Table, options: Options, listed: Listed, log: Log) -> None:
        self.table, self.options, self.listed, self.log = table, options, listed, log
        self.columns = Candidates(table, options, listed)

    def reading(self) -> Reading:
        columns = self.columns
        columns.take("demand")
        assignment = self._names()
        whole = self._weights() or (assignment and not columns.has("min_qty", "max_qty", "?quantity"))
        maximise = (self.options.sense or self._sense()) == "max"
        self._values(whole, maximise)
        self._limits(maximise or assignment)
        for role in ("currency", "unit", *("min_per_item", "max_per_item") * assignment):
            columns.take(role)
        if not (assignment and "supplier" in columns):
            self._plain_list(whole or maximise)
        self._check(whole)
        found = columns.found
        positions = {role: found[role] for role in ROLES if role in found} | found
        main = next(role for role in MONEY_ROLES if role in found)
        return Reading(Sheet(self.table, positions, main), assignment, maximise)

    @property
    def _has_demand(self) -> bool:
        return "demand" in self.listed or "demand" in self.columns

    def _names_totals(self, column: Column) -> bool:
        """Whether a column has any of the names by which demands or capacities are given."""
        named = [name for role in ("demand", "capacity") for name in self.listed.get(role) or ()]
        return bool(named) and bool(rows_with(column, named).any())

    def _warn(self, text: str) -> None:
        self.log.warnings.append(f"{self.table.file}: {text}")

    def _names(self) -> bool:
        """Returns whether the sheet is an assignment."""
        columns = self.columns
        columns.take("supplier", at_most=USUAL)
        columns.take("product", at_most=CLEAR)
        agents, machines = columns.take("product", "?agent"), columns.take("product", "?machine")
        packs = columns.has("weight", "?profit", "?value", "unit_profit") and not columns.has("unit_price")
        if "supplier" in columns or not packs:
            columns.take("product", "?item")
        columns.take("product", at_most=USUAL)
        if columns.take("supplier", "?item", "supplier") and "product" in columns:
            supplier, product = columns["supplier"], columns["product"]
            if repeats(product) and determines(product, supplier):
                del columns.found["supplier"]  # it only describes the product
        if "supplier" in columns and repeats(columns["supplier"]):
            columns.take("product")
        if "product" not in columns and "product" not in columns.chosen:
            naming = [position for position, column in columns.unused().items() if self._names_totals(column)]
            columns.found |= {"product": naming[0]} if len(naming) == 1 else {}
        return self._is_assignment(agents, machines)

    def _is_assignment(self, agents: bool, machines: bool) -> bool:
        columns, options = self.columns, self.options
        limited = options.min_per_item is not None or options.max_per_item is not None
        if options.problem == "selection" and limited:
            raise self.table.error("limits per item are for an assignment, not a selection")
        if options.problem:
            return options.problem == "assignment"
        if machines:
            self._warn(
                "read as an assignment of each item to one machine; "
                f"if each item uses all its machines, give {option('problem', 'selection')}"
            )
        return agents or machines or limited or columns.has("min_per_item", "max_per_item")

    def _weights(self) -> bool:
        """Returns whether items are taken whole. Beside prices and quantities, a weight is only a detail."""
        columns = self.columns
        columns.take("min_qty")
        columns.take("max_qty", at_most=CLEAR)
        if "weight" in columns:
            return True
        if "min_qty" in columns or "max_qty" in columns or (columns.has("unit_price") and self._has_demand):
            return False
        if self._resources():
            return True
        if not self._has_demand:
            columns.take("weight", "weight", *["?volume"] * (not columns.has("unit_price", "unit_profit")))
        elif columns.take("weight", at_most=CLEAR) and columns.has("?cost") and "product" in columns:
            self._warn(
                "each row is read as a whole lot of that weight at that cost; if the cost is for one unit, "
                f"give {option('columns', '', 'weight')}"
            )
        return "weight" in columns

    def _resources(self) -> bool:
        """A list with a column a resource, such as weight and volume, names those columns in its totals."""
        headers = [column.header for column in self.table.columns]
        found = {
            RESOURCE + headers[position]: position
            for totals in (self.options.capacity, self.options.demand)
            if isinstance(totals, Mapping)
            for name in totals
            if (position := names.find(str(name), headers)) is not None
            and is_numeric(self.table.columns[position])
        }
        self.columns.found |= found
        return bool(found)

    def _sense(self) -> str:
        columns = self.columns
        if "unit_profit" in columns or "fixed_profit" in columns:
            return "max"
        if "unit_price" in columns:
            return "min"
        costs, profits = (
            columns.has("unit_price", "?cost"),
            columns.has("unit_profit", "fixed_profit", "?profit"),
        )
        values = columns.has("?value")
        if self._has_demand and ((costs and profits) or (values and not costs and not profits)):
            raise self.table.error(
                f"the sheet could be about costs or profits; choose with {option('sense', 'min')} "
                f"or {option('sense', 'max')}"
            )
        return (
            "max" if profits or (values and not self._has_demand and not columns.has("unit_price")) else "min"
        )

    def _values(self, whole: bool, maximise: bool) -> None:
        """A bare "cost" or "profit" is for a unit, unless items are taken whole."""
        columns = self.columns
        columns.take("fixed_cost")
        profits = ("unit_profit", "fixed_profit", ("?profit", "?value"))
        costs = ("unit_price", "fixed_cost", ("unit_price", "?cost"))
        # The sense that is asked for holds even if the headers speak only of the other.
        for unit, fixed, bare in (profits, costs) if maximise else (costs, profits):
            columns.take(fixed)
            priced = "unit_price" in columns or "unit_profit" in columns
            if not priced and not columns.take(unit, at_most=CLEAR):
                columns.take(fixed if whole else unit, *bare)
            if unit in columns or fixed in columns:
                return

    def _limits(self, packs: bool) -> None:
        """A bare "capacity" is a bidder's own in a bid sheet, and everyone's in a packing sheet."""
        columns = self.columns
        columns.take("capacity", at_most=USUAL if packs else CLEAR)
        if not (packs or self._has_demand or "capacity" in self.listed):
            self._quantity_as_demand()
        if not columns.is_weighed:
            if not packs or self._has_demand or "capacity" in self.listed or "capacity" in columns:
                columns.take("max_qty", "?capacity")
            columns.take("max_qty")
            if columns.take("max_qty", "?quantity", "?volume") and "unit_price" in columns:
                self._warn_if_for_all(columns["unit_price"].header)
        product = columns.get("product")
        if (
            columns.take("capacity", "?capacity")
            and self._has_demand
            and not determines(product, columns["capacity"])
        ):
            del columns.found["capacity"]

    def _warn_if_for_all(self, header: str) -> None:
        if vocabulary.kind_of(header) == "?cost" and "unit_price" not in self.columns.chosen:
            self._warn(
                f"{quote(header)} is read as the price of one unit; if it is for the whole quantity, "
                f"give {option('columns', self.columns['max_qty'].header, 'weight')}"
            )

    def _quantity_as_demand(self) -> None:
        """A request for quotes repeats the quantity asked for on each bid."""
        columns = self.columns
        if (
            "product" in columns
            and repeats(columns["product"])
            and columns.take("demand", "?quantity", "?volume")
        ):
            if determines(columns["product"], columns["demand"]):
                self._warn(
                    f"{quote(columns['demand'].header)} is the same for each product, so read as its demand"
                )
            else:
                del columns.found["demand"]

    def _plain_list(self, packs: bool) -> None:
        """In a list that names each product or item once, and has one total, those are what is chosen."""
        columns = self.columns
        if "product" not in columns or "product" in columns.chosen:
            return
        if "supplier" in columns and not vocabulary.is_vague(columns["supplier"].header):
            return
        product = columns["product"]
        by_name = self._names_totals(product)
        varies = any(
            not determines(None, columns[role]) for role in ("demand", "capacity") if role in columns
        )
        lists = packs or ("supplier" not in columns and product.header.lower() == "item")
        resources = any(role.startswith(RESOURCE) for role in columns.found)
        if resources or (lists and not (repeats(product) or varies or by_name)):
            position = columns.found.pop("product")
            if "supplier" not in columns.chosen:
                columns.found["supplier"] = position

    def _check(self, whole: bool) -> None:
        columns, table = self.columns, self.table
        # Fixed amounts alone will do, unless the price may be hiding under a header that is not known.
        hiding = (
            not whole
            and "unit_price" not in columns.chosen
            and any(map(is_numeric, columns.unused().values()))
        )
        if not any(role in columns for role in (MONEY_ROLES[:2] if hiding else MONEY_ROLES)):
            headers = some((quote(column.header) for column in table.columns if column.header), 12)
            raise table.error(
                f"no column is known as the price; name it with {option('columns', 'HEADER', 'unit_price')}. "
                f"The sheet needs one row a bid, and its headers are {headers}"
            )
        for one, other in (("unit_price", "unit_profit"), ("weight", "min_qty"), ("weight", "max_qty")):
            if one in columns and other in columns:
                raise table.error(f"a sheet cannot have both a {one} and a {other} column")
