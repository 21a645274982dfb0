"""Tell a sheet's data from what people put around it. Every row that is skipped is reported."""

import math
import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from coverpack._files import names
from coverpack._files.errors import FileError, quote
from coverpack._files.options import Log
from coverpack._model.arguments import Bools
from coverpack._sheets.sheet import Sheet
from coverpack._tables import numbers, units
from coverpack._tables.table import Cell, Column, Table, text_of

_TOTAL_WORDS = (
    r"(?:grand |sub-? ?)?totals?|sum|summe|(?:gesamt|zwischen)summe|gesamt|ergebnis|sous-total|totale|totaal"
    r"|suma|razem|average|итого|合計|合计|总计"
)
_TOTAL = re.compile(rf"\W*(?:(?:{_TOTAL_WORDS})\b\W*(.*?)|(.*?)\W+(?:{_TOTAL_WORDS}))\W*", re.IGNORECASE)
_HAS_TOTAL_WORD = re.compile(r"tota|sum|average|gesamt|ergebnis|razem|итого|合計|合计|总计")
_WHAT_IS_TOTALLED = {
    "",
    "all",
    "cost",
    "costs",
    "value",
    "amount",
    "quantity",
    "qty",
    "demand",
    "bids",
    "général",
}
_UNIT_WORDS = re.compile(
    r"[(\[].*[)\]]|units?|qty|number|amount|money|currency|per .*|.*/unit", re.IGNORECASE
)
_REMARK = re.compile(r"# |//|[*^†‡§¹²³⁴]|[(\[]\w[)\]] |(notes?|source|nb)\b", re.IGNORECASE)
_CAPTIONS = re.compile(r"|-+|[(\[].*[)\]]|name|text|units?|id", re.IGNORECASE)


def data_rows(sheet: Sheet, above: Table, log: Log) -> Sheet:
    """Without units, repeated headers, totals and footnotes. `above` has the rows down to the header."""
    _check_end(sheet)
    sheet = _without_headings(sheet, above, log)
    sheet = _skip(sheet, _totals(sheet, log), "totals", log)
    sheet = _skip(sheet, ~sheet.filled(*sheet.positions), "nothing in the columns used", log)
    warn_of_hidden(sheet.table, log)
    return sheet


def warn_of_hidden(table: Table, log: Log) -> None:
    if table.hidden_rows and (hidden := np.isin(table.rows, list(table.hidden_rows))).any():
        log.warnings.append(f"{table.file}: hidden rows count like any other: {table.places(hidden)}")


def _skip(sheet: Sheet, rows: Bools, what: str, log: Log) -> Sheet:
    note_skipped(sheet.table, rows, what, log)
    return sheet.take(~rows)


def note_skipped(table: Table, rows: Bools, what: str, log: Log) -> None:
    if rows.any():
        where = f" of sheet {quote(table.sheet)}" if table.is_one_of_several else ""
        log.notes.append(f"Skipped {table.places(rows)}{where}: {what}.")


def declines(cell: Cell) -> bool:
    """A program's word for a blank, such as NaN, is a missing price rather than a refusal to bid."""
    if not isinstance(cell, str) or cell[:1].isdigit() or cell.lower() in ("", "nan", "null"):
        return False
    value = numbers.word_value(cell)
    return value is not None and math.isnan(value)


def _check_end(sheet: Sheet) -> None:
    table = sheet.table
    if table.lengths is None or len(table) < 2 or not table.open_ended:
        return
    apart = table.rows[-1] > table.rows[-2] + 1 and table.filled_counts()[-1] < 3
    remark = _REMARK.match(text := table.first_text(-1)) or says_total(text)
    if table.lengths[-1] < table.lengths[:-1].min() and not (apart or remark):
        cause = f"the last row has {table.lengths[-1]} of {table.lengths[-2]} cells; the file seems cut off"
        raise table.error(cause, len(table) - 1)


def _without_headings(sheet: Sheet, above: Table, log: Log) -> Sheet:
    """A printed report repeats its title, header and units on each page."""
    wordy = ~sheet.has_numbers
    headings = {_signature(above.row(position)) for position in range(len(above))}
    units_row = np.zeros(len(sheet.table), bool)
    if wordy[:1].any() and _is_units_row(sheet):
        units_row[0] = True
        headings.add(_signature(sheet.table.row(0)))
        sheet = replace(sheet, unit_row={role: text_of(sheet[role][0]) for role in sheet.number_roles})
        sheet, wordy = _skip(sheet, units_row, "units", log), wordy[1:]
    headings.add(_signature([column.header for column in sheet.table.columns]))
    for row in np.flatnonzero(wordy).tolist():
        cells = sheet.table.row(row)
        rule = all(re.fullmatch(r"[-=_:*+ ]*", text_of(cell)) for cell in cells)
        wordy[row] = rule or _signature(cells) in headings
    return _skip(sheet, wordy, "a repeated heading or a rule", log)


def _signature(cells: list[Cell]) -> tuple[str, ...]:
    return tuple(names.key(text_of(cell)) for cell in cells)


def _is_units_row(sheet: Sheet) -> bool:
    texts = [text_of(sheet[role][0]) for role in sheet.number_roles]
    unit_like = sum(bool(any(units.unit_of(text)) or _UNIT_WORDS.fullmatch(text)) for text in texts)
    unnamed = all(_CAPTIONS.fullmatch(text_of(sheet[role][0])) for role in sheet.name_roles)
    return unit_like >= (1 if unnamed else 2)


def _totals(sheet: Sheet, log: Log) -> Bools:
    """A firm may be called Total, so the label alone does not decide."""
    table = sheet.table
    named = [sheet[role] for role in sheet.name_roles]
    labelled = np.zeros(len(table), bool)
    for column in {*named, table.columns[0]}:
        labelled |= _total_labels(column, named)
    incomplete = ~np.all([column.filled for column in named], axis=0) if named else np.True_
    totals = labelled & (incomplete | ~sheet.first_operand(sheet.main).filled)
    with_data = np.flatnonzero(sheet.filled(*sheet.number_roles))
    if len(with_data) > 2 and not totals[last := with_data[-1]]:
        has_word = any(_TOTAL.fullmatch(text_of(cell)[:100]) for cell in table.row(last))
        nameless = not sheet.filled(*sheet.name_roles)[last]
        if (has_word and (len(named) < 2 or not all(column[last] for column in named))) or nameless:
            sums = _sums(sheet, ~totals & (np.arange(len(table)) <= last))
            if any(sums) and (has_word or named or not sheet[sheet.main][last]):
                totals[last] = True
            elif len(sums) > 1 and all(sums):
                log.warnings.append(
                    str(table.error("read as data, but it is the sum of the rows above", last))
                )
    if (kept := labelled & ~totals).any():
        log.warnings.append(f"{table.file}: {table.places(kept)} read as data, but the name may mean a total")
    return totals


def says_total(text: str, known: Collection[str] = ()) -> bool:
    """Such as "Total" or "Total cost", or "North Mill total" if that name's key is known."""
    match = len(text) < 200 and _HAS_TOTAL_WORD.search(text.lower()) and _TOTAL.fullmatch(text)
    return bool(
        match and ((key := names.key(match[1] or match[2] or "")) in _WHAT_IS_TOTALLED or key in known)
    )


def has_total_word(text: str, anywhere: bool) -> bool:
    """As `says_total`, or with `anywhere` also such as "Schedule B subtotal (items 5 to 9)"."""
    return says_total(text) or (anywhere and re.search(rf"(?i)\b(?:{_TOTAL_WORDS})\b", text) is not None)


def _total_labels(column: Column, named: list[Column]) -> Bools:
    if not _HAS_TOTAL_WORD.search("\n".join(map(str, column.cells)).lower()):
        return np.zeros(len(column.codes), bool)
    known = {names.key(text_of(cell)) for other in named for cell in other.cells}
    return column.test(lambda cell: says_total(text_of(cell), known))


def _sums(sheet: Sheet, rows: Bools) -> list[bool]:
    """For each number on the last of these rows, whether it is the sum of those above."""
    part = sheet.take(rows)
    found = []
    for role in (role for role in part.number_roles if numbers.is_number(part[role][-1])):
        column, matches = part[role].compacted(), False
        for mark in ".,":
            try:
                values = numbers.read_numbers(part.table, [column], mark)[0].values
            except FileError:
                continue
            matches |= bool(values[-1] and math.isclose(values[-1], np.nansum(values[:-1])))
        found.append(matches)
    return found


def filled_down(sheet: Sheet, needs_names: Bools, log: Log) -> Sheet:
    """Copy a name into the blanks below it, where the sheet writes each group's name only once."""
    original = sheet
    for role in sheet.name_roles:
        column = sheet[role]
        blank = needs_names & ~column.filled
        if not (blank.any() and _is_grouped(original, role, blank)):
            continue
        latest = np.maximum.accumulate(np.where(column.filled, np.arange(len(blank)), 0))
        sheet = sheet.recoded(role, np.where(blank, column.codes[latest], column.codes))
        log.warnings.append(
            f"{sheet.table.file}: a blank {role} is read as the one above it, in {sheet.table.places(blank)}"
        )
    return sheet


def _is_grouped(sheet: Sheet, role: str, blank: Bools) -> bool:
    """Otherwise a blank is more likely a slip."""
    codes = sheet[role].codes
    written = codes[codes > 0]
    others = [other for other in sheet.name_roles if other != role]
    if not others:
        return "min_qty" in sheet and blank.sum() > 1 and len(np.unique(written)) == len(written)
    # The later rows of a list of price breaks have neither name.
    return len(np.unique(written)) == len(written) or not sheet.filled(*others)[blank].any()


def without_remarks(sheet: Sheet, log: Log) -> Sheet:
    """Skip footnotes, and lines of text between the bids. What could be a bid with no price stays."""
    table, wordy = sheet.table, ~sheet.has_numbers
    remarks = np.zeros(len(table), bool)
    if wordy.any() and not wordy.all():
        below = np.arange(len(table)) > np.flatnonzero(~wordy)[-1]
        remarks = np.cumsum(below & (np.diff(table.rows, prepend=0) > 1)) > 0
        alone = table.filled_counts() == 1
        for row in np.flatnonzero(wordy & ~remarks).tolist():
            text = table.first_text(row)
            is_heading = alone[row] and (len(sheet.name_roles) == 2 or len(text.split()) > 4)
            remarks[row] = (
                is_heading or bool(_REMARK.match(text)) or (below[row] and remarks[row - 1] and alone[row])
            )
    if remarks.any():
        text = quote(table.first_text(int(remarks.argmax())))
        log.warnings.append(f"{table.file}: skipped {table.places(remarks)} as a remark: {text}")
    sheet = sheet.take(~remarks)
    _warn_of_short_rows(sheet, log)
    return sheet


def _warn_of_short_rows(sheet: Sheet, log: Log) -> None:
    lengths = sheet.table.lengths
    last = max((k for role, k in sheet.positions.items() if role not in sheet.formulas), default=0)
    if lengths is not None and (short := lengths <= last).any():
        log.warnings.append(
            f"{sheet.table.file}: missing last cells are read as blank, in {sheet.table.places(short)}"
        )


def warn_of_data_above(sheet: Sheet, above: Table, log: Log) -> None:
    """Rows above the header are taken for a title."""
    title = above.take(above.filled_counts() > 0).take(slice(-1))
    if not len(title) or not title.rows[-1]:
        return
    note_skipped(title, np.ones(len(title), bool), "above the header", log)
    bids = title.columns[sheet.positions[sheet.main]].test(numbers.is_number) & (title.filled_counts() > 2)
    if bids.any():
        log.warnings.append(f"{title.file}: numbers above the header are not read, in {title.places(bids)}")
