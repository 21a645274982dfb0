"""Rules in words, and tables of rebates."""

import io
import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import coverpack
from coverpack import Rebate
from coverpack._cli import main
from coverpack._load import load

HEADER = ["Supplier", "Region", "Product", "Class", "Organic", "Price", "Max", "Fixed", "Demand"]
REGIONS, CLASSES, NEEDS = (
    dict(a="North", b="North", c="South"),
    dict(x="wet", y="dry", z="dry"),
    dict(x=2, y=1, z=2),
)
SHEET = (
    "Supplier,Region,Product,Price,Demand\na,North,x,1,10\na,North,y,1,10\nb,South,x,2,10\nb,South,y,3,10\n"
)


def best(found):
    return coverpack.solve(found.problem).objective


def random_rule(rng, bids):
    measure = rng.choice(["selected", "lines", "quantity", "spend"])
    headers = HEADER[: 2 if measure == "selected" else 5]
    per = rng.sample(headers, rng.choice([0, 1, 1, 2]))
    where = [(header, rng.choice(bids)[header]) for header in rng.sample(headers, rng.choice([0, 0, 1]))]
    # A group without bids is the subject of no rule, which only an upper bound does not notice.
    sign = "<=" if len(per) + len(where) > 1 else rng.choice(["<=", "<=", ">=", "="])
    return measure, per, where, sign, rng.choice(["1", "2", "4", "40%", "75%"])


def holds(rule, bids, award, selected):
    """The meaning of a rule, from its description in the docs."""
    measure, per, where, sign, amount = rule

    def total(part):
        if measure == "selected":
            return len({bid["Supplier"] for bid, _ in part} & selected)
        return sum(dict(lines=x > 0, quantity=x, spend=x * bid["Price"])[measure] for bid, x in part)

    lines = list(zip(bids, award, strict=True))
    for group in {tuple(bid[header] for header in per) for bid in bids}:
        conditions = [*zip(per, group, strict=True), *where]
        bound = Fraction(amount.rstrip("%"))
        if "%" in amount:
            facts = [dict(Product=p, Class=CLASSES[p]) for p in NEEDS]
            covered = sum(NEEDS[f["Product"]] for f in facts if all(f.get(h, v) == v for h, v in conditions))
            bound *= Fraction(covered if measure == "quantity" else total(lines), 100)
        value = total([(bid, x) for bid, x in lines if all(bid[h] == v for h, v in conditions)])
        if (sign != ">=" and value > bound) or (sign != "<=" and value < bound):
            return False
    return True


@pytest.mark.parametrize("seed", range(60))
def test_random_rules_agree_with_enumeration(seed):
    rng = random.Random(seed)
    fixed = {supplier: rng.randint(1, 4) for supplier in REGIONS}
    pairs = zip(["ax", "ay", "bx", "bz", "cy", "cz"], ["yes", "no", "no", "yes", "yes", "no"], strict=True)
    rows = [
        [s, REGIONS[s], p, CLASSES[p], o, rng.randint(1, 3), NEEDS[p], fixed[s], NEEDS[p]]
        for (s, p), o in pairs
    ]
    bids = [dict(zip(HEADER, row, strict=True)) for row in rows]
    measure, per, where, sign, amount = rule = random_rule(rng, bids)
    text = " ".join(
        [measure, *(f"per {h}" for h in per), *(f"where {h}={v}" for h, v in where), sign, amount]
    )
    costs = []
    for award in itertools.product(*(range(bid["Max"] + 1) for bid in bids)):
        lines = list(zip(bids, award, strict=True))
        if all(sum(x for bid, x in lines if bid["Product"] == p) >= need for p, need in NEEDS.items()):
            used = {bid["Supplier"] for bid, x in lines if x}
            for selected in (used, *(used | {s} for s in REGIONS)):
                if holds(rule, bids, award, selected):
                    costs.append(sum(x * bid["Price"] for bid, x in lines) + sum(map(fixed.get, selected)))
    sheet = "\n".join(",".join(map(str, row)) for row in [HEADER, *rows])
    # Whole quantities, as in the enumeration.
    found = load(io.StringIO(sheet), limit=[text, "lines <= 6"])
    assert best(found) == min(costs, default=None), text


@pytest.mark.parametrize(
    ("rule", "cost"),
    [
        ("Quantity  per 'Region' at most 75 %", 25),
        ("qty where Supplier=b or a and product=y ≥ 11", 21),
        ("suppliers per product >= 2", 23),
        ("spend per supplier >= 25 if selected", 25),
        ("spend where region = south >= $4", 22),
        ("spend where Region=South>=50%", 27),
    ],
)
def test_ways_to_write_a_rule(rule, cost, loaded):
    found = loaded(SHEET, limit=rule)
    assert best(found) == cost
    assert found.problem.limits[0].name == " ".join(rule.split())


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("spent <= 5", "'spent' is not a measure; did you mean 'spend'"),
        ("spend per Region", "expected <=, >= or =, and an amount"),
        ("spend < 5", "write <=, as a limit may be reached; a rule is MEASURE"),
        ("spend where Region <= 5", "\n    spend where Region <= 5\n                ^"),
        ("spend where Region=South", "expected HEADER=VALUE"),
        ("spend per Regoin <= 5", "no column is called 'Regoin'; did you mean 'Region'?"),
        ("spend where Region=Suoth <= 5", "no bid has the value 'Suoth'; did you mean 'South'?"),
        ("spend <= 5k", "'5k' is not an amount"),
        ("spend <= 2,000", "If it means 2000:\n    --decimal ."),
        ("spend <= $5", "mixed currencies"),
        ("quantity <= €5", "must be a plain number"),
        ("count per Price (EUR) <= 1", "'Price (EUR)' differs within a supplier"),
        ("spend per Region >= 5 if selected", "needs 'per supplier'"),
    ],
)
def test_a_rule_that_cannot_be_followed(rule, message, refusal):
    assert message in refusal(SHEET.replace("Price", "Price (EUR)"), limit=rule)


def test_rules_that_may_be_meant_otherwise(loaded):
    assert "end it with 'if selected'" in loaded(SHEET, limit="spend per supplier >= 5").warnings[0]
    assert "a share needs its % sign" in loaded(SHEET, limit="quantity per Region <= 0.6").warnings[0]


def test_a_blank_is_in_no_group_unless_each_supplier_says_it_once(loaded):
    once = SHEET.replace("North,y", ",y").replace("South,y", ",y")
    assert best(loaded(once, limit="quantity where Region=North <= 5")) == 40
    assert best(loaded(SHEET.replace("North,y", ",y"), limit="quantity where Region=North <= 5")) == 25


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("rules.txt", "# two sources\nlines per Product >= 2  # agreed\n\nspend where Supplier=a <= 1 000\n"),
        (
            "rules.csv",
            "Rule,Comment\nlines per Product >= 2,agreed in May\nspend where Supplier=a <= 1 000,\n",
        ),
        ("rules.csv", "lines,per Product,>=,2\nspend,where Supplier=a,<=,1000\n"),
        ("rules.csv", "Measure;Per;Where;Op;Amount\nlines;Product;;>=;2\nspend;;Supplier=a;<=;1000\n"),
        (
            "rules.csv",
            "Rules of 2031\nMeasure,Per,Where,At least,At most\nlines,Product,,2,\nspend,,Supplier=a,,1000\n",
        ),
    ],
)
def test_files_of_rules(name, content, saved, loaded):
    found = loaded(SHEET, limits=saved(content, name))
    assert [(limit.at_least, limit.at_most) for limit in found.problem.limits] == [(2, None), (None, 1000)]
    assert len(found.paths) == 2


def test_a_fault_in_a_file_of_rules_has_its_row(saved, refusal):
    assert "r.txt, row 2: the rule 'lines per X <= 1'" in refusal(
        SHEET, limits=saved("\nlines per X <= 1", "r.txt")
    )
    assert "r.csv, row 2: expected <=" in refusal(
        SHEET, limits=saved("lines <= 9\nno more than two\n", "r.csv")
    )
    assert "is not a file that exists" in refusal(SHEET, limits="none.txt")


def test_sheets_called_rules_and_rebates_are_found(workbook):
    bids = [line.split(",") for line in SHEET.splitlines()]
    rules = [["Name", "Rule"], ["Two sources", "lines per Product >= 2"]]
    rebates = [["Supplier", "From spend", "Rebate"], ["a", 10, (0.07, "%")]]
    path = workbook("xlsx", {"rebates": rebates, "Bids": bids, "Rules": rules})
    found = load(path)
    assert (found.problem.limits[0].name, found.problem.rebates) == (
        "Two sources",
        (Rebate(0, from_spend=10, rate=0.07),),
    )
    assert found.warnings == ()
    without = load(path, limits="", rebates="")
    assert (best(without), without.warnings) == (20, ())
    assert "limits: 'Rules'" in load(path, limits=["lines <= 9"]).warnings[0]
    prose = load(workbook("xlsx", {"Bids": bids, "Rules": [["Bids are due by 5 May."]]}))
    assert (prose.problem.limits, "no row is a rule" in prose.warnings[0]) == ((), True)


def test_rules_and_rebates_under_the_bids(loaded):
    found = loaded(SHEET + "\nRules\nlines per Product >= 2\n\nRebates\nSupplier,From spend,Rebate\na,10,2\n")
    assert (best(found), found.warnings) == (21, ())


@pytest.mark.parametrize(
    ("table", "fields"),
    [
        ("Supplier,From spend,Rebate\nb,30,4%", dict(from_spend=30, rate=0.04)),
        ("Vendor;Min. quantity;Rebate %\nb;30;4,5", dict(from_quantity=30, rate=0.045)),
        ("Supplier,Spend threshold,Rebate rate\nb,30,0.04", dict(from_spend=30, rate=0.04)),
        ("Supplier,From,To,Discount\nb,$30,$90,$5", dict(from_spend=30, amount=5)),
        (
            "supplier,from_spend,from_quantity,rate,amount\nb,3,4,5%,6",
            dict(from_spend=3, from_quantity=4, rate=0.05, amount=6),
        ),
    ],
)
def test_tables_of_rebates(table, fields, loaded):
    assert loaded(SHEET, rebates=io.StringIO(table)).problem.rebates == (Rebate(1, **fields),)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            "Supplier,From spend,Rebate\nb,30,0.04",
            "row 2, column 'Rebate': 0.04 could be a share or an amount",
        ),
        ("Supplier,From spend,Rebate\nb,30,", "rebates need the columns"),
        ("Supplier,From spend,Rebate\nb,30,1%\nb,40,", "row 3, column 'Rebate': the rebate is missing"),
        ("Supplier,From spend,Rebate\nb,30,140%", "cannot be 140%"),
        ("Supplier,From spend,Rebate\nc,30,4%", "'c' has a rebate but no bids"),
        ("Supplier,From,Rebate\nb,30,4%", "call this column 'From spend' or 'From quantity'"),
        ("Supplier,Product,From spend,Rebate\nb,x,30,4%", "for all of a supplier's products"),
    ],
)
def test_a_table_of_rebates_that_is_unclear(table, message, refusal):
    assert message in refusal(SHEET, rebates=io.StringIO(table))


def test_rules_are_refused_where_they_cannot_hold(refusal):
    assert "this is an assignment" in refusal("job,agent,cost,capacity\na,x,1,1\n", limit="lines <= 1")
    assert "is for sheets" in refusal('{"upper": [1], "demand": 1}', limit="lines <= 1")


def test_reports_give_a_share_of_the_spend_as_a_percentage(saved, capsys):
    sheet, rule = str(saved(SHEET)), "spend where Region=South >= 50%"
    assert main(["solve", sheet, "--limit", rule, "--no-surplus", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["standings"] == [dict(rule=rule, binds=True, detail="51.85%")]
    award = str(saved("Supplier,Product,Quantity\na,x,10\nb,y,1\na,y,9\n", "award.csv"))
    assert main(["check", sheet, award, "--limit", rule]) == 1
    assert f"{rule}: the share is 13.64%" in capsys.readouterr().out


def test_the_tender_of_the_buyers_guide_has_the_costs_that_it_quotes():
    root = Path(__file__).parents[2]
    problem, guide = (
        coverpack.read(root / "examples" / "tender.csv"),
        (root / "docs" / "buyers.md").read_text(),
    )
    cost = coverpack.solve(problem).objective
    assert f"for {cost:,.3f}." in guide
    # Maximums that no good award comes near keep the scenarios quick.
    problem = problem.replace(upper=np.minimum(problem.upper, 2 * problem.demand))
    for k in (3, 4):
        saving = (
            cost
            - coverpack.solve(problem.replace(limits=problem.limits[:k] + problem.limits[k + 1 :])).objective
        )
        assert f"| {saving:.3f} less |" in guide
    for name in ("Alder Packaging", "Maple Wrap"):
        assert (
            f"| {name} | {coverpack.solve(problem.replace(excluded=[name])).objective - cost:.3f} more |"
            in guide
        )


def test_a_threshold_under_an_unknown_header_is_not_dropped(saved, loaded, refusal):
    unknown = saved("Supplier,Hurdle,Rebate\nb,1000,90%\n")
    assert "column 'Hurdle': if this is the threshold" in refusal(SHEET, rebates=unknown)
    assert loaded(SHEET, rebates=saved("Supplier,Rebate\nb,90%\n")).problem.rebates[0].from_spend == 0


def test_a_part_of_a_rule_under_an_unknown_header_is_reported(saved, loaded):
    rules = "Measure,Group by,At most,Comment\nquantity,Supplier,25,agreed\n"
    (warning,) = loaded(SHEET, limits=saved(rules)).warnings
    assert "the rules are read without 'Group by';" in warning
    assert not loaded(SHEET, limits=saved(rules.replace("Group by", "Per"))).warnings
