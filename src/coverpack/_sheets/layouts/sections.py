"""Take apart the tables that stand above one another in a sheet, with blank rows between them."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, takewhile

import numpy as np

from coverpack._files import names
from coverpack._files.errors import Setting, asking, showing
from coverpack._sheets.columns.headers import loose_kind
from coverpack._sheets.columns.preview import preview
from coverpack._sheets.columns.vocabulary import kind_of
from coverpack._tables import numbers
from coverpack._tables.table import Table, column_of, text_of

_MOST_GAPS, _TITLE_ROWS = 2000, 15
_TITLES = ("rules", "rebates")
_LISTS = ("demand", "fixed_cost", "capacity", "?capacity")


def split_sections(table: Table, holds_bids: Callable[[Table], bool]) -> tuple[Table, list[Table]]:
    """The table of bids with any title above it, and the other tables."""
    starts = _starts(table)
    if not any(starts):
        return table, []
    bounds = list(pairwise(sorted({0, *starts, len(table)})))
    sections = [table.take(slice(start, end)) for start, end in bounds]
    fitting = [k for k, section in enumerate(sections) if bounds[k][0] in starts and holds_bids(section)]
    if not fitting:
        return table, []
    main = fitting[0]
    header = starts[bounds[main][0]]
    kept, others = np.ones(len(table), bool), []
    for k, (section, (start, end)) in enumerate(zip(sections, bounds, strict=True)):
        if start in starts and _signature(table, starts[start]) != _signature(table, header):
            if k in fitting:
                raise _which(table, [sections[k] for k in fitting])
            if _stands_apart(table, starts[start], section, header):
                kept[start:end] = False
                others.append(_titled(section, starts[start] - start))
    return table.take(kept), others


def _starts(table: Table) -> dict[int, int]:
    """By the position where a table starts, perhaps with a title, the position of its header."""
    counts = np.append(table.filled_counts(), [0, 0, 0])
    after_gap = np.flatnonzero((counts > 0) & (np.append(0, counts[:-1]) == 0))
    found = {}
    for start in after_gap[:_MOST_GAPS].tolist() if len(after_gap) > 1 else ():
        if counts[start] == 1 and counts[start + 1] and names.key(table.first_text(start)) in _TITLES:
            found[start] = start + 1
        header = next((k for k in range(start, start + 3) if counts[k] != 1), start)
        if start == after_gap[0]:
            top = takewhile(counts.__getitem__, range(start, start + _TITLE_ROWS))
            header = max(top, key=lambda k: counts[k] * all(map(_is_label, table.row(k))))
        if counts[header] > 1 and counts[header + 1] and all(map(_is_label, table.row(header))):
            found[start] = header
    return found


def _is_label(cell: object) -> bool:
    if not isinstance(cell, str):
        return False
    return not cell or not (
        numbers.is_amount(cell) or numbers.is_error(cell) or numbers.word_value(cell) is not None
    )


def _signature(table: Table, position: int) -> list[str]:
    return [names.key(text_of(cell)) for cell in table.row(position)]


def _stands_apart(table: Table, position: int, section: Table, main: int) -> bool:
    """Whether a row of words heads a table of its own, and is no subheading or bid within the main one."""
    labels = list(map(text_of, table.row(position)))
    if names.key(section.first_text(0)) in _TITLES:
        return True
    if len({loose_kind(label) for label in labels if label} - {None}) > 1:
        return True
    if position < main:
        return any(
            kind_of(section.first_text(row)) in _LISTS for row in np.flatnonzero(section.filled_counts())[:3]
        )
    used = section.filled_columns()
    is_labelled = all(label for label, is_used in zip(labels[1:], used[1:], strict=True) if is_used)
    is_narrower = used.tolist() != [cell != "" for cell in table.row(main)]
    return is_labelled and (is_narrower or not labels[0])


def _titled(section: Table, header: int) -> Table:
    """With its title for the name of its sheet. One row of amounts under their names is turned upright."""
    title = section.first_text(0) if header else ""
    filled = (np.flatnonzero(section.filled_counts()[header:]) + header).tolist()
    columns = [column for column in section.columns if column.take(np.array(filled)).filled.any()]
    if len(filled) != 2 or len(columns) < 3 or not all(numbers.is_amount(c[filled[1]]) for c in columns[1:]):
        return replace(section, sheet=title)
    side = [title, *(text_of(columns[0][row]) for row in filled[::-1])]
    if not (name := next((text for text in side if kind_of(text) in _LISTS), "")):
        return replace(section, sheet=title)
    upright = [column_of("", [c[row] for c in columns[1:]]) for row in filled]
    rows = np.full(len(columns) - 1, section.rows[filled[1]])
    return replace(section, columns=upright, rows=rows, sheet=name, lengths=None)


def _span_of(section: Table) -> str:
    filled = section.rows[section.filled_counts() > 0]
    return f"{filled[0]}-{filled[-1]}"


def _which(table: Table, sections: list[Table]) -> ValueError:
    spans = list(map(_span_of, sections[:8]))
    choices = {f"they are in rows {span}": Setting("rows", span) for span in spans}
    error = asking(table.error(f"several tables could hold the bids, in rows {', '.join(spans)}"), choices)
    return showing(error, lambda: "\n\n".join(preview(section, {}) for section in sections[:3]))
