"""Bids that are spread over several sheets."""

import math
import shlex

import pytest

import coverpack
from coverpack._cli import main
from coverpack._load import load

PRICES = dict(Ash=[2, 9], Birch=[3, 7], Cedar=[4, 6], Elm=[1.5, 8])
NEEDS = dict(bolts=10, nuts=5)
PROBLEM = coverpack.Selection(
    items=list(PRICES), unit_cost=list(PRICES.values()), upper=math.inf, demand=NEEDS
)


def tabulation(*bidders):
    rows = [
        ["", "", *(cell for name in bidders for cell in (name, ""))],
        ["Item", "Quantity", *["Unit price", "Total"] * len(bidders)],
    ]
    for k, (product, need) in enumerate(NEEDS.items()):
        rows.append([product, need, *(PRICES[name][k] * times for name in bidders for times in (1, need))])
    return rows


def quotes():
    lines = {name: zip(NEEDS, NEEDS.values(), prices, strict=True) for name, prices in PRICES.items()}
    return {
        name: [["Quote"], ["Item", "Quantity", "Unit price"], *map(list, own), ["Total", 15, 99]]
        for name, own in lines.items()
    }


def test_a_tabulation_that_goes_on(workbook, capsys):
    path = workbook("xlsx", {"1-2": tabulation("Ash", "Birch"), "3-4": tabulation("Cedar", "Elm")})
    assert coverpack.read(path, sheet=["1-2", "3-4"]) == PROBLEM
    assert main(["solve", str(path)]) == 2
    assert main(shlex.split(capsys.readouterr().err.splitlines()[-1])[1:]) == 0
    assert "Total cost: 45.00" in capsys.readouterr().out
    with pytest.raises(coverpack.FileError, match=r"sheet=\['1-2', '3-4'\]"):
        coverpack.read(path)


def test_one_sheet_a_bidder(workbook):
    fees = [["Supplier", "Fixed cost"], *([name, 4] for name in PRICES)]
    found = load(workbook("xlsx", quotes() | {"Fees": fees}), sheet=list(PRICES))
    assert found.problem == PROBLEM.replace(fixed_cost=4)
    assert "Sheets read together: 'Ash', 'Birch', 'Cedar', 'Elm'." in found.notes


def test_one_sheet_a_lot(workbook):
    lots = {
        product: [["Supplier", "Price"], *([name, prices[k]] for name, prices in PRICES.items())]
        for k, product in enumerate(NEEDS)
    }
    assert load(workbook("ods", lots), sheet=list(NEEDS), demand=NEEDS).problem == PROBLEM


def test_a_list_that_goes_on(rows, clean, workbook):
    path = workbook("xlsx", {"A": rows[:5], "B": [rows[0], *rows[5:]]})
    assert load(path, sheet=["A", "B", "b"]).problem == clean


def test_messages_name_the_sheet(workbook, refusal):
    sheets = quotes()
    sheets["Cedar"][3][2] = 0
    (warning,) = (w for w in load(workbook("xlsx", sheets), sheet=list(PRICES)).warnings if "free" in w)
    assert warning.endswith("in row 4 of 'Cedar'")
    sheets["Cedar"][3][2] = "#DIV/0!"
    assert "sheet 'Cedar', row 4, column 'Unit price'" in refusal(
        workbook("xlsx", sheets), sheet=list(PRICES)
    )


def test_sheets_with_other_columns_are_not_joined(workbook, refusal):
    sheets = quotes()
    sheets["Elm"][1][2] = "Unit price (USD)"
    assert "sheet 'Elm': sheets that are read together need the same columns" in refusal(
        workbook("xlsx", sheets), sheet=list(PRICES)
    )
