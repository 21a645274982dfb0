"""Reports as JSON and CSV."""

import csv
import io
import json
from itertools import chain
from typing import Any

from coverpack._model.decimals import exactly
from coverpack._report.report import Report
from coverpack._report.table import Column, Table

_MOST_IN_A_CELL = 100
_FORMULA_STARTS = tuple("=+-@\t\r'\uff1d\uff0b\uff0d\uff20")


def as_json(report: Report) -> str:
    origin = report.origin
    context = {
        "rules": report.rules,
        "hints": report.hints,
        "notes": origin.notes,
        "warnings": origin.warnings,
        "ignored_columns": origin.ignored,
    }
    return json.dumps(report.fields() | context | {"currency": origin.currency}, allow_nan=False) + "\n"


def as_csv(report: Report) -> str:
    """The first table, or the scenarios. Two more columns give the status and the rules, once.

    There is no row of totals, so the file is plain data. The byte-order mark tells Excel that it is UTF-8.
    """
    tables = report.scenarios or report.tables[:1]
    columns = tables[0].columns if tables else []
    rows = (list(map(_cell, columns, row)) for row in chain.from_iterable(table.rows() for table in tables))
    stream = io.StringIO()
    stream.write("\ufeff")
    writer = csv.writer(stream)
    writer.writerow([*(column.header for column in columns), "Status", "Rules"])
    status = " ".join([report.status, *report.origin.caveats, *report.faults[:100]])
    terms = [line for table in report.terms for line in _sentences(table)]
    rules = " ".join([*report.rules_beside_terms, *terms])
    with exactly():
        writer.writerow([*next(rows, [""] * len(columns)), status, rules])
        writer.writerows([*row, "", ""] for row in rows)
    return stream.getvalue()


def _sentences(table: Table) -> list[str]:
    """Each row as "Rule: at most 2 suppliers; binds: yes; ...", for a cell that holds them all."""
    headers = [column.header.lower() if k else column.header for k, column in enumerate(table.columns)]
    rows = (zip(headers, table.shown(row), strict=True) for row in table.shortened(_MOST_IN_A_CELL).rows())
    return ["; ".join(f"{header}: {cell}" for header, cell in row if cell) + "." for row in rows]


def _cell(column: Column, value: Any) -> str:
    if value is None:
        return ""
    if column.decimals is None:
        # After an apostrophe, a spreadsheet takes the rest as text and not as a formula.
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else str(value)
    if column.percent:
        return f"{value:z.{column.decimals}%}"
    text = f"{value:z.{column.decimals}f}"
    return text if type(value)(text) == value else f"{value.normalize():f}"
