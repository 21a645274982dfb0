"""XLSX, XLS and ODS, and data frames."""

import datetime
import zipfile
from decimal import Decimal

import numpy as np
import pytest
from instances import public_data

import coverpack
from coverpack._read import load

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
    found = load(workbook(kind, {"Bids": rows}, merged=[(1, 2, 0), (1, 2, 5)]))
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
    far = rewritten(workbook("xlsx", {"Bids": rows}), "xl/worksheets/sheet1.xml", b'"G13"', b'"XFD1048576"')
    assert "past the limit" in refusal(far)
    repeat = b'<table:table-row table:number-rows-repeated="999999999">'
    assert "past the limit" in refusal(
        rewritten(workbook("ods", {"Bids": rows}), "content.xml", b"<table:table-row>", repeat)
    )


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
