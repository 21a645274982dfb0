"""XLSX, XLS and ODS, and data frames."""

import datetime
import zipfile
from decimal import Decimal

import numpy as np
import pytest
from instances import CASES, public_data

import coverpack
from coverpack._files.options import Log
from coverpack._files.source import Source
from coverpack._load import load
from coverpack._tables.book import Book
from coverpack._tables.number_formats import sign_in
from coverpack._tables.table import letter

SHEET = "xl/worksheets/sheet1.xml"
every_kind = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])


@every_kind
def test_a_workbook_with_a_title_and_numbers_as_text(kind, rows, clean, workbook):
    rows[1][2:5] = 0.1 + 0.72, "2,000", " 9000 "
    rows[2][2] = "1.15"
    found = load(workbook(kind, {"Bids": [["", "Tender"], [], *(["", *row] for row in rows)]}))
    assert (found.problem, found.format, found.warnings) == (clean, kind, ())


@every_kind
def test_merged_cells_hold_for_each_of_their_rows(kind, rows, clean, workbook):
    rows[2][0] = rows[2][5] = ""
    found = load(workbook(kind, {"Bids": rows}, merged=[(1, 2, 0, 0), (1, 2, 5, 5)]))
    assert (found.problem, found.warnings) == (clean, ())


@every_kind
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("#DIV/0!", "the cell holds the error #DIV/0!"),
        (datetime.date(2031, 3, 1), "'2031-03-01' is a date"),
        (True, "'TRUE' is not a number"),
        ((0.4, "%"), "'40%' is a percentage"),
    ],
)
def test_a_broken_maximum_is_not_read_as_no_limit(kind, cell, cause, rows, workbook, refusal):
    rows[-1][4] = cell
    assert f"row 13, column 'max_qty': {cause}" in refusal(workbook(kind, {"Bids": rows}))


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_formula_with_no_saved_value(kind, workbook, refusal):
    path = workbook(kind, {"Bids": [["price", "max"], [1, "=2*3"]]})
    assert "row 2, column 'max': the formula has no saved value" in refusal(path, demand=1)


def test_a_formula_counts_only_if_it_was_calculated(tmp_path, refusal):
    import xlsxwriter

    for value in (0, 6):
        with xlsxwriter.Workbook(tmp_path / f"{value}.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["price", "max"])
            sheet.write(1, 0, 1)
            sheet.write_formula(1, 1, "=2*3", value=value)
            sheet.set_row(1, options={"hidden": True})
    assert "no saved value" in refusal(tmp_path / "0.xlsx", demand=1)
    found = load(tmp_path / "6.xlsx", demand=1)
    assert found.problem.upper == 6
    assert "hidden rows count like any other: row 2" in found.warnings[0]


@every_kind
def test_currencies_in_number_formats(kind, rows, workbook, refusal):
    rows[1][2] = 0.82, "EUR"
    assert load(workbook(kind, {"Bids": rows})).currency == "EUR"
    rows[3][2] = 0.79, "USD"
    assert "row 4, column 'unit_price': mixed currencies" in refusal(workbook(kind, {"Bids": rows}))


@every_kind
def test_other_sheets_give_demands_and_fixed_costs(kind, rows, clean, workbook):
    sheets = {
        "Read me": [["Bids of the second round"]],
        "Vendors": [["Vendor", "Setup cost"], *zip(clean.items, clean.fixed.tolist(), strict=True)],
        "Demand": [["Item", "Qty"], *zip(clean.dimensions, clean.demand.tolist(), strict=True)],
        "Offers": [row[:5] for row in rows],
        "Old": rows[:2],
    }
    path = workbook(kind, sheets, hidden=["Old"])
    found = load(path)
    assert (found.problem, found.warnings) == (clean, ())
    assert "Sheets ignored: 'Read me', 'Old' (hidden)." in found.notes
    assert load(path, demand={"sugar": 1}).problem.demand.tolist() == [14000, 1, 1300]


def test_sheets_are_never_chosen_by_chance(rows, clean, workbook, refusal):
    path = workbook("xlsx", {"Round 1": rows[:2], "Round 2": rows, "Plan B": [["flour", 5]]})
    assert "several sheets could hold the bids: 'Round 1', 'Round 2'" in refusal(path)
    assert "there is no sheet 'Round 3'" in refusal(path, sheet="Round 3")
    assert load(path, sheet="round 2").problem == clean
    assert load(path, sheet="Round 2", demand="Plan B").problem.demand[0] == 5
    differing = workbook("xlsx", {"Bids": rows, "Needs": [["product", "demand"], ["flour", 5]]})
    assert f"the demand of flour is 14,000 here, but 5 in {differing}, sheet 'Needs'" in refusal(differing)


def rewritten(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new) if name == part else content)
    return path


def test_a_small_workbook_cannot_claim_a_huge_sheet(rows, workbook, refusal):
    scattered = b"".join(
        b'<row r="%d"><c r="%s%d"><v>1</v></c></row>' % (k, letter(k).encode(), k) for k in range(20, 9000)
    )
    path = rewritten(workbook("xlsx", {"Bids": rows}), SHEET, b"</sheetData>", scattered + b"</sheetData>")
    assert "past the limit" in refusal(path)
    repeat = b'<table:table-row table:number-rows-repeated="999999999">'
    assert "past the limit" in refusal(
        rewritten(workbook("ods", {"Bids": rows}), "content.xml", b"<table:table-row>", repeat)
    )


@every_kind
def test_a_stray_cell_costs_one_row_and_one_column(kind, rows, clean, workbook):
    if kind == "xlsx":
        far = b'<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>x</t></is></c></row></sheetData>'
        path, place = rewritten(workbook(kind, {"Bids": rows}), SHEET, b"</sheetData>", far), (1048576, "XFD")
    elif kind == "ods":
        far = (
            b'<table:table-row><table:table-cell table:number-columns-repeated="16383"/>'
            b"<table:table-cell><text:p>x</text:p></table:table-cell></table:table-row></table:table>"
        )
        path = rewritten(workbook(kind, {"Bids": rows}), "content.xml", b"</table:table>", far)
        place = 1000014, "XFD"
    else:
        path, place = workbook(kind, {"Bids": [*rows, *[[]] * 65522, [*[""] * 255, "x"]]}), (65536, "IV")
    table = Book(Source("book", path.read_bytes()), str, None, Log()).table("Bids")
    assert (len(table), len(table.columns), table.rows[-1], table.columns[-1].letter) == (15, 9, *place)
    assert load(path).problem == clean


def test_cells_keep_their_places_and_formats_when_a_sheet_is_moved_together(rows, workbook, refusal):
    rows[1][2], rows[3][2] = (0.82, "EUR"), (0.79, "USD")
    path = workbook("xlsx", {"Bids": [*[[]] * 20_000, *([*[""] * 30, *row] for row in rows)]})
    assert "row 20004, column 'unit_price': mixed currencies" in refusal(path)


def test_cells_need_no_addresses(rows, clean, workbook):
    path = workbook("xlsx", {"Bids": [[cell or "0" for cell in row] for row in rows]})
    for address in [f' r="{column}{row}"' for column in "ABCDEFG" for row in (1, 2)]:
        rewritten(path, SHEET, address.encode(), b"")
    assert load(path).problem == clean


@every_kind
def test_a_number_that_is_merged_across_two_columns_is_refused(kind, rows, workbook, refusal):
    rows[3][4] = ""
    message = refusal(workbook(kind, {"Bids": rows}, merged=[(3, 3, 3, 4)]))
    assert "row 4, column 'max_qty': the number to the left is merged" in message


@every_kind
def test_a_title_and_a_column_that_is_wide_throughout_may_be_merged(kind, rows, clean, workbook):
    wide = [["Tender"], *([*row[:3], "", *row[3:]] for row in rows)]
    merged = [(0, 0, 0, 7), *((k, k, 2, 3) for k in range(1, len(wide)))]
    found = load(workbook(kind, {"Bids": wide}, merged=merged))
    assert (found.problem, found.warnings) == (clean, ())


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("uncalculated.xls", "the formula has no saved value"),
        ("partly_calculated.xlsx", "row 4, column 'fixed_cost': the formula has no saved value"),
        ("dollars_and_euros.xlsx", "mixed currencies: '$' here, but '€'"),
        ("dollars_and_euros.ods", "mixed currencies"),
        ("two_dollars.xlsx", "mixed currencies: 'CAD' here, but '$'"),
    ],
)
def test_workbooks_that_only_look_complete(file, message, refusal):
    assert message in refusal(CASES / "files" / file)


def test_an_array_formula_that_was_not_calculated(tmp_path, refusal):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "array.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["price", "fixed"])
        sheet.write_column(1, 0, [1, 2])
        sheet.write_array_formula("B2:B3", "{=A2:A3*9}", None, 9)
    assert "row 3, column 'fixed': the formula has no" in refusal(tmp_path / "array.xlsx", demand=1)


@pytest.mark.parametrize(
    ("number_format", "sign"),
    [
        ("[$$-409]#,##0.00", "$"),
        ("[$$-C09]#,##0.00", "AUD"),
        ("[$$-en-CA]#,##0.00", "CAD"),
        ("#,##0 [$kr.-406]", "DKK"),
        ("[$€-x-euro2] 0", "€"),
        ("[$-409]0.00", ""),
        ('0 "kg"', "kg"),
        ("0.0%", "%"),
    ],
)
def test_the_sign_of_a_number_format(number_format, sign):
    assert sign_in(number_format) == sign


def test_a_broken_sheet_stops_the_run_only_if_it_is_used(rows, clean, workbook, refusal):
    def broken(name):
        path = workbook("xlsx", {"Bids": rows, name: [["a", 1]]})
        return rewritten(path, "xl/worksheets/sheet2.xml", b"</row>", b"</wrong><c")

    found = load(broken("Scratch"))
    assert found.problem == clean
    assert "sheet 'Scratch': the workbook is damaged" in found.warnings[0]
    assert "sheet 'Fixed costs': the workbook is damaged" in refusal(broken("Fixed costs"))


def test_amounts_that_an_option_replaces_are_not_read(refusal):
    path = CASES / "files" / "side_sheet.xlsx"
    assert load(path, demand={"north": 1, "south": 2}).problem.demand.tolist() == [1, 2]
    assert "row 3, column 'Annual Volume': the formula" in refusal(path, demand={"north": 1})


def test_pandas_frames(rows, clean):
    import pandas as pd

    frame = pd.DataFrame(rows[1:], columns=rows[0]).astype({"unit_price": "float32", "min_qty": "Int64"})
    frame["min_qty"] = frame["min_qty"].replace(0, pd.NA)
    assert coverpack.read(frame) == coverpack.read(frame.set_index(["supplier", "product"])) == clean
    demand = frame.groupby("product")["demand"].first()
    for given in (demand, demand.to_frame()):
        assert coverpack.read(frame.drop(columns="demand"), demand=given) == clean
    frame.loc[2, "unit_price"] = np.nan
    with pytest.raises(coverpack.FileError, match="the data frame, row 3, column 'unit_price'"):
        coverpack.read(frame)


def test_polars_frames(rows, clean):
    import polars as pl

    frame = pl.DataFrame(rows[1:], schema=rows[0], orient="row").cast({"unit_price": pl.Float32})
    assert coverpack.read(frame) == coverpack.read(frame.lazy()) == clean
    exact = pl.DataFrame({"supplier": [12345678901234567], "price": [Decimal("1.250")], "max": [None]})
    problem = coverpack.read(exact, demand=1)
    assert (problem.items, problem.unit, problem.upper) == (("12345678901234567",), 1.25, np.inf)


@pytest.mark.parametrize("file", ["bids_2024-02-04.xlsx", "bids_2024-02-06.xlsx"])
def test_a_reserve_auction_solves_with_options_alone_to_the_optimum_of_highs(file):
    import openpyxl
    from scipy.optimize import Bounds, LinearConstraint, milp

    path = public_data("fcr_bids", file)
    options = dict(where={"PRODUCT": "NEGPOS_00_04"}, demand=1000, indivisible={"NOTE": "INDIVISIBLE"})
    found = load(path, **options)
    with path.open("rb") as stream, pytest.MonkeyPatch.context() as patch:
        patch.setattr("openpyxl.styles.stylesheet.warn", lambda message: None)
        bids = [row for row in openpyxl.load_workbook(stream).active.values if row[3] == "NEGPOS_00_04"]
    price, size = (np.array([row[k] for row in bids], float) for k in (4, 5))
    whole = [row[9] == "INDIVISIBLE" for row in bids]
    cover = LinearConstraint(size, 1000)
    peer = milp(
        price * size, constraints=cover, integrality=whole, bounds=Bounds(0, 1), options={"mip_rel_gap": 0}
    )
    assert (found.problem.lower[:, 0] > 0).tolist() == whole
    assert coverpack.solve(found.problem).objective == pytest.approx(peer.fun, rel=1e-9)
