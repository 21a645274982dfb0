"""Grids, blocks, matrices, and several tables in one sheet."""

import math
import random

import numpy as np
import pytest

import coverpack
from coverpack._load import load

GRID = "Article,Fenwick,Gault,Harrow,Quantity\nhinges,2.1,2.4,2.25,30\nlatches,4,,3.7,10\nCarriage,9,12,8,\n"
INF = math.inf
PRICES = coverpack.Selection(
    items=["Fenwick", "Gault", "Harrow"],
    dimensions=["hinges", "latches"],
    unit_cost=[[2.1, 4], [2.4, 0], [2.25, 3.7]],
    upper=[[INF, INF], [INF, 0], [INF, INF]],
    fixed_cost=[9, 12, 8],
    demand=[30, 10],
)


def transposed(text):
    return "".join(
        ",".join(row) + "\n" for row in zip(*(line.split(",") for line in text.splitlines()), strict=True)
    )


@pytest.mark.parametrize(
    "sheet",
    [
        GRID,
        GRID.replace("Article", ""),
        GRID.replace("Article", "Supplier"),
        GRID.replace("Quantity", "Est. annual usage").replace("Carriage", "Delivery fee (EUR)"),
        GRID.replace("4,,", "4,no bid,"),
        "Quotes for March\n\n,Unit price,,,\n" + GRID + "Total,112,84,112.5,40\n* ex works,,,,\n",
        GRID.replace("hinges", "Fittings,,,,\nhinges") + "Lead time (days),3,4,5,\nContact,Ann,Bo,Cy,\n",
        "No,Item,UoM,Qty,Last price,Fenwick,Gault,Harrow,Lowest,Stock\n1,hinges,ea,30,2,2.1,2.4,2.25,2.1,1\n"
        "2,latches,ea,10,4,4,-,3.7,3.7,1\n,Fixed cost,,,,9,12,8,,\n",
    ],
)
def test_a_grid_with_one_column_a_supplier(sheet, loaded):
    found = loaded(sheet)
    assert found.problem == PRICES
    assert found.notes[0] == "Layout: a grid with one column a supplier."


@pytest.mark.parametrize("corner", ["Supplier", "", "Article"])
def test_a_grid_with_one_row_a_supplier(corner, loaded):
    found = loaded(transposed(GRID.replace("Article", corner)))
    assert (found.problem, found.warnings) == (PRICES, ())
    assert found.notes[0] == "Layout: a grid with one row a supplier."


BLOCKS = (
    ",,Quill,,Rook,,Snipe,\nItem,Quantity,Unit price,Total,Unit price,Total,Unit price,Total\n"
    "Kerb,120,31,3720,24,2880,25,3000\nGully,2,310,620,424,848,300,600\n"
)


def with_header(bidder, header):
    parts = BLOCKS.replace("Unit price", "{}")
    return parts.format(*(header if k == bidder else "Unit price (EUR)" for k in range(3)))


@pytest.mark.parametrize("bidder", range(3))
def test_a_bidder_may_have_a_header_of_its_own(bidder, loaded, refusal):
    for header in ("Price each", "Bid", "Unit cost"):
        assert loaded(with_header(bidder, header)).problem == loaded(BLOCKS).problem
    for header in ("Unit price (USD)", "Price per 100"):
        assert "prices are in different units" in refusal(with_header(bidder, header))


def test_the_names_of_the_demands_tell_which_way_a_grid_lies(loaded, refusal):
    bare = ",Fenwick,Gault,Harrow\nhinges,2.1,2.4,2.25\nlatches,4,,3.7\n"
    for sheet in (bare, transposed(bare)):
        assert loaded(sheet, demand={"hinges": 30, "latches": 10}).problem == PRICES.replace(fixed_cost=0)
    assert "--layout supplier-rows" in refusal(bare)
    assert "there is no demand" in refusal(bare, layout="supplier_columns")


@pytest.mark.parametrize(
    "name", ["Supplier 2", "Vendor B", "Best Tools", "Total Energies", "Max Huber", "3M"]
)
def test_a_supplier_may_have_the_words_of_a_header_in_its_name(name, loaded):
    for sheet in (GRID, transposed(GRID)):
        assert loaded(sheet.replace("Gault", name)).problem.items[1] == name


def test_a_line_with_a_quantity_is_no_margin(loaded):
    assert loaded(GRID.replace("8,\n", "8,1\n")).problem.dimensions[-1] == "Carriage"


def test_numbers_that_are_unlike_the_prices_are_asked_about(loaded, refusal):
    sheet = "Item,Fenwick,Gault,Harrow,Qty,Regal\nhinges,2.1,2.4,2.25,30,700\nlatches,4,,3.7,10,800\n"
    assert "--ignore Regal" in refusal(sheet)
    found = loaded(sheet, ignore="Regal")
    assert (found.problem.items, found.ignored, found.warnings) == (PRICES.items, ("'Regal'",), ())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3.7", "call", "row 3, column 'Harrow': 'call' is not a number"),
        (",12,", ",#REF!,", "row 4, column 'Gault': the cell holds the error"),
        (",10\n", ",-1\n", "row 3, column 'Quantity': -1 is negative"),
        ("4,,3.7", ",,", "'latches' has a demand of 10 but no bids"),
        ("Fenwick,Gault", "Fenwick (EUR),Gault (USD)", "mixed currencies"),
        ("hinges", ",EUR,USD,EUR,\nhinges", "mixed currencies"),
        ("Carriage", "Currency,EUR,USD,EUR,\nCarriage", "mixed currencies"),
        ("Gault", "Gault (per 100)", "are marked 'per 100'"),
    ],
)
def test_a_fault_in_a_grid_is_named_where_it_stands(old, new, message, refusal):
    assert message in refusal(GRID.replace(old, new))


def test_lines_are_named_by_as_many_columns_as_tell_them_apart(loaded):
    sheet = (
        "Origin,Destination,Qty,Tern,Wren\nUlm,Bonn,2,9,8\nUlm,Kiel,3,7,8\nGera,Kiel,3,7,8\nGera,Kiel,4,7,8\n"
    )
    names = ("Ulm / Bonn", "Ulm / Kiel", "Gera / Kiel (row 4)", "Gera / Kiel (row 5)")
    assert loaded(sheet).problem.dimensions == names


TABULATION = [
    ["Town of Elsworth", "", "", "Bidder 1", "", "Bidder 2", "", "", ""],
    ["", "", "", "Quill Paving", "", "Rook Civil", "", "Engineer's Estimate", ""],
    ["", "", "", "Leeds", "", "York", "", "", ""],
    [],
    ["Item No.", "Description", "Est. Qty", *["Unit Price", "Total"] * 3],
    ["", "Schedule A"],
    ["1", "Site setup", 1, "", 4000, 5200, 5200, 3000, 3000],
    ["2", "Kerb", 120, 31, 3720, 24, 2880, 20, 2400],
    ["", "Total of schedule A", "", "", 7720, "", 8080, "", 5400],
]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_bid_tabulation(kind, workbook):
    found = load(workbook(kind, {"Notes": [["Opened in public"]], "Tab": TABULATION}))
    assert found.problem == coverpack.Selection(
        items=["Quill Paving", "Rook Civil"],
        dimensions=["Site setup", "Kerb"],
        unit_cost=[[4000, 31], [5200, 24]],
        upper=INF,
        demand=[1, 120],
    )
    assert (found.notes[0], found.warnings) == ("Layout: one block of columns a bidder.", ())
    assert '"Engineer\'s Estimate"' in found.ignored


def test_a_total_is_no_unit_price(workbook, refusal):
    rows = [row.copy() for row in TABULATION]
    rows[7][3] = ""
    assert "row 8, column 'Quill Paving: Unit Price': the price is missing" in refusal(
        workbook("xlsx", {"a": rows})
    )


@pytest.mark.parametrize(
    "header",
    [
        ",,Volt,,,Ohm,,\nPart,Qty,Avail,Unit$,MOQ,Avail,Unit$,MOQ",
        ",,,Volt,,,Ohm,\nPart,Qty,Stock,Price,Min,Stock.1,Price.1,Min.1",
        "Part,Qty,Volt stock,Volt unit price,Volt MOQ,Ohm stock,Ohm unit price,Ohm MOQ",
        "Part,Qty,stock_Volt,price_Volt,moq_Volt,stock_Ohm,price_Ohm,moq_Ohm",
    ],
)
def test_blocks_with_terms_of_their_own(header, loaded):
    assert loaded(
        header + "\nrelay,40,100,1.5,1,500,1.2,50\nfuse,200,150,0.1,1,,,\n"
    ).problem == coverpack.Selection(
        items=["Volt", "Ohm"],
        dimensions=["relay", "fuse"],
        unit_cost=[[1.5, 0.1], [1.2, 0]],
        lower=[[1, 1], [50, 0]],
        upper=[[100, 150], [500, 0]],
        demand=[40, 200],
    )


def test_the_parts_of_one_cost_are_no_bidders(refusal):
    message = refusal("Part,Qty,Material cost,Labour cost\na,1,2,3\nb,2,3,4\n")
    assert "--column 'unit_price=Material cost + Labour cost'" in message


def test_a_cost_matrix(loaded):
    sheet = ",Ines,Joel,Kofi\naudit,8,3,6\nbuild,4,7,5\nclose,9,6,\n"
    assert coverpack.solve(loaded(sheet, problem="assignment").problem).objective == 6 + 4 + 6
    assert coverpack.solve(loaded(sheet, problem="assignment", sense="max").problem).objective == 6 + 7 + 9
    assert coverpack.solve(loaded(sheet, problem="assignment", capacity=2).problem).objective == 3 + 4 + 6
    numbered = loaded(",1,2\n1,5,6\n2,7,9\n", problem="assignment").problem
    assert (numbered.dimensions, coverpack.solve(numbered).objective) == (("1", "2"), 13)


def test_a_matrix_with_weights_and_capacities_in_its_margins(loaded):
    sheet = "Job,Ines,Joel,Hours\naudit,1,5,4\nbuild,2,4,3\nCapacity,6,9,\n"
    problem = loaded(sheet, problem="assignment").problem
    assert (problem.capacity.tolist(), coverpack.solve(problem).objective) == ([6, 9], 5)


@pytest.mark.parametrize("seed", range(20))
def test_every_layout_of_one_tender_gives_the_same_problem(seed, loaded):
    rng = random.Random(seed)
    firms = rng.sample(["Acme", "Bolt & Co", "Cask", "Dune Ltd", "Elm"], rng.randint(2, 5))
    goods = rng.sample(["rope", "tape", "glue", "wire", "wax"], rng.randint(2, 5))
    price = {
        (f, g): rng.randint(10, 30)
        for f in firms
        for g in goods
        if rng.random() < 0.7 or f == firms[0] or g == goods[0]
    }
    need = {g: rng.randint(1, 900) for g in goods}
    lines = [[g, str(need[g]), *(str(price.get((f, g), "")) for f in firms)] for g in goods]
    grid = "\n".join(map(",".join, [["Item", "Quantity", *firms], *lines])) + "\n"
    blocks = f",,{',,'.join(firms)},\nItem,Quantity{',Price,Notes' * len(firms)}\n"
    blocks += "".join(f"{g},{q},{',,'.join(rest)},\n" for g, q, *rest in lines)
    expected = np.array([[price.get((f, g), 0) for g in goods] for f in firms])
    for sheet in (grid, transposed(grid), blocks):
        problem = loaded(sheet).problem
        assert (list(problem.items), list(problem.dimensions)) == (firms, goods)
        assert (problem.unit == expected).all()
        assert ((problem.upper > 0) == (expected > 0)).all()
        assert problem.demand.tolist() == list(need.values())


BIDS = "supplier,product,price\na,x,1\nb,x,2\nb,y,3\n"
NEEDS, FEES = "product,demand\nx,4\ny,5\n", "Fees\nsupplier,fixed cost\na,7\nb,8\n"


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 1, 0)])
def test_lists_above_and_below_the_bids(order, loaded):
    found = loaded("\n".join([BIDS, NEEDS, FEES][k] for k in order))
    assert (found.problem.demand.tolist(), found.problem.fixed.tolist(), found.warnings) == (
        [4, 5],
        [7, 8],
        (),
    )


def test_another_table_is_skipped_with_a_warning(loaded):
    found = loaded(BIDS + "\nContact,Phone\nAnn,5551\n\n" + NEEDS)
    assert found.problem.shape == (2, 2)
    assert "skipped another table, in rows 6, 7" in found.warnings[0]


def test_bids_after_a_gap_are_not_taken_for_another_table(loaded, refusal):
    needs = dict(demand={"x": 1, "y": 1})
    assert loaded(BIDS + "\nsupplier,product,price\nc,y,1\n", **needs).problem.shape == (3, 2)
    assert "'soon' is not a number" in refusal(BIDS + "\nc,y,soon\nd,y,1\n", **needs)


def test_two_tables_of_bids_are_asked_about(loaded, refusal):
    sheet = BIDS + "\nitem,vendor,unit cost\nx,c,1\n"
    assert "--rows 6-7" in refusal(sheet, demand={"x": 1})
    assert loaded(sheet, demand={"x": 1}, rows="6-7").problem.items == ("c",)


def test_footnotes_and_their_marks(loaded):
    found = loaded("Bidder,Price\na,9920*\nb,10130\n*Bond late,\n^Amended,\n(1) Opened at noon,\n", demand=1)
    assert found.problem.unit.ravel().tolist() == [9920, 10130]


def test_a_line_that_every_bidder_prices_twice_is_two_lines(loaded):
    sheet = "Bidder,Item,Quantity,Price\na,paint,60,3\na,paint,40,4\na,sign,2,9\n"
    sheet += "b,paint,60,5\nb,paint,40,5\nb,sign,2,8\n"
    problem = loaded(sheet).problem
    assert (problem.dimensions, problem.demand.tolist()) == (("paint (1)", "paint (2)", "sign"), [60, 40, 2])


def test_products_that_nobody_asked_for_are_left_out(loaded, refusal):
    sheet = "supplier,product,price,moq\na,glue,5,10\na,tape,#N/A,200\nb,glu,6,10\n"
    found = loaded(sheet, demand={"glue": 30})
    assert coverpack.solve(found.problem).objective == 150
    assert "demand for it: 'tape', 'glu' (or is it 'glue'?)" in found.warnings[0]
    assert "did you mean 'tape'?" in refusal(sheet, demand={"glue": 30, "tapes": 1})


def test_a_bid_whose_minimum_is_above_its_stock_is_left_out(loaded):
    found = loaded("supplier,price,moq,available\na,1,8,5\nb,3,2,20\nb,2,10,20\nb,1,50,20\n", demand=10)
    assert coverpack.solve(found.problem).objective == 20
    assert "minimum is above 'available', in rows 2, 5" in found.warnings[0]


def test_the_lines_of_a_single_bidder_all_count(loaded):
    sheet = "Bidder,Item,Quantity,Price\na,paint,80,10\na,paint,80,10\na,sign,2,9\n"
    assert coverpack.solve(loaded(sheet).problem).objective == 1618


def test_a_best_price_before_the_blocks_is_no_bidder(loaded, refusal):
    sheet = (
        "Parts,,,Volt,,,Ohm,,\nPart,Qty,Unit$,Avail,Unit$,Cat#,Avail,Unit$,Cat#\n"
        "relay,40,1.2,100,1.5,a,NonStk,1.2,b\nfuse,9,,,,,,,\n\nRates,,,Buy here,0,,Buy here,0,\n"
    )
    assert "--demand fuse=0" in refusal(sheet)
    problem = loaded(sheet, demand={"fuse": 0}).problem
    assert (problem.items, problem.dimensions, problem.upper.tolist()) == (
        ("Volt", "Ohm"),
        ("relay",),
        [[100], [0]],
    )


def test_the_costs_of_a_generator_are_no_bidders(loaded, refusal):
    sheet = "Resource,Cap_MW,Var_cost_per_MWh,Start_cost_per_MW\ngas,30,4,8\ncoal,50,3,9\n"
    assert "--column supplier=Resource" in refusal(sheet, demand=5)
    assert loaded(sheet, demand=5, columns={"supplier": "Resource"}).problem.items == ("gas", "coal")


def test_a_row_of_demands_in_a_table_of_its_own(loaded):
    sheet = "Supplier,hinges,latches\nFenwick,2,4\nGault,3,1\n\n,hinges,latches\nDemand,30,10\n"
    assert loaded(sheet).problem.demand.tolist() == [30, 10]


def test_the_names_may_stand_after_the_prices(loaded):
    found = loaded(
        "Fenwick,Gault,Harrow,Quantity,Article\n2.1,2.4,2.25,30,hinges\n4,,3.7,10,latches\n9,12,8,,Carriage\n"
    )
    assert found.problem == PRICES


def test_a_long_title_does_not_hide_the_tables_below(loaded):
    found = loaded("Tender\n# second round\nBuyer,Ann\nIn euros\n" + BIDS + "\n" + NEEDS)
    assert found.problem.demand.tolist() == [4, 5]


def test_short_names_are_no_abbreviations(loaded):
    problem = loaded("Task,Ann,Del,Max,Val\na,1,5,4,3\nb,2,9,8,7\n", problem="assignment").problem
    assert problem.dimensions == ("Ann", "Del", "Max", "Val")


def test_a_matrix_with_more_rows_than_columns(loaded):
    found = loaded(",x,y\nAnn,1,5\nBo,2,9\nCy,4,4\n", problem="assignment")
    assert (coverpack.solve(found.problem).objective, "only 2 of the 3" in found.warnings[0]) == (5, True)


def test_the_headers_of_the_side_may_stand_in_the_row_of_names(loaded):
    problem = loaded(
        "Item,Qty,Acme,,Bolt,\n,,Price,Total,Price,Total\nx,10,1,10,2,20\ny,9,3,27,1,9\n"
    ).problem
    assert (problem.items, problem.demand.tolist()) == (("Acme", "Bolt"), [10, 9])
    assert (
        loaded(GRID.replace("Article", "Article,Prices,,,Quantity\n").replace("w,Quantity", "w,")).problem
        == PRICES
    )


def test_a_fee_under_an_unknown_name(loaded):
    sheet = GRID.replace("Carriage", "Anfahrt")
    assert "if it is a fee, give --column delivery_fee=Anfahrt" in loaded(sheet).warnings[0]
    assert loaded(sheet, columns={"delivery_fee": "Anfahrt"}).problem == PRICES


def test_the_lines_under_a_note_belong_to_it(loaded):
    assert loaded("Supplier,Price\na,1\nNotes:\nPrices exclude VAT\n", demand=1).problem.shape == (1, 1)
