"""Decide what each column of a sheet is, and with that which kind of problem the sheet states."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from coverpack import _arguments
from coverpack._files import names
from coverpack._files.errors import option, quote, some
from coverpack._files.options import ROLES, Log, Options
from coverpack._files.sheets import vocabulary
from coverpack._files.sheets.contents import determines, first_cells, is_numeric, repeats
from coverpack._files.sheets.sheet import MONEY_ROLES, NAME_ROLES, Sheet, position_of
from coverpack._files.tables.header import Meaning
from coverpack._files.tables.numbers import is_number
from coverpack._files.tables.table import Column, Table, text_of

_ALIASES = {
    "item": "supplier",
    "dimension": "product",
    "resource": "product",
    "unit_cost": "unit_price",
    "price": "unit_price",
    "lower": "min_qty",
    "upper": "max_qty",
}
RESOURCE = "resource "
"""Starts the role of each column of a list that has one a resource, such as weight and volume."""


def chosen_columns(options: Options) -> dict[str, str]:
    """The user's header for each role. An empty one keeps the role unfilled."""
    chosen = {}
    for given, header in (options.columns or {}).items():
        role = str(given).strip().lower().replace("-", "_").replace(" ", "_")
        role = _ALIASES.get(role, role)
        if role not in ROLES:
            hint = _arguments.nearest(role, ROLES) or "."
            raise ValueError(
                f"{quote(given)} is not a role of a column{hint} The roles are {', '.join(ROLES)}"
            )
        chosen[role] = "" if header is None else str(header)
    return chosen


def header_meaning(options: Options) -> Meaning:
    """The usual names, and any that an option mentions."""
    mentioned = [*chosen_columns(options).values(), *(options.where or ())]
    keys = {names.key(str(header)) for header in mentioned if header}
    return lambda header: key if (key := names.key(header)) in keys else vocabulary.kind_of(header)


@dataclass(frozen=True)
class Reading:
    sheet: Sheet
    assignment: bool
    maximise: bool


class _Matcher:
    """Hands out roles in steps, as the meaning of "cost", "item" or "capacity" depends on the rest."""

    def __init__(self, table: Table, options: Options, has_demand: bool, log: Log) -> None:
        self.table, self.options, self.log = table, options, log
        self.chosen = chosen_columns(options)
        self.found = {role: position_of(table, header) for role, header in self.chosen.items() if header}
        self.candidates: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for position, column in enumerate(table.columns):
            match = vocabulary.match(column.header)
            if match and position not in self.found.values() and self._fits(column, match):
                exact = column.header.lower() == match.kind
                self.candidates[match.kind].append((match.rank - exact, position))
        self.take("demand")
        self.has_demand = has_demand or "demand" in self.found
        self.resources: dict[str, int] = {}

    def _fits(self, column: Column, match: vocabulary.Match) -> bool:
        """A vague name such as "from" or "size" counts only above numbers, and not above dates or words."""
        if match.kind in vocabulary.TEXT_KINDS:
            return bool(column.filled.any()) or (match.rank < 4 and match.kind == "supplier")
        if match.rank < 4 or match.kind == "unit_price":
            return True
        return any(is_number(cell) and "-" not in text_of(cell)[1:] for cell in first_cells(column))

    def take(self, role: str, *kinds: str, weak: bool = True) -> bool:
        """Fill a role from the first kind that has a column left."""
        if role in self.found or role in self.chosen:
            return False
        for kind in kinds or (role,):
            left = sorted(
                (rank, position)
                for rank, position in self.candidates[kind]
                if position not in self.found.values() and (weak or rank < 4)
            )
            if left:
                self.found[role] = self._only(
                    role, [position for rank, position in left if rank == left[0][0]]
                )
                return True
        return False

    def _only(self, role: str, positions: list[int]) -> int:
        positions = [k for k in positions if self.table.columns[k].filled.any()] or positions[:1]
        first, *others = (self.table.columns[position] for position in positions)
        for other in others:
            if not (role in NAME_ROLES and determines(first, other) and determines(other, first)):
                raise self.table.error(
                    f"both {quote(first.header)} and {quote(other.header)} could be the {role}; "
                    f"choose with {option('columns', 'HEADER', role)}"
                )
        # Of a code and a name that go together, the name reads better in an award.
        return max(positions, key=lambda k: "name" in self.table.columns[k].header.lower())

    def has(self, *kinds: str) -> bool:
        return any(
            kind in self.found or (self.candidates[kind] and kind not in self.chosen) for kind in kinds
        )

    def column(self, role: str) -> Column:
        return self.table.columns[self.found[role]]

    def match_names(self) -> bool:
        """Returns whether the sheet is an assignment."""
        self.take("supplier", weak=False)
        self.take("product", weak=False)
        agents = self.take("product", "?agent")
        machines = self.take("product", "?machine")
        if "product" in self.found:
            self.take("supplier", "supplier", "?item")
        elif self.has("?item") and not self.has("weight", "?profit", "?value"):
            self.take("supplier")
            self.take("product", "?item")
        else:
            self.take("supplier", "?item", "supplier") if "supplier" not in self.found else None
            self.take("product", "?item")
        if "supplier" in self.found and repeats(self.column("supplier")):
            self.take("product")
        if self.options.problem:
            return self.options.problem == "assignment"
        limits = (self.options.min_per_item, self.options.max_per_item)
        if machines and self.has("?profit", "?value", "?cost", "fixed_profit", "fixed_cost"):
            self.log.warnings.append(
                f"{self.table.file}: read as an assignment of each item to one machine; if each item uses all "
                f"its machines, use {option('problem', 'selection')}"
            )
        return agents or machines or self.has("min_per_item", "max_per_item") or limits != (None, None)

    def match_quantities(self) -> None:
        self.take("min_qty")
        self.take("max_qty", weak=False)
        priced = self.has("unit_price") and self.has_demand
        if not priced and not self.found.keys() & {"min_qty", "max_qty"}:
            self._match_resources()
            if not self.resources:
                self.take("weight")
        self.take("capacity", weak=not self.has_demand)

    def _match_resources(self) -> None:
        headers = [column.header for column in self.table.columns]
        for totals in (self.options.capacity, self.options.demand):
            if isinstance(totals, Mapping) and "product" not in self.found.keys() & self.chosen.keys():
                for name in map(str, totals):
                    if (position := names.find(name, headers)) is not None:
                        self.resources[headers[position]] = position
        for candidates in self.candidates.values():
            candidates[:] = [entry for entry in candidates if entry[1] not in self.resources.values()]

    def match_values(self, assignment: bool) -> bool:
        """Returns whether the values are maximised."""
        sized = self.has("min_qty", "max_qty", "?quantity")
        whole = "weight" in self.found or bool(self.resources) or (assignment and not sized)
        sense = self.options.sense or self._sense()
        self.take("fixed_cost")
        if sense == "max":
            self.take("unit_profit")
            self.take("fixed_profit")
            self.take("fixed_profit" if whole else "unit_profit", "?profit", "?value")
        if sense == "min" or not self.found.keys() & {"unit_profit", "fixed_profit"}:
            self.take("unit_price")
            self.take("fixed_cost" if whole else "unit_price", "?cost")
        if not self.found.keys() & set(MONEY_ROLES):
            self.take("unit_price", "unit_profit")
            self.take("fixed_cost" if whole else "unit_price", "?profit", "?value")
        return sense == "max"

    def _sense(self) -> str:
        if self.found.keys() & {"unit_profit", "fixed_profit"}:
            return "max"
        if "unit_price" in self.found:
            return "min"
        costs = self.has("unit_price", "?cost")
        profits = self.has("unit_profit", "fixed_profit", "?profit")
        if costs and profits and self.has_demand:
            raise self.table.error(
                f"there are both costs and profits; choose with {option('sense', 'min')} or {option('sense', 'max')}"
            )
        if self.has("?value") and not (costs or profits) and self.has_demand:
            raise self.table.error(
                f"the values could be costs or profits; choose with {option('sense', 'min')} or {option('sense', 'max')}"
            )
        return (
            "max"
            if profits or (self.has("?value") and not self.has_demand and not self.has("unit_price"))
            else "min"
        )

    def match_limits(self, maximise: bool, assignment: bool, has_capacity: bool) -> None:
        """A bare "capacity" is a bidder's own in a bid sheet, and everyone's in a packing sheet."""
        if not ("weight" in self.found or self.resources):
            needs_total = not (self.has_demand or has_capacity or "capacity" in self.found)
            if not (needs_total and (maximise or assignment)):
                self.take("max_qty", "?capacity")
            self.take("max_qty")
            if "min_qty" not in self.found or self.has_demand is False:
                self.take("max_qty", "?quantity", weak=False)
                self.take("max_qty", "?quantity") if not self.has_demand or maximise else None
        if self.take("capacity", "?capacity", weak=not self.has_demand) and self.has_demand:
            product = self.column("product") if "product" in self.found else None
            if not determines(product, self.column("capacity")):
                del self.found["capacity"]


def match_roles(table: Table, options: Options, given_elsewhere: set[str], log: Log) -> Reading:
    """`given_elsewhere` has the roles, such as demand, that an option or another sheet fills."""
    matcher = _Matcher(table, options, "demand" in given_elsewhere, log)
    assignment = matcher.match_names()
    matcher.match_quantities()
    maximise = matcher.match_values(assignment)
    matcher.match_limits(maximise, assignment, "capacity" in given_elsewhere)
    for role in ("currency", "unit", *(("min_per_item", "max_per_item") if assignment else ())):
        matcher.take(role)
    found = matcher.found
    if "product" in found and "supplier" not in found and "product" not in matcher.chosen:
        # In a plain list of products with values and weights, the products are what is chosen.
        listed = (maximise or "weight" in found or matcher.resources) and not assignment
        if listed and not repeats(matcher.column("product")) and "supplier" not in matcher.chosen:
            found["supplier"] = found.pop("product")
    _check(table, matcher, assignment)
    main = next(role for role in MONEY_ROLES if role in found)
    positions = {role: found[role] for role in ROLES if role in found}
    positions |= {RESOURCE + name: position for name, position in matcher.resources.items()}
    return Reading(Sheet(table, positions, main), assignment, maximise)


def _check(table: Table, matcher: _Matcher, assignment: bool) -> None:
    found = matcher.found
    headers = some((quote(column.header) for column in table.columns if column.header), 20)
    whole = "weight" in found or matcher.resources or assignment or "unit_price" in matcher.chosen
    priced = found.keys() & {"unit_price", "unit_profit"}
    # Fixed costs alone will do, unless the price may be hiding under a header that is not known.
    hiding = any(is_numeric(column) for k, column in enumerate(table.columns) if k not in found.values())
    if not (priced or (found.keys() & set(MONEY_ROLES) and (whole or not hiding))):
        raise table.error(
            f"no column is known as the price; name it with {option('columns', 'HEADER', 'unit_price')}. "
            f"The sheet needs one row a bid, and its headers are {headers}"
        )
    for one, other in (("unit_price", "unit_profit"), ("weight", "min_qty"), ("weight", "max_qty")):
        if one in found and other in found:
            raise table.error(f"a sheet cannot have both a {one} and a {other} column")
