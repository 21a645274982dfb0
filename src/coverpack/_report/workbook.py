"""Reports as Excel workbooks: a sheet for each table, with real numbers, and a summary."""

import io
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from coverpack._report.report import Report
from coverpack._report.table import Column, Table

_MOST_ROWS = 1_048_576 - 2
_WIDEST, _SUMMARY_WIDTH, _FILTERED_FROM = 70, 110, 20
_LINE_POINTS, _MOST_POINTS = 15, 409
_HEADER = {"bold": True, "font_color": "white", "bg_color": "#24405E"}
_TOTAL = {"bold": True, "top": 1}


def write(report: Report, path: Path) -> None:
    tables = [*report.scenarios, *report.tables, *report.terms]
    if any(len(table) > _MOST_ROWS for table in tables):
        raise ValueError(f"a sheet of a workbook holds {_MOST_ROWS:,} lines, which is too few; write a .csv")
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for table in tables:
            _write_table(book, table)
        _write_summary(book, report)
    path.write_bytes(stream.getvalue())


def _number_format(decimals: int, percent: bool = False, signed: bool = False) -> dict[str, str]:
    digits = f"#,##0{'.' * (decimals > 0)}{'0' * min(decimals, 30)}{'%' * percent}"
    return {"num_format": f"+{digits};-{digits};{digits}" if signed else digits}


def _style(column: Column) -> dict[str, Any]:
    if column.decimals is None:
        return {"align": "left", "valign": "top", "indent": 1, "text_wrap": column.prose}
    return {"align": "right", "valign": "top"} | _number_format(
        column.decimals, column.percent, column.signed
    )


def _write_table(book: Any, table: Table) -> None:
    sheet, totals = book.add_worksheet(table.title), table.totals()
    for k, column in enumerate(table.columns):
        style = _style(column)
        _put(sheet, 0, k, column.header, book.add_format(style | _HEADER))
        body = book.add_format(style)
        for row, value in enumerate(column.values, 1):
            _put(sheet, row, k, value, body)
        sample = list(column.values[:1000])
        if totals:
            _put(sheet, len(table) + 1, k, totals[k], book.add_format(style | _TOTAL))
            sample.append(totals[k])
        width = 4 + max([len(column.header), *map(len, map(column.show, sample))])
        sheet.set_column(k, k, min(_WIDEST, width))
    for row, texts in enumerate(zip(*(c.values for c in table.columns if c.prose), strict=True), 1):
        _fit_row(sheet, row, max((text or "" for text in texts), key=len), _WIDEST)
    if len(table) > _FILTERED_FROM:
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    _fit_page(sheet)


def _write_summary(book: Any, report: Report) -> None:
    sheet = book.add_worksheet("Summary")
    label = book.add_format({"bold": True, "valign": "top"})
    text = book.add_format({"text_wrap": True, "valign": "top"})
    _put(sheet, 0, 0, report.headline, label)
    if report.amount is not None:
        decimals = len(f"{report.amount:f}".partition(".")[2])
        _put(
            sheet,
            0,
            1,
            report.amount,
            book.add_format({"bold": True, "align": "left"} | _number_format(decimals)),
        )
    origin = report.origin
    sections: dict[str, Sequence[str | None]] = {
        "Currency": [origin.currency],
        "Status": [report.status],
        "Ignored": origin.caveats,
        "Fault": report.faults[:10_000],
        "Rule": report.rules_beside_terms,
        "Surplus": report.surplus,
        "Hint": report.hints,
        "Source": [origin.name],
        "Warning": origin.warnings,
        "Note": [*origin.notes, *report.footnotes],
    }
    entries = [(name, line) for name, lines in sections.items() for line in lines if line]
    for row, (name, line) in enumerate(entries, 1):
        _put(sheet, row, 0, name, label)
        _put(sheet, row, 1, line, text)
        _fit_row(sheet, row, line, _SUMMARY_WIDTH)
    sheet.set_column(0, 0, 14)
    sheet.set_column(1, 1, _SUMMARY_WIDTH)
    _fit_page(sheet)


def _fit_row(sheet: Any, row: int, text: str, width: int) -> None:
    """LibreOffice does not grow a row for its wrapped text, which then runs into the next."""
    if len(text) > width:
        sheet.set_row(row, min(_MOST_POINTS, _LINE_POINTS * len(textwrap.wrap(text, width))))


def _fit_page(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _put(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    """Text is written as text, whatever it starts with."""
    if value is None or value == "":
        sheet.write_blank(row, column, None, style)
    elif not isinstance(value, str):
        sheet.write_number(row, column, float(value), style)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for its own markup. As runs of rich text, it is escaped.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], style)
    else:
        sheet.write_string(row, column, value.encode("utf-8", "backslashreplace").decode(), style)
