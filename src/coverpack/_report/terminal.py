"""Reports on a terminal, or in a pipe."""

from collections.abc import Iterable, Sequence
from typing import TextIO

from rich import box
from rich import table as rich_table
from rich.cells import cell_len
from rich.console import Console, JustifyMethod
from rich.text import Text

from coverpack._model.sparse import entries, same
from coverpack._model.words import counted, visible
from coverpack._report.report import Report
from coverpack._report.table import Table

# Up to the first number of rows are shown in full; of more, only the second.
_MOST_ROWS, _SAMPLE_ROWS = 200, 30
_TONES = {"good": "green", "fair": "yellow", "bad": "red"}
_GAP = 2
_LEAST_TEXT_WIDTH, _LEAST_PROSE_WIDTH = 22, 20
_UNWRAPPED = 1_000_000


def show(report: Report, stream: TextIO) -> None:
    """Print a report. The total comes last, to stay in view, and without separators, for searching."""
    width = None if stream.isatty() else _UNWRAPPED
    console = Console(file=stream, width=width)
    if console.legacy_windows:  # it would print the codes for colours as text
        console = Console(file=stream, width=width, color_system=None)
    footnotes = list(report.footnotes)
    with console.capture() as capture:
        _paragraph(console, _texts(report.origin.notes, "dim"))
        for table in report.scenarios or [*_telling(report), *report.terms]:
            if report.scenarios:
                console.print(Text(table.title, "bold"))
            if len(table) > _MOST_ROWS:
                footnotes.append(f"For all {counted(len(table), table.row_noun)}, write a workbook with -o.")
                table = table.shortened(_SAMPLE_ROWS)
            _draw(console, table)
            console.print()
        _paragraph(console, _texts(f"Surplus of {line}" for line in report.surplus))
        _paragraph(console, _texts(report.hints, "cyan"))
        _paragraph(
            console,
            _texts(report.rules if report.scenarios else report.rules_beside_terms)
            + _texts(footnotes, "dim"),
        )
        console.print(*_conclusion(report), sep="\n")
    stream.writelines(line.rstrip() + "\n" for line in capture.get().splitlines())


def _conclusion(report: Report) -> list[Text]:
    amount = "" if report.amount is None else f": {report.money(grouped=False)}"
    faults = [f"- {fault}" for fault in report.faults[:_MOST_ROWS]]
    if len(report.faults) > _MOST_ROWS:
        faults.append(f"and {len(report.faults) - _MOST_ROWS:,} more, which --json lists")
    headline = _texts([report.headline + amount], "bold")
    return (
        _texts(report.origin.caveats, "yellow")
        + headline
        + _texts([report.status], _TONES[report.tone])
        + _texts(faults)
    )


def _telling(report: Report) -> Sequence[Table]:
    """The lines and the dimensions. Items take the place of lines that would only repeat the input."""
    if report.ledger is None:
        return report.tables
    lines, items, dimensions = report.tables
    problem = report.ledger.problem
    rigid = problem.fixed.ndim == 1 and problem.shape[1] > 1 and same(*problem._cells[:2])
    return [items if rigid and not entries(problem._cells.unit).any() else lines, dimensions]


def _texts(lines: Iterable[str], style: str = "") -> list[Text]:
    """Unlike a string, a `Text` is never read as markup."""
    return [Text(visible(line), style) for line in lines]


def _paragraph(console: Console, texts: list[Text]) -> None:
    if texts:
        console.print(*texts, Text(), sep="\n")


def _draw(console: Console, table: Table) -> None:
    """Fit a table to the console by wrapping text and leaving out minor columns. No number is ever cut."""
    rows, totals = list(table.rows()), table.totals() if len(table) > 1 else None
    shown = [[visible(cell) for cell in table.shown(row)] for row in rows + ([totals] if totals else [])]
    cells = dict(enumerate(zip([column.header for column in table.columns], *shown, strict=True)))
    widths = _widths(table, cells, console.width)
    drawn = rich_table.Table(
        box=box.SIMPLE, show_edge=False, padding=(0, _GAP - 1, 0, 0), pad_edge=False, show_footer=bool(totals)
    )
    for k, width in widths.items():
        justify: JustifyMethod = "left" if table.columns[k].decimals is None else "right"
        footer = Text(cells[k][-1] if totals else "")
        drawn.add_column(Text(cells[k][0]), footer, width=width, justify=justify, overflow="fold")
    for row in shown[: len(rows)]:
        drawn.add_row(*(Text(row[k]) for k in widths))
    drawn.width = _room(widths)
    console.print(drawn, crop=False)


def _widths(table: Table, cells: dict[int, tuple[str, ...]], room: int) -> dict[int, int]:
    """The width of each column that is kept."""
    full = {k: max(map(cell_len, column)) for k, column in cells.items()}
    if _room(full) <= room:
        return full
    widths = {}
    for k, (header, *values) in cells.items():
        column = table.columns[k]
        if column.decimals is None:
            widths[k] = min(full[k], _LEAST_PROSE_WIDTH if column.prose else _LEAST_TEXT_WIDTH)
        else:
            widths[k] = max(map(cell_len, [*header.split(), *values]))
    for k in sorted(widths, key=lambda k: -table.columns[k].minor):
        if _room(widths) > room and table.columns[k].minor:
            del widths[k]
    text = [k for k in widths if table.columns[k].decimals is None]
    while _room(widths) > room and widths[widest := max(text, key=widths.__getitem__)] > 6:
        widths[widest] -= 1
    for k in text:
        widths[k] = min(full[k], widths[k] + max(0, room - _room(widths)))
    return widths


def _room(widths: dict[int, int]) -> int:
    return sum(widths.values()) + _GAP * (len(widths) - 1)
