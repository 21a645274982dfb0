"""The terminal, the files, the data frame, the notebook and the plot."""

import csv
import decimal
import io
import json
import re
from dataclasses import replace
from decimal import Decimal
from html.parser import HTMLParser

import matplotlib
import numpy as np
import openpyxl
import pandas
import polars
import pytest
from instances import CASES, tiny
from matplotlib import pyplot
from matplotlib.text import Text

import coverpack
from coverpack._report.award import of_result
from coverpack._report.sentences import gap_text
from coverpack._report.terminal import show

NAMES = ["=SUM(A1)", "<b>x</b>", "[red]", "$x$", "_hidden", "<r>x</r>", ":smile:", "@home", "{=1+1}"]
SUFFIXES = ["csv", "json", "html", "xlsx"]


@pytest.fixture
def bids():
    return coverpack.solve(coverpack.read(CASES / "sheets" / "bids.csv"))


@pytest.fixture
def awkward():
    return coverpack.solve(
        coverpack.Selection(items=NAMES, dimensions=["$y$"], demand=9, upper=1, unit_cost=1)
    )


@pytest.fixture
def _figures():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def printed(result, stream=None):
    show(of_result(result), stream := stream or io.StringIO())
    return re.sub(r"\x1b\[\d*m", "", stream.getvalue())


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= dict(attributes).keys()

    def handle_data(self, text):
        self.texts.append(text.strip())


def saved(result, folder, suffix):
    result.save(path := folder / f"award.{suffix}")
    return openpyxl.load_workbook(path) if suffix == "xlsx" else path.read_text("utf-8-sig")


def test_the_workbook_has_real_numbers(bids, tmp_path):
    book = saved(bids, tmp_path, "xlsx")
    assert book.sheetnames == ["Award", "Suppliers", "Products", "Summary"]
    header, first, *_, last = book["Award"].values
    assert dict(zip(header, first, strict=True)) == {
        **{"Supplier": "North Mill", "Product": "flour", "Quantity": 9000, "Unit price": 0.82},
        **{"Variable cost": 7380, "Fixed cost": 1200, "Total cost": 8580, "Note": "at maximum"},
    }
    assert last[::6] == ("Total", 30025)
    assert [book["Award"][cell].number_format for cell in ("C2", "G2")] == ["#,##0", "#,##0.00"]
    assert book["Summary"]["B1"].value == 30025


def test_the_page_is_one_file_with_the_total_first(bids, tmp_path):
    page = Page(saved(bids, tmp_path, "html"))
    assert not page.tags & {"script", "link", "img"}
    assert not page.attributes & {"src", "href"}
    order = ["30,025.00", "Optimal: it is proved that no award costs less.", "North Mill"]
    order += ["Who covers each demand", "Fixed against variable cost"]
    assert sorted(order, key=page.texts.index) == order


def test_every_report_gives_the_rule_on_minimums(bids, tmp_path):
    reports = [
        printed(bids),
        bids._repr_html_(),
        *(saved(bids, tmp_path, s) for s in ("csv", "json", "html")),
    ]
    reports.append(str(list(saved(bids, tmp_path, "xlsx")["Summary"].values)))
    assert all("Minimums on all lines" in report for report in reports)
    assert 'minimums="line"' in printed(bids)


def test_names_stay_text(awkward, tmp_path):
    assert all(f"\n{name} " in printed(awkward) for name in NAMES)
    for html in (saved(awkward, tmp_path, "html"), awkward._repr_html_()):
        assert set(Page(html).texts) >= set(NAMES)
        assert "b" not in Page(html).tags
    cells = saved(awkward, tmp_path, "xlsx")["Award"]["A"][1:-1]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]
    _, *rows = csv.reader(saved(awkward, tmp_path, "csv").splitlines())
    assert [row[0] for row in rows] == ["'" * (name[0] in "=@") + name for name in NAMES]


@pytest.mark.usefixtures("_figures")
def test_names_stay_text_in_the_plot(awkward):
    figure = awkward.plot()
    figure.canvas.draw()
    texts = [text for text in figure.findobj(Text) if text.get_text() in [*NAMES, "$y$"]]
    assert {text.get_text() for text in texts} == {*NAMES, "$y$"}
    assert not any(text.get_parse_math() for text in texts)


def test_a_name_cannot_steer_the_terminal_or_spoil_a_file(tmp_path):
    result = coverpack.solve(coverpack.Selection(items=["a\x1b[2J\r\ud800"], demand=1, upper=1, required=[0]))
    assert printed(result).count("a\\x1b[2J\\r\\ud800") == 2
    assert all(saved(result, tmp_path, suffix) for suffix in SUFFIXES)


@pytest.mark.parametrize("seed", range(10))
def test_rounded_money_adds_up_as_shown(seed):
    upper, unit, fixed = np.random.default_rng(seed).random((3, 60, 3)) * 100
    problem = coverpack.Selection(demand=[2500] * 3, upper=upper, unit_cost=unit, fixed_cost=fixed[:, 0])
    result = coverpack.solve(problem, gap=0.01)
    with decimal.localcontext(prec=3):  # the caller's context is not ours
        report = of_result(result)
    assert abs(float(report.amount) - result.objective) <= 0.51 * 10**-report.ledger.decimals
    assert "rounded" in report.footnotes[0]
    for table in (*report.tables[:2], report.tables[0].shortened(7)):
        money = [k for k, column in enumerate(table.columns) if column.adds_up]
        shown = [table.shown(row) for row in (*table.rows(), table.totals())]
        amounts = np.array([[Decimal(row[k].replace(",", "") or 0) for k in money] for row in shown])
        assert (amounts[:, 0] + amounts[:, 1] == amounts[:, 2]).all()
        assert (amounts[:-1].sum(axis=0) == amounts[-1]).all()
        assert amounts[-1, 2] == report.amount


def test_small_prices_keep_their_digits():
    assert "Total cost: 27.4725\n" in printed(
        coverpack.solve(coverpack.Selection(demand=333, upper=999, unit_cost=0.0825))
    )


@pytest.mark.parametrize("width", [36, 50, 80, 200])
def test_tables_fit_the_terminal_and_no_number_is_cut(bids, width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setenv("TERM", "xterm")
    text = printed(bids, Terminal())
    assert max(map(len, text.splitlines())) <= width
    assert all(number in text for number in ("9,000", "8,580.00", "30,025.00", "14,000"))
    assert ("at maximum" in text) == (width >= 80)


def test_a_long_award_is_shortened_on_the_terminal_only(tmp_path):
    result = coverpack.solve(coverpack.Selection(demand=500, upper=np.ones(500), unit_cost=np.arange(500)))
    text = printed(result)
    assert len(text.splitlines()) < 60
    assert "item 499" in text
    assert "(471 smaller lines)" in text
    assert len(saved(result, tmp_path, "csv").splitlines()) == 501
    assert {"item 0", "largest 10 suppliers", "390 other suppliers"} <= {
        text.split(":")[0] for text in Page(saved(result, tmp_path, "html")).texts
    }
    assert result._repr_html_().count("<tr>") < 25


@pytest.mark.parametrize("seed", range(30))
def test_every_kind_of_result_has_every_report(seed, tmp_path):
    result = coverpack.solve(tiny(seed, assignment=seed % 3 == 0, rules=True, breaks=seed % 3 == 1))
    status = "Infeasible" if result.objective is None else "Optimal"
    assert status in printed(result)
    assert all(status in saved(result, tmp_path, suffix) for suffix in ("csv", "html"))
    assert json.loads(saved(result, tmp_path, "json"))["objective"] == result.objective
    assert saved(result, tmp_path, "xlsx")["Summary"]["B1"].value == result.objective
    totals = result.table()["total_profit" if result.problem.maximise else "total_cost"]
    assert totals.sum() == pytest.approx(result.objective or 0)


@pytest.mark.usefixtures("_figures")
def test_plots_of_an_empty_and_a_missing_solution():
    assert coverpack.solve(coverpack.Selection(demand=0, upper=1, fixed_cost=1)).plot().axes
    with pytest.raises(ValueError, match="no solution to plot"):
        coverpack.solve(coverpack.Selection(demand=2, upper=1)).plot()


def test_a_stopped_result_never_claims_more_than_is_proved(bids, tmp_path):
    stopped = replace(
        bids, status=coverpack.Status.FEASIBLE, stopped_by="time_limit", bound=29999.999, gap=8.31e-4
    )
    assert printed(stopped).endswith(
        "Stopped at the time limit, within 0.084% of the optimum. "
        "It is proved that no award costs less than 29,999.99.\n"
    )
    unproved = replace(stopped, bound=-np.inf, gap=np.inf)
    assert printed(unproved).endswith("not proved optimal.\n")
    assert json.loads(saved(unproved, tmp_path, "json"))["gap"] is None
    assert [gap_text(gap) for gap in (0.01, 1.234, 1e-9)] == ["1%", "124%", "0.0000001%"]


@pytest.mark.parametrize("library", [pandas, polars])
def test_the_table_makes_a_data_frame(bids, library):
    frame = library.DataFrame(bids.table())
    assert frame.shape == (6, 9)
    assert frame["total_cost"].sum() == 30025
    assert [frame[key][2] for key in ("item", "dimension", "quantity")] == ["Hill Dairy", "butter", 700]


def test_a_failed_save_leaves_the_old_file(bids, tmp_path, monkeypatch):
    (path := tmp_path / "award.xlsx").write_text("earlier")
    monkeypatch.setattr("coverpack._report.workbook._MOST_ROWS", 3)
    with pytest.raises(ValueError, match=r"write a \.csv"):
        bids.save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_long_award_starts_with_its_suppliers_and_charts_its_largest_products(tmp_path):
    prices = [[j + 1 + (i + j) % 2 for j in range(30)] for i in range(2)]
    result = coverpack.solve(coverpack.Selection(demand=[1] * 30, upper=[[1] * 30] * 2, unit_cost=prices))
    result.save(tmp_path / "award.html")
    page = (tmp_path / "award.html").read_text("utf-8")
    assert page.index("<h2>Suppliers") < page.index("<h2>Award") < page.index("<h2>Products")
    assert page.count("<h2>Suppliers") == 1
    assert re.findall(r'class="name">dimension (\d+)', page) == [str(j) for j in range(29, 21, -1)]
