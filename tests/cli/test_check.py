"""`coverpack check`."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
from instances import tiny

FORMATS = ["award.csv", "award.xlsx", "award.json"]
WRITE_ALL = [word for name in FORMATS for word in ("-o", name)]


def assert_own_awards_pass(run, *problem):
    solved = run("solve", *problem, *WRITE_ALL, "--json")
    assert solved.code in (0, 1), solved.err
    for name in FORMATS if solved.code == 0 else ():
        checked = run("check", *problem, name, "--json")
        assert checked.code == 0, checked
        assert checked.json["objective"] == pytest.approx(solved.json["objective"], rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(24))
def test_our_own_awards_pass_in_every_format(run, seed):
    kind = [dict(rules=True), dict(rules=True, breaks=True), dict(assignment=True)][seed % 3]
    assert_own_awards_pass(run, tiny(seed, n=5, **kind).to_dict())


def test_awkward_names_come_back(run):
    names = ["=SUM(A1)", "Total", "'quoted", "-5", "007", "a,b\nc", "<r>x</r>", "Müller 株式会社", "idle"]
    problem = dict(items=names, demand=8, upper=[1] * 8 + [0], fixed_cost=1, required=["idle"])
    assert_own_awards_pass(run, problem)


def test_decimal_quantities_come_back(run):
    assert_own_awards_pass(run, dict(demand=3.375, upper=[1.125, 2.25], unit_cost=[1.125, 2]))
    lower, extra, unit = np.random.default_rng(0).random((3, 6, 2))
    raw = dict(lower=lower.tolist(), upper=(lower + extra).tolist(), unit_cost=unit.tolist())
    assert_own_awards_pass(run, raw | dict(demand=[np.e, 7 / 3]))


def test_an_edited_workbook_is_priced_afresh(run):
    run("solve", "bids.csv", "-o", "award.xlsx")
    book = openpyxl.load_workbook("award.xlsx")
    assert [cell.value for cell in book["Award"][2][:3]] == ["North Mill", "flour", 9000]
    book["Award"]["C2"] = 8000
    book.save("award.xlsx")
    code, out, _ = run("check", "bids.csv", "award.xlsx")
    assert code == 1
    assert out.splitlines()[-3:] == [
        "Total cost: 29205.00",
        "Not valid: 1 fault.",
        "- flour: 13,000 in all, 1,000 short of the demand of 14,000",
    ]


def test_an_award_is_checked_under_the_rules_that_are_given(run):
    run("solve", "bids.csv", "--minimums", "line", "-o", "award.csv")
    assert "Total cost: 29950.00\nValid" in run("check", "bids.csv", "award.csv", "--minimums", "line").out
    code, out, _ = run("check", "bids.csv", "award.csv")
    assert code == 1
    assert "check with --minimums line" in out
    flags = ["--minimums", "line", "--exclude", "Hill Dairy", "--json"]
    (fault,) = run("check", "bids.csv", "award.csv", *flags).json["faults"]
    assert (fault["rule"], fault["item"], fault["dimension"]) == ("excluded", "Hill Dairy", None)


def test_a_verdict_can_be_saved_but_not_over_the_award(run):
    Path("mine.csv").write_text("supplier,product,quantity\nHill Dairy,butter,2000\n")
    assert run("check", "bids.csv", "mine.csv", "-o", "verdict.html", "-o", "verdict.xlsx").code == 1
    assert "2,000 is above the maximum of 1,000" in Path("verdict.html").read_text()
    assert run("check", "bids.csv", "mine.csv", "-o", "mine.csv").code == 2
    assert Path("mine.csv").read_text().endswith("2000\n")


def test_an_unknown_supplier_is_bad_input(run):
    Path("mine.csv").write_text("supplier,product,quantity\nHill Diary,butter,600\n")
    code, _, err = run("check", "bids.csv", "mine.csv")
    assert code == 2
    assert "Hill Dairy" in err
