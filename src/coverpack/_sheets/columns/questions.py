"""Stop where the columns do not settle the problem, and offer the options that would."""

from coverpack._files.errors import FileError, Setting, asking, quote
from coverpack._sheets.columns.candidates import Candidates, called
from coverpack._sheets.columns.contents import determines, is_counter, is_numeric
from coverpack._sheets.columns.wording import has_known_word
from coverpack._sheets.sheet import MONEY_ROLES, Sheet
from coverpack._tables.table import Column, Table, text_of
from coverpack._tables.units import currency_in

_MOST_CHOICES = 6
GRID_CHOICES = {
    "each column is a supplier": Setting("layout", "supplier_columns"),
    "each row is a supplier": Setting("layout", "supplier_rows"),
    "each row is to be assigned to a column": Setting("problem", "assignment"),
}


def check(columns: Candidates, table: Table, whole: bool) -> None:
    if columns.questions:
        raise columns.questions[0]
    # Fixed amounts alone will do, unless the price may be hiding under a header that is not known.
    numeric = [column for column in columns.unused().values() if is_numeric(column)]
    hiding = not whole and "unit_price" not in columns.chosen and numeric
    if not any(role in columns for role in (MONEY_ROLES[:2] if hiding else MONEY_ROLES)):
        role = "fixed_cost" if whole else "unit_price"
        choices = choices_for(role, table, numeric) | grid_choices([] if whole else numeric)
        raise asking(table.error("no column is known as the price"), choices)
    for one, other in (("unit_price", "unit_profit"), ("weight", "min_qty"), ("weight", "max_qty")):
        if one in columns and other in columns:
            raise table.error(f"a sheet cannot have both a {one} and a {other} column")
    if not (whole or "max_qty" in columns or "max_qty" in columns.chosen):
        for position, column in columns.of_kind("?unit").items():
            columns.rivals[position] = "max_qty"
            raise _numbers_under_unit(table, column)


def choices_for(role: str, table: Table, columns: list[Column]) -> dict[str, Setting]:
    """One for each column that could fill a role. For a price, those that show a currency come first."""
    fitting = [column for column in columns if not is_counter(column)]
    if role in MONEY_ROLES:
        fitting.sort(key=lambda column: not currency_in(f"{column.header} {text_of(column[0])}"))
    labels = [called(table, column) for column in fitting[:_MOST_CHOICES]]
    return {
        f"the {role.replace('_', ' ')} is under {quote(label)}": Setting("columns", label, role)
        for label in labels or ["HEADER"]
    }


def no_total(sheet: Sheet, role: str, amount: Setting) -> FileError:
    """`amount` is how to give the demand or the capacity as a number."""
    table, product = sheet.table, sheet.get("product")
    free = [
        c
        for k, c in enumerate(table.columns)
        if k not in sheet.positions.values() or c is sheet.get("max_qty")
    ]
    fitting = [column for column in free if is_numeric(column) and determines(product, column)]
    choices = {"it is not in the sheet": amount} | (choices_for(role, table, fitting) if fitting else {})
    if role == "demand" and amount.key is not None:
        choices["one of each is wanted"] = Setting("columns", 1, role)
    return asking(sheet.error(f"there is no {role}"), choices)


def grid_choices(numeric: list[Column]) -> dict[str, Setting]:
    """For a table with several columns of numbers and no known price."""
    return GRID_CHOICES if sum(not has_known_word(column.header) for column in numeric) > 1 else {}


def _numbers_under_unit(table: Table, column: Column) -> FileError:
    label = called(table, column)
    return asking(
        table.error("these are numbers, so not units of measure", None, column),
        {
            "they are the most that each bid offers": Setting("columns", label, "max_qty"),
            "they play no part": Setting("columns", "", "max_qty"),
        },
    )
