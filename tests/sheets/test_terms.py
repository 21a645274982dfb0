"""Terms in columns: packs, copies, line costs, supplier totals, delivery, requirements and conflicts."""

import io

import pytest

import coverpack
from coverpack import Limit, Rebate
from coverpack._cli import main
from coverpack._load import load


def best(found):
    return coverpack.solve(found.problem).objective


@pytest.mark.parametrize("header", ["pack_size", "Order multiple", "Units per case", "Case qty", "pcs/box"])
def test_pack_sizes(header, loaded):
    found = loaded(f"supplier,unit_price,moq,{header}\na,1,500,500\nb,1.2,50,50\nc,9,,\n", demand=620)
    assert (best(found), found.warnings) == (680, ())


def test_a_bare_price_beside_a_pack_size_is_warned_of(loaded):
    assert "--column pack_price=Price" in loaded("name,Price,Pack size\na,6,12\n", demand=1).warnings[0]


@pytest.mark.parametrize("header", ["Case price", "Price per case (EUR)", "pack_price"])
def test_a_case_price_is_exact_where_the_unit_price_is_not(header, loaded):
    sheet = f"supplier,Units per case,{header},Unit price\na,3,10,3.33\nb,7,23.41,3.34\n"
    result = coverpack.solve(loaded(sheet, demand=9).problem)
    assert (result.status, result.objective) == ("optimal", 30)


def test_quantities_in_cases(loaded):
    problem = loaded("name,Pack size,Case price,MOQ (cases),Max qty\na,12,6,2,100\n", demand=1).problem
    assert (problem.lower, problem.upper, problem.unit) == (24, 100, 0.5)
    problem = loaded("name,Pack size,Case price,Demand (cases)\na,12,6,5\n").problem
    assert (problem.unit, problem.pack_size) == (6, None)


def test_the_price_breaks_of_a_bid_have_one_pack_size(loaded, refusal):
    sheet = "name,unit_price,from,pack_size\na,2,1,4\na,1,10,{}\n"
    assert best(loaded(sheet.format(""), demand=9)) == 12
    assert "row 3, column 'pack_size': two pack sizes for a" in refusal(sheet.format(5), demand=9)


def test_line_costs(loaded, refusal):
    sheet = "supplier,product,price,Tooling,demand\na,x,1,50,10\nb,x,3,,10\na,y,1,5,10\nb,y,3,,10\n"
    assert best(loaded(sheet)) == 30 + 15
    assert "--column line_cost=Setup" in refusal(sheet.replace("Tooling", "Setup"))
    assert loaded("part,price,demand,Line cost\nx,2,5,10\ny,3,4,12\n").problem.line_cost is None


@pytest.mark.parametrize("header", ["Count", "Copies", "max_count", "Available", "Max qty"])
def test_copies(header, loaded):
    sheet = f"Name,Cores,Memory,Cost,{header}\na,2,8,25,5\nb,4,8,44,3\nc,8,32,115,\n"
    assert best(loaded(sheet, demand={"Cores": 10, "Memory": 40})) == 125
    assert best(loaded(f"item,value,weight,{header}\na,5,2,unlimited\nb,9,3,2\n", capacity=10)) == 28


def test_copies_are_whole(refusal):
    assert "row 2, column 'Copies': 1.5 is not a whole" in refusal(
        "item,value,weight,Copies\na,5,2,1.5\n", capacity=9
    )


SHARED = "supplier,{},product,unit_price,demand\na,100,x,1,80\na,100,y,1,{}\nb,500,x,2,80\nb,500,y,3,\n"


@pytest.mark.parametrize("header", ["Supplier capacity", "Total capacity", "supplier_capacity"])
def test_a_supplier_s_total(header, loaded):
    assert best(loaded(SHARED.format(header, 80))) == 220


def test_a_supplier_capacity_that_differs_by_line_is_each_line_s(loaded):
    problem = loaded(SHARED.format("Supplier capacity", 80).replace("a,100,y", "a,70,y")).problem
    assert (problem.upper[0].tolist(), problem.limits) == ([100, 70], ())


def test_a_capacity_with_two_readings_is_asked_about_only_if_the_awards_differ(saved, capsys):
    with pytest.raises(
        coverpack.FileError, match=r"(?s)each line \(which gives 160\).*together \(which gives 220"
    ):
        coverpack.read(io.StringIO(SHARED.format("Capacity", 80)))
    with pytest.warns(UserWarning, match="as good either way"):
        assert coverpack.read(io.StringIO(SHARED.format("Capacity", 20))).limits == ()
    assert coverpack.read(io.StringIO(SHARED.format("Max qty", 80))).limits == ()
    # The rules of the command decide too.
    path = str(saved(SHARED.format("Capacity", 80)))
    assert [main(["solve", path, *more]) for more in ([], ["--exclude", "a"])] == [2, 0]
    assert "--column supplier_capacity=Capacity" in capsys.readouterr().err


def test_where_two_readings_tie_the_award_holds_under_both():
    sheet = "supplier,capacity,product,price,demand\n" + "".join(
        f"{s},10,{p},1,10\n" for s in "ab" for p in "xy"
    )
    with pytest.warns(UserWarning, match="as good either way"):
        problem = coverpack.read(io.StringIO(sheet))
    assert coverpack.solve(problem).quantities.sum(axis=1).tolist() == [10, 10]


TERMS = "supplier,product,price,demand,{}\na,x,10,4,{}\na,y,10,1,\nb,x,12,,\nb,y,12,,\n"


@pytest.mark.parametrize("header", ["Minimum order value", "MOV", "Min order ($)", "Min. annual spend"])
def test_a_minimum_order_value(header, loaded):
    assert [best(loaded(TERMS.format(header, least))) for least in (50, 51, 70)] == [50, 60, 60]


@pytest.mark.parametrize("header", ["Fixed cost,Free shipping from", "Shipping,Free delivery over"])
def test_free_delivery(header, loaded):
    sheet = TERMS.replace(",\n", ",,\n")
    assert [best(loaded(sheet.format(header, f"8,{least}"))) for least in (50, 51)] == [50, 58]


def test_free_delivery_saves_only_the_fee_and_adds_to_a_rebate(loaded):
    sheet = TERMS.replace(",\n", ",,,\n").format("Setup,Delivery fee,Free shipping from", "3,8,50")
    rebates = io.StringIO("Supplier,From spend,Rebate\na,40,10%\n")
    assert best(loaded(sheet, rebates=rebates)) == 50 + 3 - 5


def test_freight_that_may_be_for_each_unit_is_no_fee(loaded):
    assert not loaded("supplier,price,Freight\na,1,0.2\nb,1,0.3\n", demand=1).problem.fixed.any()


def test_terms_in_the_margins_of_a_grid(loaded, refusal):
    sheet = (
        "Item,Acme,Bolt,Qty\nx,1,2,5\ny,1,2,5\nCapacity,8,,\nSetup,1,1,\nCarriage,2,3,\nMinimum order,4,0,\n"
    )
    assert "--column 'min_order_value=Minimum order'" in refusal(sheet)
    problem = loaded(sheet, columns={"min_order_value": "Minimum order"}).problem
    assert (problem.fixed.tolist(), len(problem.limits), coverpack.solve(problem).objective) == (
        [3, 4],
        2,
        19,
    )


def test_terms_on_a_sheet_of_suppliers(workbook):
    bids = [
        ["supplier", "product", "price", "demand"],
        *([s, p, c, 5] for s, c in ("a1", "b2") for p in "xy"),
    ]
    terms = [
        ["Supplier", "Region", "Capacity", "Delivery fee", "Free shipping from"],
        ["a", "N", 8, 3, 8],
        ["b", "S"],
    ]
    lorries = [["Name", "Capacity"], ["Big", 9]]
    found = load(
        workbook("xlsx", {"Bids": bids, "Suppliers": terms, "Lorries": lorries}),
        limit="lines per Region <= 2",
    )
    assert found.problem.limits[0] == Limit(
        "quantity", per="item", at_most=[8, float("inf")], name="Supplier capacity"
    )
    assert (found.problem.rebates, best(found)) == ((Rebate(0, from_spend=8, amount=3),), 12)
    assert (found.warnings, found.ignored) == ((), ())


def test_requirements_and_conflicts(loaded, refusal):
    sheet = 'ID,Project,NPV,Weight,Requires,Conflicts with\nP1,mill,9,1,"road; P3",\n'
    sheet += "P2,road,1,1,none,\nP3,dam,1,1,,port\nP4,port,5,1,,dam\n"
    problem = loaded(sheet, capacity=3).problem
    assert (problem.requires.tolist(), problem.conflicts.tolist()) == ([[0, 1], [0, 2]], [[2, 3]])
    assert coverpack.solve(problem).objective == 11
    assert "row 2, column 'Requires': nothing in the sheet is called 'raod'" in refusal(
        sheet.replace('"road', '"raod'), capacity=3
    )


def test_a_large_sheet_with_few_bids_a_line_is_stored_by_its_bids(loaded):
    sheet = "supplier,product,unit_price,pack_size,demand\n" + "".join(
        f"s{k},p{k},1,2,1\n" for k in range(8000)
    )
    assert best(loaded(sheet)) == 16000


def test_conflicts_that_name_no_item_are_something_else(loaded):
    found = loaded("supplier,price,Conflicts\na,1,owned by a councillor\nb,2,\n", demand=1)
    assert (found.problem.conflicts, "names nothing in the sheet" in found.warnings[0]) == (None, True)
