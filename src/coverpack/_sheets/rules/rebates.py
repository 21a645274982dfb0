"""Read a table of rebates: a supplier, a threshold of spend or quantity, and a percentage or an amount."""

import re
from dataclasses import replace
from fractions import Fraction

import numpy as np

from coverpack._files import names
from coverpack._files.errors import quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Bools, Floats, nearest, show
from coverpack._model.rules.rebates import Rebate
from coverpack._sheets import rows
from coverpack._sheets.bids import Bids
from coverpack._sheets.columns import contents, headers, report, vocabulary
from coverpack._sheets.others import Others
from coverpack._sheets.sheet import Sheet
from coverpack._sheets.signs import Signs
from coverpack._tables import numbers, units
from coverpack._tables.header import find_header, under_header
from coverpack._tables.table import Cell, Column, Formatted, Table, text_of

# The first that fits a header gives its role.
_ROLES = {
    "upper end": r"^(to|up to|max|until|below)\b|\b(to|max)$",
    "from_quantity": r"qty|volume|\bunit\b|menge",
    "from_spend": r"spend|turnover|revenue|purchase|umsatz|(order|from|min|threshold).*(value|amount)",
    "threshold": r"\b(from|threshold|min|above|over|ab)\b",
    "rebate": r"rebate|discount|bonus|rabatt|\brate\b|percent|amount|%",
}


def find_rebates(others: Others) -> Table | None:
    given = others.options.rebates
    if given is None:
        return others.called("Rebates")
    return (
        None
        if isinstance(given, str) and not given
        else others.table("Rebates", others.source("rebates", given))
    )


def _meaning(header: str) -> str | None:
    text = vocabulary.plain(header[:100])
    if re.match(r"rebate|discount|bonus", text) and not re.search(_ROLES["threshold"], text):
        return "rebate"  # such as "Rebate on spend"
    role = next((role for role, pattern in _ROLES.items() if re.search(pattern, text)), None)
    return role or headers.loose_kind(header)


def _sheet(table: Table) -> Sheet:
    body = under_header(table, find_header(table, _meaning)[0], _meaning) if len(table) else table
    positions: dict[str, int] = {}
    for k, column in enumerate(body.columns):
        role = _meaning(column.header) if column.filled.any() else None
        if role == "product":
            raise body.error("a rebate holds for all of a supplier's products together", None, column)
        if role == "threshold":
            if not (units.currency_in(column.header) or contents.is_money(column)):
                raise body.error("call this column 'From spend' or 'From quantity'", None, column)
            role = "from_spend"
        if role == "rebate" and role in positions:
            role = "second rebate"
        if role in ("supplier", "from_spend", "from_quantity", "rebate", "second rebate"):
            if role in positions and role != "supplier":
                raise body.error(
                    f"this column says the same as {quote(body.columns[positions[role]].header)}",
                    None,
                    column,
                )
            positions.setdefault(role, k)
    if not {"supplier", "rebate"} <= positions.keys():
        present = some(quote(column.header) for column in body.columns if column.header) or "none"
        raise table.error(
            f"rebates need the columns Supplier, From spend or From quantity, and Rebate, not {present}"
        )
    if not positions.keys() & {"from_spend", "from_quantity"}:
        for k, column in enumerate(body.columns):
            if (
                k not in positions.values()
                and contents.is_numeric(column)
                and not contents.is_counter(column)
            ):
                cause = "if this is the threshold, call it 'From spend' or 'From quantity'; if not, add one"
                raise body.error(cause, None, column)
    return Sheet(body, positions, "rebate")


def read_rebates(table: Table, bids: Bids, signs: Signs, decimal: str | None, log: Log) -> list[Rebate]:
    if not table.filled_counts().any():
        return []
    sheet = _sheet(table)
    report.describe_listing(sheet, {}, log)
    sheet = rows.without_remarks(sheet, log)
    given = [role for role in sheet.number_roles if role.endswith("rebate")]
    columns = {
        role: _bare(sheet[role]) if role in given else sheet[role].compacted() for role in sheet.number_roles
    }
    read = dict(zip(columns, numbers.read_numbers(sheet.table, columns.values(), decimal), strict=True))
    for role, entry in read.items():
        stated = units.currency_in(sheet[role].header)
        for sign in {*entry.currencies.values(), *filter(None, [stated])}:
            signs.check_currency(sign, sheet.error("", None, role))
        if (wrong := (entry.values < 0) | np.isinf(entry.values)).any():
            raise sheet.error(
                f"{show(entry.values[wrong][0])} cannot be a threshold or a rebate", wrong, role
            )
    values = {role: np.nan_to_num(entry.values) for role, entry in read.items()}
    if (
        missing := np.all([np.isnan(read[role].values) for role in given], axis=0) & ~sheet[given[0]].filled
    ).any():
        raise sheet.error("the rebate is missing", missing, "rebate")
    rates = [_rates(sheet, role, values[role]) for role in given]
    rate = np.sum(rates, axis=0)
    amount = sum(np.where(own > 0, 0, values[role]) for role, own in zip(given, rates, strict=True))
    fields: dict[str, Floats] = {
        role: values[role] for role in ("from_spend", "from_quantity") if role in values
    }
    fields |= {"rate": rate, "amount": np.asarray(amount)}
    return [
        Rebate(item, **{field: float(entries[row]) for field, entries in fields.items()})
        for row, item in enumerate(_suppliers(sheet, bids))
        if item >= 0 and (fields["rate"][row] or fields["amount"][row])
    ]


def _is_percentage(cell: Cell) -> bool:
    return text_of(cell).endswith("%")


def _bare(column: Column) -> Column:
    """With 4% as 4."""

    def bare(cell: Cell) -> Cell:
        if isinstance(cell, Formatted) and cell.sign == "%":
            return float(Fraction(repr(cell.value)) * 100)
        return cell.removesuffix("%") if isinstance(cell, str) else cell

    column = column.compacted()
    return replace(column, cells=list(map(bare, column.cells)))


def _rates(sheet: Sheet, role: str, values: Floats) -> Floats:
    """The share of the spend, or 0 for an amount. A bare 0.04 could be either, or even 0.04%."""
    column, header = sheet[role], vocabulary.plain(sheet[role].header)
    is_marked: Bools = column.test(_is_percentage)
    is_money = column.test(lambda cell: isinstance(cell, Formatted) or bool(units.currency_in(text_of(cell))))
    bare = ~is_marked & ~is_money & (values > 0)
    says_percent, says_rate = (
        re.search(word, header) is not None for word in (r"%|percent|pct", r"\brate\b")
    )
    is_small = bare.any() and values[bare].max() < 1
    if says_rate and not says_percent and is_small:
        return np.where(bare, values, _hundredths(values) * is_marked)
    if "amount" not in header and (vague := bare & (values < 1) & (is_small or not says_percent)).any():
        cause = f"{show(values[vague][0])} could be a share or an amount; write it with % or a currency"
        raise sheet.error(cause, vague, role)
    is_rate = is_marked | (bare & (says_percent or says_rate))
    if (whole := is_rate & (values > 100)).any():
        raise sheet.error(f"a rebate cannot be {show(values[whole][0])}% of the spend", whole, role)
    return _hundredths(values) * is_rate


def _hundredths(values: Floats) -> Floats:
    return np.array([float(Fraction(repr(value)) / 100) for value in values.tolist()])


def _suppliers(sheet: Sheet, bids: Bids) -> list[int]:
    """A blank is the supplier above it. -1 stands for one whose bids were all left out."""
    items, name = [], ""
    for row in range(len(sheet.table)):
        name = text_of(sheet["supplier"][row]) or name
        items.append(bids.suppliers.find(name))
        if items[-1] < 0 and names.key(name) not in bids.left_out.get("supplier", ()):
            cause = f"{quote(name)} has a rebate but no bids{nearest(name, bids.suppliers.labels)}"
            raise sheet.error(cause if name else "the supplier is missing", row, "supplier")
    return items
