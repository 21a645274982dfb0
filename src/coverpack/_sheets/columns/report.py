"""Say which columns were used and which ignored, and warn of the ignored ones that may matter."""

import re
from collections.abc import Callable, Collection, Mapping

import numpy as np

from coverpack._files import names
from coverpack._files.errors import option, quote, some
from coverpack._files.options import Log
from coverpack._sheets.columns import vocabulary
from coverpack._sheets.columns.contents import determines, has_numbers, is_numeric, repeats
from coverpack._sheets.columns.wording import is_total
from coverpack._sheets.sheet import NAME_ROLES, RESOURCE, Sheet
from coverpack._tables.expression import columns_in, find_column
from coverpack._tables.table import Column, text_of

_WHOLE = re.compile(r"indivisible|all[ -]or[ -](nothing|none)|block( bid)?|unteilbar", re.IGNORECASE)
_MOST_MARKS = 100


def describe_bids(sheet: Sheet, uses: Mapping[str, str], waived: Collection[str], log: Log) -> None:
    """`uses` says what options need other headers for. The user has said to ignore those in `waived`."""
    where = f" in sheet {quote(sheet.table.sheet)}" if sheet.table.is_one_of_several else ""

    def concern(column: Column) -> str | None:
        if names.find(column.header, list(waived)) is not None or (
            column.origins and is_total(column.header)
        ):
            return None
        return _by_marks(column) or _by_header(column) or _by_gap(column, sheet)

    log.ignored += _describe(sheet, uses, where, concern, log)


def describe_listing(sheet: Sheet, uses: Mapping[str, str], log: Log) -> None:
    table = sheet.table
    where = f" in sheet {quote(table.sheet)}" if table.is_one_of_several else f" in {table.file}"
    log.ignored += [label + where for label in _describe(sheet, uses, where, _by_header, log)]


def _describe(
    sheet: Sheet, uses: Mapping[str, str], where: str, concern: Callable[[Column], str | None], log: Log
) -> list[str]:
    """Returns the ignored columns that hold numbers."""
    table = sheet.table
    operands = {k for formula in sheet.formulas.values() for k in columns_in(formula)}
    used = {
        position: role if sheet[role].header == role else f"{quote(sheet[role].header)} as {role}"
        for role, position in sheet.positions.items()
    }
    for header, use in uses.items():
        if (position := find_column(table, header)) is not None:
            used.setdefault(position, f"{quote(header)} {use}")
    log.notes.append(f"Columns used{where}: {', '.join(used.values())}.")
    ignored = [
        (quote(column.header) if column.header else f"{column.letter} (no header)", column)
        for position, column in enumerate(table.columns)
        if position not in used and position not in operands and (column.header or column.filled.any())
    ]
    if ignored:
        log.notes.append(f"Columns ignored{where}: {some((label for label, _ in ignored), 30)}.")
    concerns: dict[str, list[str]] = {}
    for label, column in ignored:
        if reason := concern(column):
            concerns.setdefault(reason, []).append(label)
    for reason, labels in concerns.items():
        log.warnings.append(
            f"{table.file}: ignored the column{'s' * (len(labels) > 1)} {some(labels)}, which {reason}"
        )
    return [label for label, column in ignored if has_numbers(column)]


def _may_hold_amounts() -> str:
    return f"may hold a cost or a limit; {option('columns', 'HEADER', 'ROLE')} puts a column to use"


def _by_header(column: Column) -> str | None:
    kind = vocabulary.kind_of(column.header)
    if kind in vocabulary.TEXT_KINDS or not column.filled.any():
        return None
    known = kind not in (None, "weight") and is_numeric(column)
    return _may_hold_amounts() if known or vocabulary.looks_like_cost_or_limit(column.header) else None


def _by_marks(column: Column) -> str | None:
    """Words that change what a row means."""
    texts = map(text_of, column.compacted().cells[:_MOST_MARKS])
    if mark := next(filter(_WHOLE.fullmatch, texts), None):
        return f"marks bids as {quote(mark)}; {option('indivisible', mark, column.header)} takes them whole"
    if vocabulary.looks_like_status(column.header) and len(np.unique(column.codes)) > 1:
        return f"may rule out some bids; {option('where', 'VALUE', column.header)} keeps the others"
    return None


def _by_gap(column: Column, sheet: Sheet) -> str | None:
    """A role that is missing has a default, which is wrong if the column is there under an unknown name."""
    kind = vocabulary.kind_of(column.header)
    if not column.filled.any():
        return "is blank" if kind in NAME_ROLES and kind not in sheet else None
    if is_numeric(column):
        sized = any(role in ("max_qty", "weight") or role.startswith(RESOURCE) for role in sheet.positions)
        harmless = kind in vocabulary.TEXT_KINDS or vocabulary.looks_harmless(column.header)
        return _may_hold_amounts() if not column.header or not (sized or harmless) else None
    if "supplier" not in sheet:
        matters = "fixed_cost" in sheet or ("product" in sheet and "min_qty" in sheet)
        role = "supplier" if matters and repeats(column) else None
    else:
        role = None if "product" in sheet or determines(sheet["supplier"], column) else "product"
    return role and f"may name the {role}; if so, give {option('columns', 'HEADER', role)}"
