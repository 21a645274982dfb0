"""Stop where the columns do not settle the problem, and offer the options that would."""

from coverpack._files.errors import FileError, Setting, asking, quote
from coverpack._sheets.columns.candidates import Candidates, called
from coverpack._sheets.columns.contents import is_counter, is_numeric
from coverpack._sheets.sheet import MONEY_ROLES
from coverpack._tables.table import Column, Table

_MOST_CHOICES = 6


def check(columns: Candidates, table: Table, whole: bool) -> None:
    if columns.questions:
        raise columns.questions[0]
    # Fixed amounts alone will do, unless the price may be hiding under a header that is not known.
    numeric = [column for column in columns.unused().values() if is_numeric(column)]
    hiding = not whole and "unit_price" not in columns.chosen and numeric
    if not any(role in columns for role in (MONEY_ROLES[:2] if hiding else MONEY_ROLES)):
        role = "fixed_cost" if whole else "unit_price"
        raise asking(table.error("no column is known as the price"), choices_for(role, table, numeric))
    for one, other in (("unit_price", "unit_profit"), ("weight", "min_qty"), ("weight", "max_qty")):
        if one in columns and other in columns:
            raise table.error(f"a sheet cannot have both a {one} and a {other} column")
    if not (whole or "max_qty" in columns or "max_qty" in columns.chosen):
        for position, column in columns.of_kind("?unit").items():
            columns.rivals[position] = "max_qty"
            raise _numbers_under_unit(table, column)


def choices_for(role: str, table: Table, columns: list[Column]) -> dict[str, Setting]:
    """One for each column that could fill a role."""
    labels = [called(table, column) for column in columns if not is_counter(column)][:_MOST_CHOICES]
    return {
        f"the {role.replace('_', ' ')} is under {quote(label)}": Setting("columns", label, role)
        for label in labels or ["HEADER"]
    }


def _numbers_under_unit(table: Table, column: Column) -> FileError:
    label = called(table, column)
    return asking(
        table.error("these are numbers, so not units of measure", None, column),
        {
            "they are the most that each bid offers": Setting("columns", label, "max_qty"),
            "they play no part": Setting("columns", "", "max_qty"),
        },
    )
