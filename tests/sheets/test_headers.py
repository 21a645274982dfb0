"""Columns are judged by the words within their headers, and by their cells."""

import math

import pytest

import coverpack


@pytest.mark.parametrize(
    "header",
    ["max_power", "Max. Capacity", "maxOutput", "maxpower", "P_max", "Power (max)", "Max annual qty", "Avail",
     "Maximum load (MW)", "Max tonnage per year", "Qty avail.", "Upper output limit",
     "Monthly capacity", "Units"],
)  # fmt: skip
def test_a_maximum_under_a_longer_or_shorter_name(header, loaded):
    found = loaded(f"name,price,{header}\na,1,5\nb,2,7\n", demand=6)
    assert (found.problem.upper.ravel().tolist(), found.warnings, found.ignored) == ([5, 7], (), ())


@pytest.mark.parametrize(
    "header",
    ["Max lead time", "min_up_time", "Max discount %", "Max price", "Min temperature", "Supplier rating",
     "Minutes", "List price", "Total cost", "Handling cost", "Order value", "Qty on order", "Product no.",
     "Capacity utilisation", "Safety stock", "Max delay", "Cost centre"],
)  # fmt: skip
def test_words_that_make_it_something_else(header, loaded):
    problem = loaded(f"name,price,{header}\na,1,5\nb,2,5\n", demand=6).problem
    assert problem.replace(dimensions=None) == coverpack.Selection(
        items=["a", "b"], unit_cost=[1, 2], upper=math.inf, demand=6
    )


def test_a_guess_is_never_silent(loaded):
    sheet = "name,price,max_acres\na,1,5\n"
    found = loaded(sheet, demand=1)
    assert found.problem.upper == 5
    assert "'max_acres' is read as the max_qty; if it is not, give --column max_qty=" in found.warnings[0]
    assert loaded(sheet, demand=1, columns={"max_qty": None}).problem.upper == math.inf


@pytest.mark.parametrize(
    "header",
    [
        "supp_name,prod_name,bid_prc,min_annual_qty,max_annual_qty,Annual fixed cost,Est. annual demand",
        "Awarded vendor,Pay item,Delivered price,Min lot,Stock avail,Supplier setup fee,Qty reqd",
        "vndr_id,mat_no,Unit$,minqty,maxqty,fxd_cost,dmnd",
    ],
)
def test_a_whole_header_of_abbreviations(header, text, clean, loaded):
    assert loaded(header + text[text.index("\n") :]).problem == clean


@pytest.mark.parametrize("header", ["Max. Capacity", "Max load", "max_volume"])
def test_beside_weights_a_maximum_that_all_share_is_the_capacity(header, loaded):
    problem = loaded(f"Product,Value,Weight,{header}\nlamp,9,4,7\nmat,5,3,7\npan,7,5,7\n").problem
    assert (problem.capacity, coverpack.solve(problem).objective) == (7, 14)


def test_the_maximum_of_an_agent(loaded):
    sheet = "job,agent,cost,hours,Max hours\na,x,1,4,4\na,y,2,5,9\nb,x,1,3,4\nb,y,7,3,9\n"
    assert loaded(sheet).problem.capacity.tolist() == [4, 9]


def test_numbers_under_unit_are_no_units(loaded, refusal):
    sheet = "Unit,Price,Seller\n8,2.0,a\n6,2.5,b\n9,3.0,c\n"
    assert "column 'Unit': these are numbers" in refusal(sheet, demand=16)
    assert loaded(sheet, demand=16, columns={"max_qty": "Unit"}).problem.upper.sum() == 23
    assert loaded("Unit,Price,Pmax\n1,2,5\n2,3,5\n3,4,5\n", demand=6).problem.items == ("1", "2", "3")


def test_money_under_a_name_is_a_price(loaded):
    assert loaded("Bidder,Bid\na,$5\nb,$4\n", demand=1).problem.unit.ravel().tolist() == [5, 4]


def test_a_column_that_never_changes_names_nobody(loaded):
    assert loaded("Project,Bidder,price\nK7,a,1\nK7,b,2\n", demand=1).problem.items == ("a", "b")


def test_of_a_code_and_a_description_the_one_that_the_demands_use(loaded):
    sheet = "Item code,Item description,price\nN1,napkins,2\nN2,straws,3\n"
    assert loaded(sheet, demand={"straws": 1, "napkins": 1}).problem.dimensions == ("napkins", "straws")


@pytest.mark.parametrize(
    "cells", [("$4.20 monthly", "$3 monthly"), ("4.20/mo", "3 per month"), ("4.2 a seat", "3/seat")]
)
def test_numbers_may_carry_one_unit_or_period(cells, loaded):
    found = loaded("host,price\na,{}\nb,{}\n".format(*cells), demand=1)
    assert found.problem.unit.ravel().tolist() == [4.2, 3]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("8 GiB", "512 MiB"), "a unit must be the same throughout"),
        (("8 monthly", "90 yearly"), "a unit must be the same throughout"),
        (("8", "9 approx"), "a unit must be the same throughout"),
        (("8 million", "9 million"), "is not a number"),
        (("8 k units", "9 k units"), "is not a number"),
        (("8 Jan", "9 Jan"), "is a date"),
        (("8 weekly", "9 weekly"), "mixed periods"),
    ],
)
def test_words_that_change_what_a_number_means(cells, message, refusal):
    assert message in refusal("price,max,Annual demand\n1,{},5\n2,{},5\n".format(*cells))


@pytest.mark.parametrize("price", ["Price", "Unit price", "Monthly cost"])
def test_a_price_beside_resources_is_for_the_whole_item(price, loaded):
    sheet = f"Name,Cores,Memory (GiB),{price}\na,2,8 GiB,30\nb,8,32 GiB,115\nc,4,32 GiB,80\n"
    assert coverpack.solve(loaded(sheet, demand={"Cores": 10, "Memory": 40}).problem).objective == 145


def test_the_symbols_of_a_generator_table(loaded):
    found = loaded("Unit #,p_max,c_var,C_fix\n7,10,25,5\n9,20,26,4\n", demand=12)
    assert found.problem == coverpack.Selection(
        items=["7", "9"], upper=[10, 20], unit_cost=[25, 26], fixed_cost=[5, 4], demand=12
    )


def test_a_currency_in_a_header_is_no_unknown_word(loaded):
    found = loaded("name,unit_price_ugx\na,476\n", demand=1)
    assert (found.currency, found.warnings) == ("UGX", ())


def test_columns_with_a_currency_are_offered_first_as_the_price(refusal):
    sheet = "name,aa,bb,cc,dd,ee,ff,gg\n,MW,MW,MW,MW,MW,MW,$/MWh\nx,1,2,3,4,5,6,7\ny,3,2,3,4,5,6,8\n"
    assert "--column unit_price=gg" in refusal(sheet, demand=1, layout="bid_rows")


def test_one_of_each_is_offered_where_there_is_no_demand(loaded, refusal):
    sheet = "supplier,item,price\na,x,1\na,y,4\nb,x,2\nb,y,3\n"
    assert "If one of each is wanted:\n    --column demand=1" in refusal(sheet)
    assert coverpack.solve(loaded(sheet, columns={"demand": "1"}).problem).objective == 4


@pytest.mark.parametrize(
    "sheet",
    [
        "supplier,item,price,demand\na,x,1,1\na,y,By others,1\nb,x,2,1\nb,y,3,1\n",
        "Item,Quantity,Ash,Birch\nx,1,1,2\ny,1,By others,3\nz,0,4,5\n",
    ],
)
def test_a_bidders_own_words_for_no_bid(sheet, loaded, refusal):
    assert "If 'By others' means no bid:\n    --no-bid 'By others'" in refusal(sheet)
    assert loaded(sheet, no_bid="by others").problem == loaded(sheet.replace("By others", "no bid")).problem
