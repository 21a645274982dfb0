"""`coverpack compare`."""

import csv
import re
from pathlib import Path

import openpyxl
import pytest
from enumeration import optimum
from instances import tiny


def test_the_table(run):
    code, out, _ = run("compare", "bids.csv")
    assert code == 0
    assert re.search(r"at most 2 suppliers +infeasible: .*at least 3", out)
    assert re.search(r"at most 3 suppliers +30,025.00 +0.00", out)
    assert re.search(r"without Coast Trading +31,220.00 +\+1,195.00 +\+3.98% +3 +adds Valley Co-op", out)
    assert "Minimums on all lines" in out


def test_the_files(run):
    run("compare", "bids.csv", "-o", "out.html", "-o", "out.xlsx", "-o", "out.csv")
    page = Path("out.html").read_text()
    assert all(
        text in page for text in ("With fewer suppliers", "without Coast Trading", "31,220.00", "Award")
    )
    book = openpyxl.load_workbook("out.xlsx")
    assert [cell.value for cell in book["Losing a winner"][2][:3]] == ["without Coast Trading", 31220, 1195]
    rows = list(csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["Total cost"] for row in rows[:4]] == ["", "", "30025.00", "31220.00"]


@pytest.mark.parametrize("seed", range(40))
def test_every_scenario_agrees_with_enumeration(run, seed):
    problem = tiny(seed, n=5, m=2, rules=True)
    record = run("compare", problem.to_dict(), "--json").json

    def expected(**rules):
        best = optimum(problem.replace(**rules))
        return best and float(best)

    assert record["best"]["objective"] == expected()
    assert sorted(row["item"] for row in record["without"]) == record["best"]["winners"]
    for row in record["at_most"]:
        assert row["objective"] == expected(max_selected=row["count"])
    for row in record["without"]:
        required = set(problem.required) - {row["item"]}
        assert row["objective"] == expected(required=required, excluded=[*problem.excluded, row["item"]])


def test_many_winners_give_the_nearest_counts_and_the_largest_winners(run):
    problem = dict(demand=30, upper=[1] * 40, fixed_cost=list(range(40)))
    record = run("compare", problem, "--scenarios", 2, "--json").json
    assert [row["count"] for row in record["at_most"]] == [29, 30]
    assert [(row["item"], row["change"]) for row in record["without"]] == [(29, 1), (28, 2)]
    assert "2 of 30 scenarios were solved" in run("compare", problem, "--scenarios", 2).out


def test_each_rule_is_priced(run):
    limits = [dict(measure="quantity", items=[0], at_most=4, name="quota"), dict(measure="lines", at_most=2)]
    problem = dict(demand=10, upper=[10, 10], unit_cost=[1, 2], limits=limits)
    quota, idle = run("compare", problem, "--json").json["without_rule"]
    assert (quota["rule"], quota["change"], idle["change"]) == ("quota", -6, 0)
    assert re.search(r"Dropping a rule(?s:.*)without quota.* 10.00 +-6.00 ", run("compare", problem).out)


def test_without_an_award_there_is_nothing_to_compare(run):
    code, out, _ = run("compare", "bids.csv", "--max-suppliers", 2)
    assert code == 1
    assert "Infeasible" in out
    assert run("compare", dict(problem="assignment", capacity=1, upper=1)).code == 2
