"""Say which columns were used and which ignored, and warn of the ignored ones that may matter."""

from collections.abc import Callable, Iterable

from coverpack._files.errors import option, quote, some
from coverpack._files.options import Log
from coverpack._files.sheets import vocabulary
from coverpack._files.sheets.contents import determines, is_numeric, repeats
from coverpack._files.sheets.sheet import NAME_ROLES, RESOURCE, Sheet, position_of
from coverpack._files.tables.table import Column, letter


def describe_bids(sheet: Sheet, filters: Iterable[str], log: Log) -> None:
    """`filters` has the headers by which options pick rows."""
    where = f" in sheet {quote(sheet.table.sheet)}" if sheet.table.is_one_of_several else ""
    _describe(
        sheet, filters, where, lambda column: _costs_or_limits(column) or _fills_a_gap(column, sheet), log
    )


def describe_listing(sheet: Sheet, filters: Iterable[str], log: Log) -> None:
    table = sheet.table
    where = f" in sheet {quote(table.sheet)}" if table.is_one_of_several else f" in {table.file}"
    _describe(sheet, filters, where, _costs_or_limits, log)


def _describe(
    sheet: Sheet, filters: Iterable[str], where: str, concern: Callable[[Column], str | None], log: Log
) -> None:
    table = sheet.table
    used = {
        position: role if sheet[role].header == role else f"{quote(sheet[role].header)} as {role}"
        for role, position in sheet.positions.items()
    }
    for header in filters:
        used.setdefault(position_of(table, header), f"{quote(header)} to pick rows")
    log.notes.append(f"Columns used{where}: {', '.join(used.values())}.")
    ignored = [
        (quote(column.header) if column.header else f"{letter(position)} (no header)", column)
        for position, column in enumerate(table.columns)
        if position not in used and (column.header or column.filled.any())
    ]
    if ignored:
        log.notes.append(f"Columns ignored{where}: {some((label for label, _ in ignored), 30)}.")
    concerns: dict[str, list[str]] = {}
    for label, column in ignored:
        is_name = vocabulary.kind_of(column.header) in set(NAME_ROLES) - set(sheet.positions)
        if reason := concern(column) if column.filled.any() else "is blank" * is_name:
            concerns.setdefault(reason, []).append(label)
    for reason, labels in concerns.items():
        log.warnings.append(
            f"{table.file}: ignored the column{'s' * (len(labels) > 1)} {some(labels)}, which {reason}; "
            f"{option('columns', 'HEADER', 'ROLE')} puts a column to use"
        )


def _costs_or_limits(column: Column) -> str | None:
    kind = vocabulary.kind_of(column.header)
    if kind in vocabulary.TEXT_KINDS:
        return None
    if vocabulary.looks_like_cost_or_limit(column.header) or (
        kind not in (None, "weight") and is_numeric(column)
    ):
        return "may hold a cost or a limit"
    return None


def _fills_a_gap(column: Column, sheet: Sheet) -> str | None:
    """A role that is missing has a default, which is wrong if the column is there under an unknown name."""
    if is_numeric(column):
        sized = any(role in ("max_qty", "weight") or role.startswith(RESOURCE) for role in sheet.positions)
        named = vocabulary.kind_of(column.header) in vocabulary.TEXT_KINDS
        if not column.header or not (sized or named):
            return "may hold a cost or a limit"
    elif "supplier" not in sheet:
        if (
            ("fixed_cost" in sheet or "product" in sheet)
            and repeats(column)
            and sheet.filled("fixed_cost", "min_qty").any()
        ):
            return "may name the supplier"
    elif "product" not in sheet and not determines(sheet["supplier"], column):
        return "may name the product"
    return None
