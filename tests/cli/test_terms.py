"""Counts, line costs, rebates and limits in the reports and in `check`."""

from pathlib import Path

import numpy as np
import pytest
from mixtures import mixture

import coverpack
from coverpack._engine.audit import audit
from coverpack._report.award import of_result
from coverpack._sheets.award import read_award

TENDER = {
    "items": ["Ash", "Birch", "Cedar"],
    "dimensions": ["flour", "sugar"],
    "demand": [100, 60],
    "upper": [[40, 30], [80, 60], [50, 50]],
    "unit_cost": [[2, 3.1], [2.4, 3], [2.2, 3.5]],
    "fixed_cost": [10, 25, 12],
    "max_count": [2, 1, 1],
    "line_cost": [[0, 4], [0, 0], [3, 0]],
    "conflicts": [["Ash", "Cedar"]],
    "limits": [
        {"measure": "quantity", "per": "item", "at_most": 90, "name": "Capacity"},
        {"measure": "lines", "per": "dimension", "at_least": 2, "name": "Two sources"},
    ],
    "rebates": [
        {"item": "Birch", "from_spend": 150, "rate": 0.02},
        {"item": "Birch", "from_spend": 100, "amount": 1},
        {"item": "Ash", "from_quantity": 50, "amount": 10},
    ],
}


@pytest.mark.parametrize("seed", range(24))
def test_every_table_adds_up_and_a_saved_award_is_read_back(seed, tmp_path):
    result = coverpack.solve(coverpack.from_dict(mixture(seed)))
    table = result.table()
    if result.objective is None:
        assert not any(map(len, table.values()))
        return
    *parts, whole = (table[key] for key in list(table)[list(table).index("upper") + 2 :])
    assert np.sum(parts, axis=0) == pytest.approx(whole)
    assert whole.sum() == pytest.approx(result.objective)
    for shown in of_result(result).tables[:2]:
        money = [column.values for column in shown.columns if column.adds_up]
        assert float(sum(money[-1])) == result.objective
        assert all(sum(filter(None, row[:-1] or row)) == row[-1] for row in zip(*money, strict=True))
    result.save(path := tmp_path / f"award.{('csv', 'json', 'xlsx')[seed % 3]}")
    counts, quantities = read_award(path, result.problem)
    found = audit(result.problem, counts, quantities)
    assert (counts.tolist(), float(found.objective), found.faults) == (
        result.counts.tolist(),
        result.objective,
        [],
    )


def test_each_report_has_the_rules_and_the_rebates(run):
    outcome = run("solve", TENDER, "-o", "a.html", "-o", "a.csv")
    notebook = coverpack.solve(coverpack.from_dict(TENDER))._repr_html_()
    for text in (outcome.out, notebook, Path("a.html").read_text("utf-8"), Path("a.csv").read_text("utf-8")):
        for part in ("Count", "Line cost", "2% from a spend of 150", "-4.50", "flour at 2, sugar at 2"):
            assert part in text
        assert text.count("Two sources") == 1
    found = run("solve", TENDER, "--json").json
    assert [entry["binds"] for entry in found["standings"]] == [True, False, True]
    assert [(entry["item"], entry["amount"]) for entry in found["rebates"]] == [("Ash", 10), ("Birch", 4.5)]


@pytest.mark.parametrize(("most", "binds"), [(7, True), (7.5, True), (20, False)])
def test_a_limit_binds_when_no_further_step_fits(run, most, binds):
    limits = [{"measure": "quantity", "items": [0], "at_most": most}]
    problem = {"demand": 10, "upper": [10, 10], "unit_cost": [1, 2], "limits": limits}
    assert run("solve", problem, "--json").json["standings"][0]["binds"] is binds


@pytest.mark.parametrize(
    ("lines", "code", "words"),
    [
        ("Ash,flour,,80\nAsh,sugar,,1", 0, "422.60"),
        ("Ash,flour,1,80\nAsh,sugar,1,1", 1, "80 is above the maximum of 40"),
        ("Ash,flour,3,80\nAsh,sugar,,1", 1, "taken 3 times, but the most allowed is 2"),
        ("Ash,flour,2,80\nAsh,sugar,1,1", 2, "has another count"),
        ("Ash,flour,1.5,80\nAsh,sugar,,1", 2, "whole number from 1"),
    ],
)
def test_check_reads_counts(run, lines, code, words):
    Path("a.csv").write_text(
        f"Supplier,Product,Count,Quantity\n{lines}\nBirch,flour,1,20\nBirch,sugar,1,59\n"
    )
    outcome = run("check", TENDER, "a.csv")
    assert outcome.code == code
    assert words in outcome.out + outcome.err


def test_copies_and_packs_are_priced_in_exact_decimals():
    tenths = coverpack.Selection(demand=0.3, lower=0.1, upper=0.1, fixed_cost=0.1, max_count=3)
    found = audit(tenths, np.array([3]), np.array([[0.3]]))
    assert (10 * found.objective, found.faults) == (3, [])
    cases = coverpack.Selection(demand=9, upper=30, unit_cost=10 / 3, pack_size=3)
    assert audit(cases, np.array([1]), np.array([[9]])).objective == 30
