"""The columns that could fill each role, by the user's choice or by their headers."""

from collections import defaultdict
from collections.abc import Collection

from coverpack._files import names
from coverpack._files.errors import option, quote
from coverpack._files.options import Options
from coverpack._sheets import vocabulary
from coverpack._sheets.contents import determines, is_numeric
from coverpack._sheets.sheet import NAME_ROLES, RESOURCE, position_of
from coverpack._tables.header import Meaning
from coverpack._tables.table import Column, Table


def header_meaning(options: Options) -> Meaning:
    """The usual names, and any that an option mentions."""
    mentioned = [*options.headers.values(), *(options.where or ())]
    keys = {names.key(str(header)) for header in mentioned if header}
    return lambda header: vocabulary.kind_of(header) or (key if (key := names.key(header)) in keys else None)


class Candidates:
    """`found` has the position of each role that is filled. No column fills two, unless the user says so."""

    def __init__(self, table: Table, options: Options, listed: Collection[str]) -> None:
        """The header of a role that is `listed` in another table need not be in this one."""
        self._table = table
        self.chosen = options.headers
        own = {names.key(column.header) for column in table.columns}
        self.found = {
            role: position_of(table, header)
            for role, header in self.chosen.items()
            if header and (role not in listed or names.key(header) in own)
        }
        self._by_kind: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for position, column in enumerate(table.columns):
            if (match := vocabulary.match(column.header)) and _fits(column, match):
                is_role = column.header.lower() == match.kind
                self._by_kind[match.kind].append((match.rank - is_role, position))

    def __contains__(self, role: str) -> bool:
        return role in self.found

    def __getitem__(self, role: str) -> Column:
        return self._table.columns[self.found[role]]

    def get(self, role: str) -> Column | None:
        return self._table.columns[self.found[role]] if role in self.found else None

    @property
    def is_weighed(self) -> bool:
        return any(role == "weight" or role.startswith(RESOURCE) for role in self.found)

    def unused(self) -> dict[int, Column]:
        return {k: column for k, column in enumerate(self._table.columns) if k not in self.found.values()}

    def _free(self, kind: str) -> list[tuple[int, int]]:
        return sorted(entry for entry in self._by_kind[kind] if entry[1] not in self.found.values())

    def has(self, *kinds: str) -> bool:
        """Whether any of these is filled, or could be."""
        return any(kind in self or (kind not in self.chosen and self._free(kind)) for kind in kinds)

    def take(self, role: str, *kinds: str, at_most: int = vocabulary.ANY) -> bool:
        """Fill a role from the first kind that has a column left of at most this rank."""
        if role in self or role in self.chosen:
            return False
        for kind in kinds or (role,):
            free = self._free(kind)
            if free and free[0][0] <= at_most:
                self.found[role] = self._only(
                    role, [position for rank, position in free if rank == free[0][0]]
                )
                return True
        return False

    def _only(self, role: str, positions: list[int]) -> int:
        columns = self._table.columns
        positions = [position for position in positions if columns[position].filled.any()] or positions[:1]
        first, *others = (columns[position] for position in positions)
        for other in others:
            if not (role in NAME_ROLES and determines(first, other) and determines(other, first)):
                remedy = f"choose with {option('columns', 'HEADER', role)}"
                raise self._table.error(
                    f"both {quote(first.header)} and {quote(other.header)} could be the {role}; "
                    + ("rename one" if first.header == other.header else remedy)
                )
        # Of a code and a name that go together, the name reads better in an award.
        return max(positions, key=lambda k: (columns[k].filled.sum(), "name" in columns[k].header.lower()))


def _fits(column: Column, match: vocabulary.Match) -> bool:
    """A vague name such as "from" or "size" counts only above numbers, and not above dates or words."""
    if match.kind in vocabulary.TEXT_KINDS:
        return bool(column.filled.any())
    return match.rank <= vocabulary.CLEAR or match.kind == "unit_price" or is_numeric(column)
