"""The columns that could fill each role, by the user's choice or by their headers and cells."""

import dataclasses
from collections.abc import Callable, Mapping

from coverpack._files import names
from coverpack._files.errors import FileError, Setting, asking, quote
from coverpack._sheets.columns import vocabulary
from coverpack._sheets.columns.computed import Chosen
from coverpack._sheets.columns.contents import determines
from coverpack._sheets.columns.headers import VALUE_KINDS, judge
from coverpack._sheets.columns.vocabulary import Match
from coverpack._sheets.sheet import MONEY_ROLES, NAME_ROLES, RESOURCE, TEXT_ROLES
from coverpack._tables.expression import Operation, columns_in
from coverpack._tables.table import Column, Table

_COSTS = (*VALUE_KINDS, "fixed_cost", "line_cost", "?delivery")
_CODES = {"id", "no", "nr", "number", "code", "ref", "sku", "mpn"}


class Candidates:
    """`found` has the position of each role that is filled. No column fills two, unless the user says so.

    Where two columns fit equally, the first is taken and a question is kept, so that the rest can be shown.
    """

    def __init__(self, given: Chosen, chosen: Mapping[str, str], is_named: Callable[[Column], bool]) -> None:
        """`is_named` tells a column whose names are used by the amounts that are given elsewhere."""
        self.table, self._is_named = given.table, is_named
        self.chosen = dict(chosen) | {
            role: self.table.columns[k].header for role, k in given.positions.items()
        }
        self.found, self.formulas = dict(given.positions), given.formulas
        self.margins = given.margins
        self.questions: list[FileError] = []
        self.rivals: dict[int, str] = {}
        """The columns that a question is about, with the role that each could have."""
        matches = {
            k: match
            for k, column in self.unused().items()
            if k not in given.barred and (match := judge(column))
        }
        for role, formula in given.formulas.items():
            for k in columns_in(formula):
                if k in matches and (role in TEXT_ROLES or matches[k].kind in _COSTS):
                    del matches[k]
        self.matches = _without_needless_guesses(matches, self.chosen)

    def __contains__(self, role: str) -> bool:
        return role in self.found

    def __getitem__(self, role: str) -> Column:
        return self.table.columns[self.found[role]]

    def get(self, role: str) -> Column | None:
        return self.table.columns[self.found[role]] if role in self.found else None

    @property
    def is_weighed(self) -> bool:
        return any(role == "weight" or role.startswith(RESOURCE) for role in self.found)

    def unused(self) -> dict[int, Column]:
        return {k: column for k, column in enumerate(self.table.columns) if k not in self.found.values()}

    def of_kind(self, kind: str) -> dict[int, Column]:
        """The columns of a kind that are still free."""
        return {k: c for k, c in self.unused().items() if k in self.matches and self.matches[k].kind == kind}

    def rejudge(self, position: int, kind: str | None, basis: vocabulary.Basis | None = None) -> None:
        """Give a column another kind, or none, because of the company that it is in."""
        match = self.matches.pop(position)
        if kind:
            self.matches[position] = Match(kind, min(match.rank, vocabulary.USUAL), basis or match.basis)

    def replace(self, role: str, column: Column) -> None:
        columns = [column if k == self.found[role] else old for k, old in enumerate(self.table.columns)]
        self.table = dataclasses.replace(self.table, columns=columns)

    def compute(self, role: str, left: str, sign: str, right: str) -> None:
        """Fill a role from the columns of two roles."""
        first, second = (self.formulas.get(part, self.found[part]) for part in (left, right))
        text = f"{self[left].header} {sign} {self[right].header}"
        given = Chosen(self.table, self.found, self.formulas).with_formula(
            role, Operation(sign, first, second), text
        )
        self.table, self.found, self.formulas = given.table, given.positions, given.formulas

    def has(self, *kinds: str) -> bool:
        """Whether any of these is filled, or could be."""
        return any(kind in self or (kind not in self.chosen and self.of_kind(kind)) for kind in kinds)

    def take(self, role: str, *kinds: str, at_most: int = vocabulary.ANY) -> bool:
        """Fill a role from the first kind that has a column left of at most this rank."""
        if role in self or role in self.chosen:
            return False
        for kind in kinds or (role,):
            ranks = {
                k: self.matches[k].rank - (column.header.lower() == kind)
                for k, column in self.of_kind(kind).items()
            }
            if ranks and (best := min(ranks.values())) <= at_most:
                self.found[role] = self._only(role, [k for k, rank in ranks.items() if rank == best])
                return True
        return False

    def _only(self, role: str, positions: list[int]) -> int:
        columns = self.table.columns
        positions = [position for position in positions if columns[position].filled.any()] or positions[:1]
        if role in NAME_ROLES and len(positions) > 1:
            positions = self._naming(positions)
        if len(positions) > 1:
            self.rivals |= dict.fromkeys(positions, role)
            self.questions.append(which(self.table, role, [columns[k] for k in positions]))
        return positions[0]

    def _naming(self, positions: list[int]) -> list[int]:
        """Of several columns of names, those that tell things apart."""
        columns = self.table.columns
        first = columns[positions[0]]
        if all(determines(first, columns[k]) and determines(columns[k], first) for k in positions[1:]):
            # Of a code and a name that go together, the name reads better in an award.
            def merit(k: int) -> tuple[bool, int, bool]:
                return (
                    self._is_named(columns[k]),
                    columns[k].filled.sum(),
                    "name" in columns[k].header.lower(),
                )

            return [max(positions, key=merit)]
        varying = [k for k in positions if not determines(None, columns[k])] or positions
        things = {frozenset(_words(columns[k]) - _CODES - vocabulary.LABELS) for k in varying} - {frozenset()}
        codes = [k for k in varying if _words(columns[k]) & _CODES]
        if len(codes) == 1 and (
            len(things) == 1 or all(determines(columns[codes[0]], columns[k]) for k in varying)
        ):
            return codes
        return varying


def _words(column: Column) -> set[str]:
    return set(vocabulary.words_in(vocabulary.plain(column.header)))


def _without_needless_guesses(matches: dict[int, Match], chosen: Mapping[str, str]) -> dict[int, Match]:
    """Beside a value under a usual name, "Handling cost" or "Order value" is something else."""
    named = {match.kind for match in matches.values() if match.basis == "name"}
    named |= {role for role, header in chosen.items() if header}
    has_value = not named.isdisjoint(VALUE_KINDS) or {"fixed_cost", "weight"} <= named
    has_value |= any(chosen.get(role) for role in MONEY_ROLES) and "weight" in named
    return {
        position: match
        for position, match in matches.items()
        if match.basis == "name" or not (match.kind in named or (has_value and match.kind in VALUE_KINDS))
    }


def called(table: Table, column: Column) -> str:
    """What picks a column out in an option."""
    alike = sum(names.key(other.header) == names.key(column.header) for other in table.columns)
    return column.header if column.header and alike == 1 else f"column {column.letter}"


def which(table: Table, role: str, columns: list[Column]) -> FileError:
    labels = [called(table, column) for column in columns[:8]]
    choices = {f"it is {quote(label)}": Setting("columns", label, role) for label in labels}
    if role in (*NAME_ROLES, *MONEY_ROLES, "delivery_fee", "line_cost"):
        case = "they make the name together" if role in NAME_ROLES else "they add up"
        choices[case] = Setting("columns", " + ".join(labels), role)
    first, second = (quote(column.header) for column in columns[:2])
    return asking(table.error(f"both {first} and {second} could be the {role}"), choices)
