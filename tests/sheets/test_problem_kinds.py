"""Price breaks, packing sheets and assignment sheets."""

import math

import pytest
from instances import CASES

import coverpack
from coverpack import Assignment, Selection

KNAPSACK = Selection(items=["a", "b"], fixed_profit=[10, 7], lower=[4, 3], upper=[4, 3], capacity=5)


def windows(problem):
    further = problem.to_dict().get("price_breaks", [])
    first = [problem.lower[0, 0], problem.upper[0, 0], problem.unit[0, 0]]
    return [first] + [[lower, upper or math.inf, unit] for _, _, lower, upper, unit in further]


@pytest.mark.parametrize(
    ("sheet", "rules", "cost"),
    [
        ("bids.csv", {}, 30025),
        ("bids.csv", dict(minimums="line"), 29950),
        ("price_breaks.csv", {}, 844.99),
        ("price_breaks.csv", dict(minimums="line"), 834),
    ],
)
def test_the_sample_sheets_have_their_known_costs(sheet, rules, cost):
    assert coverpack.solve(coverpack.read(CASES / "sheets" / sheet).replace(**rules)).objective == cost


@pytest.mark.parametrize(
    ("rows", "demand", "expected"),
    [
        ("a,2,100,\na,3,10,\n", 50, [[10, 99, 3], [100, math.inf, 2]]),
        ("a,3,10,\na,2,100,500\n", 50.25, [[10, 99.99, 3], [100, 500, 2]]),
        ("a,3,0.1,\na,2,0.4,\n", 1, [[0.1, 0.3, 3], [0.4, math.inf, 2]]),
        ("a,3,10,20\na,2,100,200\n", 50, [[10, 20, 3], [100, 200, 2]]),
        ("a,3,,\n,2,10,\n,1,20,\n", 50, [[0, 9, 3], [10, 19, 2], [20, math.inf, 1]]),
    ],
)
def test_a_window_ends_one_step_below_the_next(rows, demand, expected, loaded):
    assert windows(loaded("supplier,price,from,max\n" + rows, demand=demand).problem) == expected


def test_each_product_has_its_own_step(loaded):
    sheet = "supplier,product,price,from,demand\na,x,3,1,5\na,x,2,10,5\na,y,3,1,0.5\na,y,2,10,0.5\n"
    assert loaded(sheet).problem.upper.tolist() == [[9, 9.9]]


def test_a_list_of_up_to_quantities(loaded, refusal):
    found = loaded("supplier,price,up to\na,3,99\na,2,500\n", demand=5)
    assert windows(found.problem) == [[0, 99, 3], [100, 500, 2]]
    assert "read as price breaks" in found.warnings[0]
    assert "--column min_qty=qty" in refusal("supplier,price,qty\na,3,1\na,2,100\n", demand=5)


def test_incremental_discounts(loaded, refusal):
    sheet = "supplier,price,min,max\na,3,0,500\na,2,101,500\n"
    problem = loaded(sheet, demand=150, discounts="incremental").problem
    assert coverpack.solve(problem).objective == 100 * 3 + 50 * 2
    overlapping = sheet.replace("0,500", "0,200")
    assert "row 3: a is also in row 2, and overlaps" in refusal(
        overlapping, demand=1, discounts="incremental"
    )
    assert "at most one of the two is used" in loaded(overlapping, demand=1).warnings[0]


@pytest.mark.parametrize(
    ("sheet", "options"),
    [
        ("item,value,weight\na,10,4\nb,7,3\n", dict(capacity=5)),
        ("Name,Profit,Weight,Capacity\na,10,4,5\nb,7,3,\n", {}),
        ("product,profit,size\na,10,4\nb,7,3\n", dict(capacity="5")),
        ("id,item,value,volume\n1,a,10,4\n2,b,7,3\n", dict(capacity=5)),
        ("item,price,weight\na,10,4\nb,7,3\n", dict(capacity=5, sense="max")),
        ("project,NPV,cost,budget\na,10,4,5\nb,7,3,5\n", dict(columns={"weight": "cost"})),
    ],
)
def test_a_plain_list_of_values_and_weights(sheet, options, loaded):
    found = loaded(sheet, **options)
    assert (found.problem, found.warnings) == (KNAPSACK, ())


def test_a_list_with_several_resources(loaded):
    sizes = [[4, 1], [3, 2]]
    expected = KNAPSACK.replace(
        unit_profit=0, lower=sizes, upper=sizes, capacity=[5, 2], dimensions=["weight", "volume"]
    )
    wide = "item,value,weight,volume\na,10,4,1\nb,7,3,2\n"
    assert loaded(wide, capacity={"weight": 5, "Volume": 2}).problem == expected
    long = (
        "item,resource,usage,profit,capacity\na,weight,4,10,5\na,volume,1,,2\nb,weight,3,7,\nb,volume,2,7,\n"
    )
    assert loaded(long).problem == expected


def test_orders_with_a_profit_for_each_unit_pay_their_setup_cost(loaded):
    sheet = "customer,product,profit,min,max,setup cost,capacity\na,x,2,1,5,3,6\nb,x,4,0,4,0,6\n"
    assert loaded(sheet).problem == Selection(
        items=["a", "b"],
        dimensions=["x"],
        unit_profit=[2, 4],
        fixed_profit=[-3, 0],
        lower=[1, 0],
        upper=[5, 4],
        capacity=6,
    )


def test_a_product_stays_a_dimension_beside_a_supplier(loaded):
    problem = loaded("supplier,product,unit_profit,max_qty,capacity\na,x,1,3,5\n").problem
    assert (problem.items, problem.dimensions) == (("a",), ("x",))


def test_a_covering_list(loaded, refusal):
    expected = KNAPSACK.replace(
        fixed_profit=None, unit_profit=None, fixed_cost=[10, 7], capacity=None, demand=5
    )
    assert loaded("item,cost,weight\na,10,4\nb,7,3\n", demand=5).problem == expected
    assert "--sense" in refusal("item,value,weight\na,10,4\nb,7,3\n", demand=5)
    assert loaded("item,value,weight\na,10,4\nb,7,3\n", demand=5, sense="min").problem == expected


def test_an_item_with_two_weights_is_refused(refusal):
    assert "row 3: a is also in row 2" in refusal("item,value,weight\na,1,4\na,1,4\n", capacity=5)


def test_an_assignment_sheet(loaded):
    sheet = "job,agent,cost,hours,capacity\na,x,1,4,7\na,y,2,5,5\nb,x,5,3,\nb,y,3,3,\n"
    hours = [[4, 5], [3, 3]]
    expected = Assignment(
        items=["a", "b"],
        dimensions=["x", "y"],
        fixed_cost=[[1, 2], [5, 3]],
        lower=hours,
        upper=hours,
        capacity=[7, 5],
    )
    assert loaded(sheet).problem == expected.replace(min_per_item=1)
    assert loaded(sheet, min_per_item=0, max_per_item=2).problem == expected.replace(max_per_item=2)
    renamed = sheet.replace("job,agent", "supplier,product")
    assert loaded(renamed, problem="assignment").problem == expected.replace(min_per_item=1)


@pytest.mark.parametrize("totals", [dict(capacity=1), dict(demand={"x": 0, "y": 0}, min_per_item=1)])
def test_a_pair_with_no_row_is_not_a_free_assignment(totals, loaded):
    problem = loaded("task,worker,cost\na,x,4\nb,x,9\nb,y,6\n", **totals).problem
    assert coverpack.solve(problem).objective == 10


def test_a_pair_with_no_row_is_excluded_beside_demands_and_capacities(loaded):
    sheet = (
        "job,machine,cost,hours,capacity,demand\n"
        "a,x,10,4,7,0\na,y,20,4,9,5\nb,x,5,3,7,0\nc,x,6,5,7,0\nc,y,9,5,9,5\nd,y,3,1,9,5\nd,x,1,1,7,0\n"
    )
    result = coverpack.solve(loaded(sheet, min_per_item=1).problem)
    assert (result.objective, result.selected[1].tolist()) == (27, [True, False])
    assert result.problem.to_dict()["excluded"] == [[1, 1]]


def test_a_list_and_named_bins_are_a_multiple_knapsack(loaded):
    sheet = "item,value,weight\na,10,4\nb,7,3\n"
    problem = loaded(sheet, capacity={"van": 4, "bike": 3}, problem="assignment").problem
    assert (problem.dimensions, problem.fixed.tolist()) == (("van", "bike"), [[10, 10], [7, 7]])
