"""The columns that the user names for roles, or computes from others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from coverpack._files.errors import quote
from coverpack._files.options import Log
from coverpack._sheets.columns import vocabulary
from coverpack._sheets.sheet import TEXT_ROLES, Sheet, position_of
from coverpack._tables import numbers, units
from coverpack._tables.evaluation import evaluate
from coverpack._tables.expression import Expression, Operation, columns_in, parse, walk
from coverpack._tables.numbers import Numbers
from coverpack._tables.table import Cell, Column, Formatted, Table, column_of, text_of

JOINT = " / "


@dataclass(frozen=True)
class Chosen:
    """A table with the roles that are settled before any header is judged."""

    table: Table
    positions: dict[str, int] = field(default_factory=dict)
    formulas: dict[str, Expression] = field(default_factory=dict)
    barred: frozenset[int] = frozenset()
    """The columns that get no role unless the user gives them one."""
    margins: frozenset[int] = frozenset()
    """The columns that stood in the margin of a grid."""

    def ignoring(self, headers: Iterable[str]) -> Self:
        ignored = {position_of(self.table, header) for header in headers}
        positions = {role: k for role, k in self.positions.items() if k not in ignored}
        return replace(self, positions=positions, barred=self.barred | ignored)

    def with_headers(self, headers: Mapping[str, str]) -> Self:
        """With a header or an expression for each of some roles. An empty one takes the role away."""
        parsed = {role: parse(text, self.table) for role, text in headers.items() if text}
        kept = {r: k for r, k in self.positions.items() if r not in headers and not _is_among(k, parsed)}
        chosen = replace(self, positions=kept)
        for role, expression in parsed.items():
            chosen = chosen.with_formula(role, expression, headers[role])
        return chosen

    def with_formula(self, role: str, expression: Expression, text: str) -> Self:
        if isinstance(expression, int):
            return replace(self, positions=self.positions | {role: expression})
        column = (_joined if role in TEXT_ROLES else _stand_in)(expression, text, self.table)
        return replace(
            self,
            table=replace(self.table, columns=[*self.table.columns, column]),
            positions=self.positions | {role: len(self.table.columns)},
            formulas=self.formulas | {role: expression},
        )


def _is_among(position: int, expressions: Mapping[str, Expression]) -> bool:
    return any(isinstance(other, int) and other == position for other in expressions.values())


def _joined(expression: Expression, text: str, table: Table) -> Column:
    if not all(isinstance(part, int) or getattr(part, "sign", "") == "+" for part in walk(expression)):
        raise table.error(f"a name can only be joined from columns with +, unlike {quote(text)}")
    parts = [table.columns[position] for position in columns_in(expression)]
    different, inverse = np.unique(np.column_stack([p.codes for p in parts]), axis=0, return_inverse=True)
    labels = []
    for codes in different.tolist():
        texts = [text_of(part.cells[code]) for part, code in zip(parts, codes, strict=True)]
        # A part that is blank keeps its place, unless it is at the end.
        labels.append(next(filter(numbers.is_error, texts), JOINT.join(texts).rstrip(JOINT)))
    return column_of(text, labels).take(inverse.ravel())


def _stand_in(expression: Expression, text: str, table: Table) -> Column:
    """Each row's first operand that is filled, so that totals, remarks and "no bid" look as they do there."""
    operands = [table.columns[position] for position in columns_in(expression)]
    if not operands:
        has_numbers = np.any([column.test(numbers.is_number) for column in table.columns], axis=0)
        return Column(text, ["", 1.0], has_numbers.astype(np.int32))
    cells, codes = list(operands[0].cells), operands[0].codes
    for operand in operands[1:]:
        codes = np.where((codes == 0) & operand.test(numbers.is_number), operand.codes + len(cells), codes)
        cells += operand.cells
    return Column(text, cells, codes.astype(np.int32), origins=operands[0].origins)


def read_roles(sheet: Sheet, decimal: str | None, log: Log) -> dict[str, Numbers]:
    """The numbers of each role. Operands are read with the rest, as a table has one decimal mark."""
    columns: dict[tuple[str, int | None], Column] = {}
    for role in sheet.number_roles:
        if role in sheet.formulas:
            for position in columns_in(sheet.formulas[role]):
                columns[role, position] = _operand(sheet.table.columns[position], sheet[role])
        else:
            columns[role, None] = sheet[role].compacted()
    read = dict(zip(columns, numbers.read_numbers(sheet.table, columns.values(), decimal), strict=True))
    return {
        role: _computed(sheet, role, {k: read[role, k] for k in columns_in(sheet.formulas[role])}, log)
        if role in sheet.formulas
        else read[role, None]
        for role in sheet.number_roles
    }


def _operand(column: Column, result: Column) -> Column:
    column = replace(column, codes=np.where(result.filled, column.codes, 0)).compacted()
    return replace(column, cells=list(map(_as_fraction, column.cells)))


def _as_fraction(cell: Cell) -> Cell:
    """Within an expression, 5% is 0.05."""
    if isinstance(cell, Formatted):
        return cell.value if cell.sign == "%" else cell
    parts = numbers.split(cell[:-1]) if isinstance(cell, str) and cell.endswith("%") else None
    return f"{parts.digits}e-2" if parts else cell


def _computed(sheet: Sheet, role: str, operands: dict[int, Numbers], log: Log) -> Numbers:
    table, formula = sheet.table, sheet.formulas[role]
    # A blank surcharge is none, but a blank price is not 0.
    prices = [k for k in operands if vocabulary.kind_of(table.columns[k].header) == "unit_price"]
    needed = (prices or list(operands))[:1] if role == sheet.main else []
    values = {position: entry.values for position, entry in operands.items()}
    result, zeroed = evaluate(formula, table, values, sheet[role].filled, needed)
    if zeroed.any():
        log.warnings.append(
            f"{table.file}: a blank counts as 0 in {quote(sheet[role].header)}, in {table.places(zeroed)}"
        )
    sign = _currency(sheet, role, operands)
    return Numbers(result, {1: sign} if sign else {}, {})


def _currency(sheet: Sheet, role: str, operands: dict[int, Numbers]) -> str | None:
    """Amounts in two currencies cannot be added. A factor may be a rate of exchange, and so hides them."""
    operations = [part for part in walk(sheet.formulas[role]) if isinstance(part, Operation)]
    scaled = [part for part in operations if part.sign in "*/"]
    converted = {k for part in scaled if part.sign == "*" for k in columns_in(part)}
    by_column = {
        k for part in scaled if len(columns_in(part)) > 1 and part.sign == "*" for k in columns_in(part)
    }
    plain: list[str] = []
    for position, entry in operands.items():
        stated = units.currency_in(sheet.table.columns[position].header.replace("_", " "))
        signs = [*filter(None, [stated]), *entry.currencies.values()]
        if position not in converted:
            signs = plain = plain + signs
        if position not in by_column and (other := units.second_currency(signs)):
            cause = f"mixed currencies: {quote(other)} and {quote(signs[0])}; convert the amounts to one"
            raise sheet.table.error(cause, None, sheet.table.columns[position])
    return plain[0] if plain else None
