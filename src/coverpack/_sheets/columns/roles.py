"""Decide what each column of a sheet is, and with that which kind of problem the sheet states."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from coverpack._files import names
from coverpack._files.errors import FileError, Setting, asking, option, quote, showing
from coverpack._files.options import ROLES, Log, Options
from coverpack._sheets.columns import naming, questions, terms, vocabulary
from coverpack._sheets.columns.candidates import Candidates
from coverpack._sheets.columns.computed import Chosen
from coverpack._sheets.columns.contents import determines, is_numeric, repeats
from coverpack._sheets.columns.preview import preview
from coverpack._sheets.columns.vocabulary import CLEAR, USUAL
from coverpack._sheets.sheet import MONEY_ROLES, RESOURCE, Sheet, rows_with
from coverpack._tables.table import Column

Listed = Mapping[str, list[str] | None]
"""The roles, such as demand, that an option or another sheet fills, with the names that it gives."""

_SAYS_TOTAL = re.compile(r"\b(cap|capacity|limit|load|weight|size|volume|hours|jobs?|tasks?)\b")


@dataclass(frozen=True)
class Reading:
    sheet: Sheet
    assignment: bool
    maximise: bool
    capacity_in_doubt: bool
    """Whether the maximum of each line could as well be its supplier's total."""


def match_roles(given: Chosen, options: Options, listed: Listed, log: Log) -> Reading:
    matcher = _Matcher(given, options, listed, log)
    try:
        return matcher.reading()
    except FileError as error:
        roles = {position: role for role, position in matcher.columns.found.items()}
        roles |= {position: f"{role}?" for position, role in matcher.columns.rivals.items()}
        raise showing(error, lambda: preview(given.table, roles)) from None


class _Matcher:
    """Hands out roles in steps, as the meaning of "cost", "item" or "capacity" depends on the rest."""

    def __init__(self, given: Chosen, options: Options, listed: Listed, log: Log) -> None:
        self.given, self.table, self.options, self.listed, self.log = given, given.table, options, listed, log
        self._totals = [name for role in ("demand", "capacity") for name in listed.get(role) or ()]
        self.columns = Candidates(given, options.headers, self._names_totals)

    def reading(self) -> Reading:
        columns = self.columns
        columns.take("demand", at_most=USUAL if "demand" in self.listed else vocabulary.ANY)
        assignment = self._is_assignment(naming.take_names(columns, self._names_totals))
        terms.take_packs(columns, are_possible=not assignment)
        terms.tell_capacities_apart(columns)
        self._maximums_beside_weights(assignment)
        whole = self._weights(assignment) or (
            assignment and not columns.has("min_qty", "max_qty", "?quantity")
        )
        maximise = (self.options.sense or self._sense()) == "max"
        self._values(whole, maximise)
        self._limits(maximise or assignment)
        for role in ("currency", "unit", *("min_per_item", "max_per_item") * assignment):
            columns.take(role)
        if not (assignment and "supplier" in columns):
            naming.choose_from_plain_list(columns, self._names_totals, whole or maximise)
        if not assignment:
            terms.take_terms(columns, self._warn)
            terms.ask_about_minimum(columns)
        elif stated := [role for role in terms.TERMS if role in columns]:
            raise self.table.error(f"an assignment cannot have a {stated[0]} column")
        questions.check(columns, self.table, whole)
        self._warn_of_guesses()
        found = columns.found
        positions = {role: found[role] for role in ROLES if role in found} | found
        main = next(role for role in MONEY_ROLES if role in found)
        sheet = Sheet(columns.table, positions, main, formulas=columns.formulas)
        return Reading(sheet, assignment, maximise, not assignment and terms.may_be_suppliers_total(columns))

    @property
    def _has_demand(self) -> bool:
        return "demand" in self.listed or "demand" in self.columns

    def _names_totals(self, column: Column) -> bool:
        return bool(self._totals) and bool(rows_with(column, self._totals).any())

    def _warn(self, text: str) -> None:
        self.log.warnings.append(f"{self.table.file}: {text}")

    def _warn_of_guesses(self) -> None:
        for role, position in self.columns.found.items():
            if (match := self.columns.matches.get(position)) and match.basis == "guess" and role in ROLES:
                header = quote(self.columns[role].header)
                self._warn(
                    f"{header} is read as the {role}; if it is not, give {option('columns', '', role)}"
                )

    def _is_assignment(self, place: str | None) -> bool:
        columns, options = self.columns, self.options
        limited = options.min_per_item is not None or options.max_per_item is not None
        if options.problem == "selection" and limited:
            raise self.table.error("limits per item are for an assignment, not a selection")
        if options.problem:
            return options.problem == "assignment"
        if place == "?machine":
            self._warn(
                "read as an assignment of each item to one machine; "
                f"if each item uses all its machines, give {option('problem', 'selection')}"
            )
        return bool(place) or limited or columns.has("min_per_item", "max_per_item")

    def _maximums_beside_weights(self, assignment: bool) -> None:
        """Where whole things are packed, "Max. capacity" is the room for all of them."""
        columns = self.columns
        packs = (
            columns.has("weight") and not columns.has("unit_price", "unit_profit") and not self._has_demand
        )
        if not (packs or assignment):
            return
        for position in columns.of_kind("min_qty") if columns.has("weight") else ():
            if columns.matches[position].basis == "guess":
                columns.rejudge(position, None)
        product = columns.get("product")
        for position, column in () if columns.has("min_qty") else columns.of_kind("max_qty").items():
            shared = determines(product if product and repeats(product) else None, column)
            if shared and _SAYS_TOTAL.search(vocabulary.plain(column.header)):
                columns.rejudge(position, "capacity")
            elif packs and not assignment and not (product and repeats(product)) and not columns.has("?cost"):
                columns.rejudge(position, "max_count", "guess")

    def _weights(self, assignment: bool) -> bool:
        """Returns whether items are taken whole. Beside prices and quantities, a weight is only a detail."""
        columns = self.columns
        if self._resources():
            return True
        columns.take("min_qty")
        columns.take("max_qty", at_most=CLEAR)
        if "weight" in columns:
            return True
        buys = self._has_demand and not assignment
        if "min_qty" in columns or "max_qty" in columns or (buys and columns.has("unit_price")):
            return False
        if not buys:
            priced = columns.has("unit_price", "unit_profit")
            rank = USUAL if priced else vocabulary.ANY
            columns.take("weight", "weight", *["?volume"] * (not priced), at_most=rank)
        elif columns.take("weight", at_most=CLEAR) and columns.has("?cost") and "product" in columns:
            self._warn(
                "each row is read as a whole lot of that weight at that cost; if the cost is for one unit, "
                f"give {option('columns', '', 'weight')}"
            )
        return "weight" in columns

    def _resources(self) -> bool:
        """A list with a column a resource, such as weight and volume, names those columns in its totals."""
        product = self.columns.get("product")
        if "weight" in self.columns or (product and self._names_totals(product)):
            return False
        headers = [column.header for column in self.table.columns]
        bare = [re.sub(r"\s*[(\[].*", "", header) for header in headers]
        found = {
            RESOURCE + known[position]: position
            for name in self._totals
            for known in [headers if names.find(name, headers) is not None else bare]
            if (position := names.find(name, known)) is not None and is_numeric(self.table.columns[position])
        }
        self.columns.found |= found
        return bool(found)

    def _sense(self) -> str:
        columns = self.columns
        if "unit_profit" in columns or "fixed_profit" in columns:
            return "max"
        if "unit_price" in columns:
            return "min"
        costs = columns.has("unit_price", "?cost")
        profits = columns.has("unit_profit", "fixed_profit", "?profit")
        values = columns.has("?value")
        if self._has_demand and ((costs and profits) or (values and not costs and not profits)):
            choices = {"the least cost is wanted": "min", "the most profit is wanted": "max"}
            error = self.table.error("the sheet could be about costs or profits")
            columns.questions.append(
                asking(error, {case: Setting("sense", v) for case, v in choices.items()})
            )
        is_worth = values and not self._has_demand and not columns.has("unit_price")
        return "max" if profits or is_worth else "min"

    def _values(self, whole: bool, maximise: bool) -> None:
        """A bare "cost" or "profit" is for a unit, unless items are taken whole."""
        columns = self.columns
        columns.take("fixed_cost", at_most=USUAL if whole else vocabulary.ANY)
        profits = ("unit_profit", "fixed_profit", ("?profit", "?value"))
        costs = ("unit_price", "fixed_cost", ("unit_price", "?cost", "fixed_cost"))
        # Beside several resources, the one price of a row is that of the whole item.
        per_unit = not (self._has_demand and columns.is_weighed and "weight" not in columns)
        # The sense that is asked for holds even if the headers speak only of the other.
        for unit, fixed, bare in (profits, costs) if maximise else (costs, profits):
            columns.take(fixed, at_most=USUAL)
            priced = "unit_price" in columns or "unit_profit" in columns
            if not priced and not (per_unit and columns.take(unit, at_most=CLEAR)):
                columns.take(fixed if whole else unit, *bare[: None if whole else 2], *[unit] * (not whole))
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
                columns.take("max_qty", "?capacity", at_most=USUAL)
            columns.take("max_qty")
            if columns.take("max_qty", "?quantity", "?volume", at_most=USUAL) and "unit_price" in columns:
                self._warn_if_for_all(columns["unit_price"].header)
            if not packs:
                columns.take("max_qty", "?capacity")
        is_taken = columns.take(
            "capacity", "?capacity", at_most=USUAL if self._has_demand else vocabulary.ANY
        )
        if is_taken and self._has_demand and not determines(columns.get("product"), columns["capacity"]):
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
        product = columns.get("product")
        is_one_bid = "supplier" in columns and determines(None, columns["supplier"])
        if product and (repeats(product) or is_one_bid) and columns.take("demand", "?quantity", "?volume"):
            if not columns.has("min_qty", "max_qty") and (lines := naming.numbered_lines(columns)):
                self._warn("each bidder has some products on several rows, which are read as separate lines")
                columns.replace("product", lines)
            if determines(columns["product"], columns["demand"]):
                header = quote(columns["demand"].header)
                self._warn(f"{header} is the same for each product, so read as its demand")
            else:
                del columns.found["demand"]
