"""Finding columns, picking rows, and amounts from elsewhere."""

import math

import pytest

import coverpack

HEADER = "supplier,product,unit_price,min_qty,max_qty,fixed_cost,demand"


def without(text, *columns):
    lines = (line.split(",") for line in text.splitlines())
    return "".join(
        ",".join(cell for k, cell in enumerate(cells) if k not in columns) + "\n" for cells in lines
    )


@pytest.mark.parametrize(
    "header",
    [
        "Vendor,Part,Price,MOQ,Capacity,Setup cost,Demand",
        "VENDOR NAME,SKU,UNIT COST,MIN ORDER,MAX ORDER,SET-UP FEE,REQUIRED QTY",
        "Bidder,Item,Unit price (EUR),Min. qty [kg],Max. qty [kg],Fixed cost (€),Demand (kg)",
        "supplierName,partNumber,pricePerUnit,minQty,maxQty,fixedCost,totalDemand",
        "suppliername,partno,unitprice,minimumquantity,maxqty,setupcost,demand",
        "Company,Part #,Price EUR/kg,Minimum order quantity,Quantity (max),Cost per order,Annual volume",
        "Supplier/Vendor,Material,Net price (excl. VAT),Minimum,Available,One-time cost,Requirement",
        "Name,Item,Cost,From,To,Fixed,Need",
        "Lieferant,Artikel,Stückpreis,Mindestmenge,Höchstmenge,Fixkosten,Bedarf",
        "Fournisseur,Produit,Prix unitaire,Quantité minimale,Quantité maximale,Coût fixe,Demande",
        "item,dimension,unit_cost,lower,upper,fixed_cost,demand",
    ],
)
def test_usual_names(header, text, clean, loaded):
    found = loaded(text.replace(HEADER, header))
    assert (found.problem, found.warnings) == (clean, ())


def test_any_header_can_be_given_a_role(text, clean, loaded):
    columns = dict(zip(HEADER.split(","), "abcdefg", strict=True))
    found = loaded("Title\n" + text.replace(HEADER, "A,B,C,D,E,F,G"), columns=columns)
    assert found.problem == clean
    assert found.notes[1].startswith("Columns used: 'A' as supplier, 'B' as product, 'C' as unit_price")


def test_a_role_can_be_left_unfilled(text, clean, loaded):
    assert loaded(text, columns={"fixed_cost": None}).problem == clean.replace(fixed_cost=0)


def test_ignored_columns_are_listed_and_suspicious_ones_warned_of(loaded):
    found = loaded("supplier,price,max,Country,Lead time,Freight,Duty\na,1,5,DE,3,2,6\n", demand=1)
    assert "Columns ignored: 'Country', 'Lead time', 'Freight', 'Duty'." in found.notes
    assert len(found.warnings) == 1
    assert "'Freight', 'Duty', which may hold a cost or a limit" in found.warnings[0]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("supplier,price,Plafond\na,1,5\n", "'Plafond', which may hold a cost or a limit"),
        ("Who,price,max,fixed\na,1,5,9\na,2,5,9\n", "'Who', which may name the supplier"),
        ("supplier,price,max\n,1,5\n", "'supplier', which is blank"),
        ("supplier,What,price,min,max\na,x,1,0,5\na,y,2,6,9\n", "'What', which may name the product"),
        ("supplier,price\nValley Co-op,1\nValley Coop,2\n", "'Valley Co-op' and 'Valley Coop'"),
        ("supplier,price\nNorth Mill,1\nNort Mill,2\n", "'Nort Mill' and 'North Mill'"),
        ("supplier,price,max\na,0,5\nb,2,5\n", "a price of 0 is read as free, in row 2"),
        ("supplier,cost,qty\na,200,100\n", "'cost' is read as the price of one unit"),
        ("price,max,Status\n1,5,ok\n2,5,late\n", "'Status', which may rule out some bids"),
        ("price,max,Note\n1,5,\n2,5,INDIVISIBLE\n", "--indivisible Note=INDIVISIBLE takes them whole"),
        ("supplier,price\na,1\nb,2\nAverage,1.5\n", "row 4 read as data, but the name may mean a total"),
        ("supplier,price,max\na,1,5\nb,2\nc,3,4\n", "missing last cells are read as blank, in row 3"),
    ],
)
def test_a_default_that_may_be_wrong_is_warned_of(content, warning, loaded):
    assert warning in "\n".join(loaded(content, demand=1).warnings)


def test_a_vague_header_above_dates_is_not_a_quantity(loaded):
    problem = loaded("price,From,To\n2,2031-01-01,2031-02-01\n", demand=1).problem
    assert (problem.lower[0, 0], problem.upper[0, 0]) == (0, math.inf)


def test_a_weight_beside_a_price_is_a_detail(loaded):
    assert loaded("supplier,price,weight,demand\na,2,7,5\n").problem.lower[0, 0] == 0


def test_a_code_beside_a_name_is_no_ambiguity(loaded):
    sheet = "Vendor ID,Vendor name,price\n1,Acme,2\n2,Bolt,3\n"
    assert loaded(sheet, demand=1).problem.items == ("Acme", "Bolt")
    assert loaded(sheet + "3,Acme,4\n", demand=1).problem.items == ("1", "2", "3")


def test_a_quantity_that_each_bid_repeats_is_the_demand(text, clean, loaded):
    found = loaded(text.replace("demand", "Qty"))
    assert found.problem == clean
    assert "read as its demand" in found.warnings[0]


def test_capacity_beside_a_maximum_is_a_total_only_if_each_product_has_one(loaded):
    sheet = "supplier,price,max,demand,capacity\na,1,5,6,7\nb,2,5,6,{}\n"
    assert loaded(sheet.format(7)).problem.capacity == 7
    found = loaded(sheet.format(8))
    assert found.problem.capacity is None
    assert "'capacity'" in found.warnings[0]


def test_one_product_and_anonymous_bids(loaded):
    expected = coverpack.Selection(items=["row 2", "row 3"], demand=7, upper=[5, 6], unit_cost=[2, 3])
    assert loaded("price,quantity\n2,5\n3,6\n", demand=7).problem == expected
    named = loaded("price,quantity\n2,5\n3,6\n", demand={"flour": "7"}).problem
    assert named == expected.replace(dimensions=["flour"])


def test_anonymous_bids_on_items(loaded):
    problem = loaded("item,price,demand\nflour,1,5\nflour,2,5\nsugar,3,6\n").problem
    assert (problem.shape, problem.dimensions) == ((3, 2), ("flour", "sugar"))


def test_amounts_from_options(text, clean, loaded):
    demand = {"Flour": "14000", "sugar": 6500, "butter": 1300.0}
    fixed = dict(zip(clean.items, clean.fixed, strict=True))
    assert loaded(without(text, 5, 6), demand=demand, fixed_cost=fixed).problem == clean
    changed = clean.replace(demand=[14000, 1, 1300], capacity=[math.inf, 9, math.inf], fixed_cost=5)
    assert loaded(text, demand={"sugar": 1}, capacity={"sugar": 9}, fixed_cost="5").problem == changed


@pytest.mark.parametrize(
    "header", ["Product;Demand\n", "SKU;Quantity\n", "What;How many\n", "", "Needs\n\nItem;Qty\n"]
)
def test_amounts_from_other_files(header, text, clean, saved, loaded):
    demand = saved(f"{header}butter;1300\nflour;14000\nsugar;6500\nTotal;21800\n", "demand.csv")
    fixed = saved(without(text, 1, 2, 3, 4, 6), "fixed.csv")
    found = loaded(without(text, 5, 6), demand=str(demand), fixed_cost=fixed)
    assert (found.problem, found.warnings) == (clean, ())
    assert set(found.paths) > {demand, fixed}


def test_a_list_beside_the_bids_has_its_own_rows(loaded):
    sheet = "supplier,product,price,,item,demand\na,x,1,,y,4\nb,y,2,,x,3\nc,y,2,,,\n"
    problem = loaded(sheet).problem
    assert (problem.dimensions, problem.demand.tolist()) == (("x", "y"), [3, 4])


def test_the_names_of_the_demands_point_to_the_product_column(loaded):
    assert loaded("Stuff,price\nx,1\ny,2\n", demand={"x": 1, "y": 2}).problem.dimensions == ("x", "y")


def test_a_column_of_a_second_table_can_be_named(text, clean, saved, loaded):
    needs = saved("product,Q1,Q2\nflour,1,14000\nsugar,2,6500\nbutter,3,1300\n")
    assert loaded(without(text, 6), demand=needs, columns={"demand": "Q2"}).problem == clean


def test_amounts_that_do_not_match_the_bids(text, saved, loaded, refusal):
    assert "'flor' has a demand of 5 but no bids; did you mean 'flour'?" in refusal(text, demand={"flor": 5})
    assert "one demand for 3 products" in refusal(text, demand=5)
    assert "needs.csv, row 2, column 'product': 'salt' has a demand" in refusal(
        text, demand=saved("product,demand\nsalt,5\n", "needs.csv")
    )
    misspelt = saved("supplier,fixed\nNorth Mil,5\n")
    assert "did you mean 'North Mill'?" in refusal(without(text, 5), fixed_cost=misspelt)
    partial = saved("supplier,fixed\nNorth Mill,5\n")
    assert (
        "no fixed cost, so 0, for 'River Foods'" in loaded(without(text, 5), fixed_cost=partial).warnings[0]
    )
    dollars = saved("supplier,fixed\nNorth Mill,$5\n")
    assert "mixed currencies" in refusal(text.replace("0.82", "€0.82"), fixed_cost=dollars)


def test_where_keeps_rows_and_ignores_faults_in_the_others(text, loaded, refusal):
    found = loaded(text.replace("0.82", "#N/A"), where={"Product": ["Butter", "sugar"]})
    assert found.problem.dimensions == ("sugar", "butter")
    assert "Kept 8 of 12 rows, by 'Product'." in found.notes
    assert "no row has the value 'salt'; the values are 'flour'" in refusal(text, where={"product": "salt"})


def test_where_does_not_lose_an_amount_that_is_given_once(loaded):
    sheet = "supplier,product,price,fixed,demand\na,x,1,9,4\na,y,2,,5\nb,y,3,7,\n"
    assert loaded(sheet, where={"product": "y"}).problem.fixed.tolist() == [9, 7]
    assert loaded(sheet, where={"supplier": "b"}).problem.demand == 5


def test_where_applies_to_a_second_table(saved, loaded):
    demand = saved("week,product,demand\n1,x,4\n2,x,5\n2,y,6\n")
    sheet = "week,product,price\n1,x,1\n2,x,2\n2,y,3\n"
    assert loaded(sheet, demand=demand, where={"week": 2, "product": "x"}).problem.demand == 5


def test_indivisible_bids(loaded, refusal):
    sheet = "price,quantity,note\n2,5,\n3,6,Block\n"
    assert loaded(sheet, demand=1, indivisible={"note": "block"}).problem.lower.tolist() == [[0], [6]]
    assert loaded(sheet, demand=1, indivisible=True).problem.lower.tolist() == [[5], [6]]
    assert "no bid has the value 'blok'" in loaded(sheet, demand=1, indivisible={"note": "blok"}).warnings[0]
    assert "row 4, column 'quantity': an indivisible" in refusal(sheet + "1,,\n", demand=1, indivisible=True)
