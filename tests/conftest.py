import csv
import itertools
import signal

import pytest
from instances import CASES

import coverpack
from coverpack._load import load

# A shell starts background jobs with Ctrl-C ignored, and Python then leaves it so. Several tests send it.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a new file, and give its path."""
    folders = itertools.count()

    def save(content, name="bids.csv"):
        path = tmp_path / str(next(folders)) / name
        path.parent.mkdir()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def loaded(saved):
    return lambda content, **options: load(saved(content), **options)


@pytest.fixture
def refusal(saved):
    """The message with which a path or some content is refused."""

    def refuse(content, **options):
        with pytest.raises(coverpack.FileError) as caught:
            load(saved(content) if isinstance(content, str | bytes) else content, **options)
        return str(caught.value)

    return refuse


@pytest.fixture
def text():
    return (CASES / "sheets" / "bids.csv").read_text()


@pytest.fixture
def rows(text):
    """The sample sheet, with numbers as floats."""
    return [
        [float(cell) if cell[0].isdigit() else cell for cell in row] for row in csv.reader(text.splitlines())
    ]


@pytest.fixture
def clean():
    """The problem of the sample sheet, typed in apart from any reader."""
    return coverpack.Selection(
        items=["North Mill", "River Foods", "Hill Dairy", "Coast Trading", "Valley Co-op", "Plains Grain"],
        dimensions=["flour", "sugar", "butter"],
        demand=[14000, 6500, 1300],
        lower=[[2000, 1500, 0], [6000, 0, 400], [0, 0, 500], [0, 3000, 600], [0, 0, 100], [4000, 2500, 0]],
        upper=[
            [9000, 4000, 0],
            [12000, 0, 900],
            [0, 0, 1000],
            [5000, 6000, 800],
            [0, 3500, 450],
            [15000, 7000, 0],
        ],
        unit_cost=[
            [0.82, 1.15, 0],
            [0.79, 0, 6.4],
            [0, 0, 6.1],
            [0.91, 1.09, 7.25],
            [0, 1.21, 6.75],
            [0.85, 1.32, 0],
        ],
        fixed_cost=[1200, 2500.5, 800, 300, 450, 1750],
    )


@pytest.fixture
def workbook(tmp_path):
    """Write sheets of rows as xlsx, xls or ods. "#DIV/0!" is an error, and (number, sign) is formatted."""
    numbers = itertools.count()

    def write(kind, sheets, hidden=(), merged=()):
        """`merged` has (first row, last row, first column, last column) in the first sheet."""
        path = tmp_path / f"book{next(numbers)}.{kind}"
        {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](path, sheets, hidden, merged)
        return path

    return write


def _number_format(sign):
    return "0%" if sign == "%" else f'0.00 "{sign}"'


def _xlsx(path, sheets, hidden, merged):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if isinstance(value, tuple):
                    sheet.cell(r, c, value[0]).number_format = _number_format(value[1])
                elif value != "":
                    sheet.cell(r, c, value)
    for top, bottom, left, right in merged:
        book.worksheets[0].merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def _xls(path, sheets, hidden, merged):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name in hidden)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if isinstance(value, tuple):
                    sheet.write(r, c, value[0], xlwt.easyxf(num_format_str=_number_format(value[1])))
                elif value == "#DIV/0!":
                    sheet.row(r).set_cell_error(c, value)
                elif hasattr(value, "year"):
                    sheet.write(r, c, value, xlwt.easyxf(num_format_str="YYYY-MM-DD"))
                elif value != "":
                    sheet.write(r, c, value)
    for span in merged:
        book.get_sheet(0).merge(*span)
    book.save(path)


def _ods(path, sheets, hidden, merged):
    from odf import opendocument, style, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    spans = {
        (top, left): dict(numberrowsspanned=bottom - top + 1, numbercolumnsspanned=right - left + 1)
        for top, bottom, left, right in merged
    }
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        for r, row in enumerate(rows):
            line = table.TableRow()
            for c, value in enumerate(row):
                cell = table.TableCell(**spans.get((r, c), {}), **_ods_attributes(value))
                if not str(value).startswith("="):
                    cell.addElement(text.P(text=str(value)))
                line.addElement(cell)
            line.addElement(table.TableCell(numbercolumnsrepeated=16000))
            sheet.addElement(line)
        padding = table.TableRow(numberrowsrepeated=1_000_000)
        padding.addElement(table.TableCell(numbercolumnsrepeated=16000))
        sheet.addElement(padding)
        book.spreadsheet.addElement(sheet)
        spans = {}
    book.save(str(path))


def _ods_attributes(value):
    if isinstance(value, tuple):
        kind = (
            dict(valuetype="percentage") if value[1] == "%" else dict(valuetype="currency", currency=value[1])
        )
        return kind | dict(value=value[0])
    if isinstance(value, bool):
        return dict(valuetype="boolean", booleanvalue=str(value).lower())
    if isinstance(value, int | float):
        return dict(valuetype="float", value=value)
    if hasattr(value, "year"):
        return dict(valuetype="date", datevalue=value.isoformat())
    if value == "#DIV/0!":
        return dict(valuetype="float", value=0, formula="of:=1/0")
    return dict(formula=f"of:{value}") if value.startswith("=") else dict(valuetype="string")
