"""`coverpack solve` and `coverpack example`, in process."""

import html
import io
import json
import re
from pathlib import Path

import pytest
from instances import public_data

import coverpack
from coverpack._cli import amounts
from coverpack._cli.messages import in_flags

KNAPSACK = dict(capacity=7, lower=[3, 4, 5], upper=[3, 4, 5], fixed_profit=[4, 5, 7])
ASSIGNMENT = dict(
    problem="assignment",
    capacity=[7, 5],
    lower=[[4, 5], [3, 3], [6, 2]],
    upper=[[4, 5], [3, 3], [6, 2]],
    fixed_cost=[[1, 2], [5, 3], [1, 4]],
    min_per_item=1,
)
MODEL = """Minimize
 cost: 10 open_a + 3 make_a + 20 open_b + 2 make_b + 1000
Subject To
 need: make_a + make_b >= 30
 link_a: make_a - 40 open_a <= 0
 link_b: make_b - 40 open_b <= 0
Binary
 open_a open_b
End
"""


@pytest.mark.parametrize(
    ("arguments", "total"),
    [
        (["bids.csv"], "30025.00"),
        (["bids.csv", "--minimums", "line"], "29950.00"),
        (["bids.csv", "--max-suppliers", 3], "30025.00"),
        (["bids.csv", "--exclude", "Coast Trading"], "31220.00"),
        (["bids.csv", "--exclude", "coast  trading"], "31220.00"),
        (["bids.csv", "--require", "River Foods"], "30560.50"),
        (["price_breaks.csv"], "844.99"),
        (["price_breaks.csv", "--discounts", "all-units"], "844.99"),
        (["price_breaks.csv", "--discounts", "all_units"], "844.99"),
        (["price_breaks.csv", "--minimums", "line"], "834.00"),
    ],
)
def test_known_answers(run, arguments, total):
    code, out, err = run("solve", *arguments)
    assert (code, err) == (0, "")
    assert out.splitlines()[-2:] == [
        f"Total cost: {total}",
        "Optimal: it is proved that no award costs less.",
    ]
    assert run("solve", *arguments, "--json").json["objective"] == float(total)


def test_too_few_suppliers_is_a_result_with_a_reason(run):
    code, out, _ = run("solve", "bids.csv", "--max-suppliers", 2)
    assert code == 1
    assert re.search(r"Infeasible: .*at least 3 suppliers", out)
    assert "max_selected" not in out
    record = run("solve", "bids.csv", "--max-suppliers", 2, "--json").json
    assert (record["status"], record["objective"], record["award"]) == ("infeasible", None, [])


@pytest.mark.parametrize(
    ("flags", "keywords", "shown"),
    [
        (["--min-suppliers", 3], dict(min_selected=3), "at least 3 suppliers"),
        (["--max-suppliers", 1], dict(max_selected=1), "at most 1 supplier"),
        (["--no-surplus"], dict(capacity=[4700, 260]), "no surplus"),
        (["--max-share", "70%"], dict(max_share=0.7), "no supplier above 70% of a demand"),
        (["--discounts", "incremental"], dict(discounts="incremental"), "each slice"),
        (["--require", "Bright Supply"], dict(required=["Bright Supply"]), "required: Bright Supply"),
        (["--exclude", "Apex Parts"], dict(excluded=["Apex Parts"]), "excluded: Apex Parts"),
        (["--minimums", "line"], dict(minimums="line"), "Minimums per line"),
    ],
)
def test_each_rule_is_applied_and_shown(run, flags, keywords, shown):
    expected = coverpack.solve(coverpack.read("price_breaks.csv").replace(**keywords))
    record = run("solve", "price_breaks.csv", *flags, "--json").json
    assert record["objective"] == expected.objective != 844.99
    assert shown in " ".join(record["rules"])
    assert shown in run("solve", "price_breaks.csv", *flags).out


def test_rules_add_to_those_of_the_file(run):
    problem = dict(demand=1, upper=[1, 1, 1], fixed_cost=[1, 2, 3], excluded=[0])
    assert run("solve", problem, "--exclude", "item 1", "--json").json["objective"] == 3
    assert run("solve", problem, "--max-suppliers", 0).code == 1


def test_json_has_every_field_of_the_result(run):
    record = run("solve", "bids.csv", "--json").json
    fields = coverpack.solve(coverpack.read("bids.csv")).to_dict()
    assert {key: record[key] for key in fields} == fields | {"seconds": record["seconds"]}
    assert sum(line["total_cost"] for line in record["award"]) == 30025


def test_the_hint_on_minimums_says_what_it_saves(run):
    out = run("solve", "bids.csv").out
    assert "butter from Coast Trading" in out
    assert "--minimums line: that saves 75.00" in out
    assert "--minimums line: that saves 10.99" in run("solve", "price_breaks.csv").out
    assert "--minimums line" not in run("solve", "bids.csv", "--minimums", "line").out


def test_no_hint_where_minimums_per_line_save_nothing(run):
    problem = dict(demand=[5, 5], lower=[[1, 9]], upper=[[9, 9]], unit_cost=1)
    assert "--minimums line" not in run("solve", problem).out


def test_the_price_break_and_the_surplus_are_shown(run):
    out = run("solve", "price_breaks.csv").out
    assert re.search(r"Apex Parts +resistor +5,000 +0.06 +5,000 to 20,000 +300.00", out)
    assert "resistor: 300 beyond the demand, to reach a price break of Apex Parts" in out


def test_packing_and_assignment_have_their_own_words(run):
    out = run("solve", KNAPSACK).out
    assert "Total profit: 9\nOptimal: it is proved that no solution earns more." in out
    assert "upplier" not in out
    out = run("solve", ASSIGNMENT).out
    assert "Total cost: 8\n" in out
    assert "Each item is assigned exactly 1 time." in out


def test_a_model_is_reported_under_its_own_names_with_its_constant(run):
    Path("model.lp").write_text(MODEL)
    record = run("solve", "model.lp", "--json").json
    assert (record["objective"], record["bound"]) == (1080, 1080)
    assert record["values"] == dict(open_a=0, make_a=0, open_b=1, make_b=30)
    out = run("solve", "model.lp", "-o", "model.html", "-o", "model.xlsx", "-o", "award.json").out
    assert re.search(r"make_b +30\n", out)
    assert "Objective: 1080\nOptimal: it is proved that no solution costs less." in out
    assert run("check", "model.lp", "award.json", "--json").json["objective"] == 1080
    assert run("solve", "model.lp", "--max-suppliers", 1).code == run("compare", "model.lp").code == 2


def test_reading_options_reach_the_reader(run):
    Path("lots.csv").write_text("vendor,Quote,max,lot\nA,2,60,1\nB,3,70,1\nC,1,90,2\n")
    flags = ["--column", "unit_price=Quote", "--where", "lot=1", "--demand", 100, "--fixed-cost", "B=5"]
    assert run("solve", "lots.csv", *flags, "--json").json["objective"] == 120 + 120 + 5
    assert run("solve", "lots.csv", *flags, "--indivisible", "all", "--json").json["objective"] == 335


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(Path("bids.csv").read_bytes())))
    assert "30025.00" in run("solve", "-").out


def test_warnings_go_to_standard_error(run):
    Path("freight.csv").write_text("supplier,price,max,freight cost\nA,2,60,9\n")
    outcome = run("solve", "freight.csv", "--demand", 10, "--json")
    assert re.match("Warning: .*freight cost", outcome.err)
    assert outcome.json["warnings"]


def test_a_benchmark_file(run):
    out = run("solve", public_data("orlib_mknap", "mknap1.txt"), "--index", 2).out
    assert "Total profit: 4015\n" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "missing.csv"),
        (["bids.csv", "--exclude", "Coast Tradng"], "--exclude: no supplier is called .* 'Coast Trading'"),
        (["bids.csv", "--require", "Hill Dairy", "--exclude", "Hill Dairy"], "both required and excluded"),
        (["bids.csv", "--max-share", "40"], "such as 40%"),
        (["bids.csv", "--max-share", "0"], "--max-share must be above 0%"),
        (["bids.csv", "--max-suppliers", "-1"], "--max-suppliers"),
        (["bids.csv", "--gap", "nan"], "--gap"),
        (["bids.csv", "--time-limit", "soon"], "--time-limit"),
        (["bids.csv", "--memory-limit", "500"], "such as 500MB"),
        (["bids.csv", "--threads", "0"], "--threads"),
        (["bids.csv", "--method", "fptas", "--gap", "1%"], "--method"),
        (["bids.csv", "--where", "lot"], "--where takes HEADER=VALUE"),
        (["bids.csv", "--demand", "flour=1", "--demand", "flour=2"], "--demand gives both"),
        (["bids.csv", "--max-supliers", "2"], "--max-suppliers"),
        (["bids.csv", "-o", "award.pdf"], "must end in one of .xlsx"),
        (["bids.csv", "-o", "nowhere/award.csv"], "folder does not exist"),
        ([KNAPSACK, "--no-surplus"], "--no-surplus is about demands"),
        ([KNAPSACK, "--require", "3"], "from 0 to 2"),
        ([ASSIGNMENT, "--max-suppliers", "2"], "--max-suppliers is a rule for selecting"),
        ([], "Missing argument"),
    ],
)
def test_bad_input_gets_a_message_and_exit_code_2(run, arguments, message):
    code, out, err = run("solve", *arguments)
    assert (code, out) == (2, "")
    assert re.search(message, err)


def test_an_input_is_never_overwritten(run):
    Path("needs.csv").write_text("product,demand\nflour,10\n")
    Path("offers.csv").write_text("supplier,product,price\nA,flour,2\n")
    Path("link.csv").symlink_to("offers.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for target in ("offers.csv", "needs.csv", "link.csv"):
        code, _, err = run("solve", "offers.csv", "--demand", "needs.csv", "-o", "fine.csv", "-o", target)
        assert code == 2
        assert "never overwritten" in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (amounts.share, "7%", 0.07),
        (amounts.share, "1e-4", 1e-4),
        (amounts.seconds, "1.5 min", 90),
        (amounts.size, "500MB", 5e8),
        (amounts.size, "2GiB", 2**31),
    ],
)
def test_units(parse, text, value):
    assert parse(text) == value


def test_keywords_are_respelt_as_flags():
    assert in_flags("""method 'dp' fails; use method="auto", gap=0.1 or max_selected=3.""") == (
        "--method dp fails; use --method auto, --gap 0.1 or --max-suppliers 3."
    )


def test_the_example_solves_and_is_not_overwritten(run):
    assert run("example", "start.csv").code == 0
    assert Path("start.csv").read_text() == run("example", "-").out
    code, out, err = run("solve", "start.csv")
    assert (code, err) == (0, "")
    assert "Optimal" in out
    before = Path("bids.csv").read_bytes()
    assert run("example").code == 2
    assert Path("bids.csv").read_bytes() == before


def test_version_and_help(run):
    assert run("--version") == (0, f"coverpack {coverpack.__version__}\n", "")
    assert "Award rules:\n  --minimums" in run("solve", "--help").out


def test_every_report_names_the_ignored_numbers_beside_the_verdict(run, tmp_path):
    import openpyxl

    (tmp_path / "a.csv").write_text("supplier,price,max,Plafond,Town,Share\na,1,5,3,Ulm,5%\n")
    caveat = "Not taken into account: the numbers in columns 'Plafond', 'Share'."
    files = [word for suffix in ("html", "xlsx", "csv", "json") for word in ("-o", f"out.{suffix}")]
    assert run("solve", "a.csv", "--demand", 4, *files).out.splitlines()[-3] == caveat
    assert caveat in html.unescape((tmp_path / "out.html").read_text("utf-8").partition("</header>")[0])
    assert list(openpyxl.load_workbook("out.xlsx")["Summary"].values)[2] == ("Ignored", caveat)
    assert caveat in (tmp_path / "out.csv").read_text("utf-8")
    assert json.loads((tmp_path / "out.json").read_text())["ignored_columns"] == ["'Plafond'", "'Share'"]
    assert caveat in run("check", "a.csv", "out.csv", "--demand", 4).out
    assert caveat in run("compare", "a.csv", "--demand", 4).out


def test_verbose_tells_what_the_search_did_and_keeps_the_output_clean(run):
    outcome = run("solve", "bids.csv", "--json", "--verbose")
    assert outcome.json["status"] == "optimal"
    assert re.search(r"presolve +removed .*\nroot bound [\d,.]+\nnodes +\d", outcome.err)
    assert re.search(r"found by +\w.*\nproved by +(?!none)", outcome.err)
    assert "root bound" not in run("solve", "bids.csv").err
