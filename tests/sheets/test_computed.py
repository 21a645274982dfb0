"""Columns that are computed from others, and the questions that come with their commands."""

import io
import random
import shlex
from fractions import Fraction

import pytest

import coverpack
from coverpack._cli import main

SHEET = (
    "name,Price (EUR/kg),handling,Discount,unit-fee\na,0.1,0.2,10%,3\nb,2,,,1\nc,no bid,5,,1\nTotal,,5.2,,\n"
)


@pytest.mark.parametrize(
    ("expression", "prices"),
    [
        ("price + handling", [0.3, 2]),
        ("Price (EUR/kg)+HANDLING*2", [0.5, 2]),
        ("'Price (EUR/kg)' * (1 - [Discount])", [0.09, 2]),
        ("price - -unit-fee / 4", [0.85, 2.25]),
        ("column B * 110%", [0.11, 2.2]),
        ("price / 3", [1 / 30, 2 / 3]),
    ],
)
def test_arithmetic_is_exact(expression, prices, loaded):
    assert loaded(SHEET, demand=1, columns={"unit_price": expression}).problem.unit.ravel().tolist() == prices


def test_random_expressions_agree_with_fractions(loaded):
    rng, values = random.Random(0), {"a": "1.25", "b c": "0.1", "d": "7"}

    def made(depth):
        if not depth:
            text = rng.choice([*values, "0.3"])
            return text, Fraction(values.get(text, text))
        (left, x), (right, y), sign = made(rng.randrange(depth)), made(depth - 1), rng.choice("+-*/")
        sign = "+" if sign == "/" and not y else sign
        return f"({left} {sign} {right})", {"+": x + y, "-": x - y, "*": x * y, "/": x / (y or 1)}[sign]

    for _ in range(40):
        text, value = made(3)
        found = loaded("name,max,a,b c,d\nx,5,1.25,0.1,7\n", demand=1, columns={"unit_price": text})
        assert found.problem.unit[0, 0] == float(value), text


def test_a_blank_that_counts_as_zero_is_warned_of(loaded):
    found = loaded(SHEET, demand=1, columns={"unit_price": "price + handling"})
    assert any("a blank counts as 0 in 'price + handling', in row 3" in line for line in found.warnings)
    assert "'handling'" not in found.ignored


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("price + handlng", "did you mean 'handling'?\n    price + handlng\n            ^"),
        ("price + ", "expected a header or a number\n    price +\n           ^"),
        ("(price + 1", "expected a closing bracket\n    (price + 1\n              ^"),
        ("price) + 1", "this bracket closes nothing\n    price) + 1\n         ^"),
        ("price ** 2", "expected a header or a number"),
        ("__import__('os') + 1", "no column is called '__import__'"),
        ("(" * 500 + "1", "over 100 parts"),
        ("price / handling", "row 3, column 'handling': the number is missing"),
        ("price * handling", "row 3, column 'handling': the number is missing"),
        ("price / (unit-fee - 1)", "row 3, column 'unit-fee': cannot divide by 0"),
        ("price + name", "row 2, column 'name': 'a' is not a number"),
    ],
)
def test_a_fault_is_pointed_to(expression, message, refusal):
    assert message in refusal(SHEET, demand=1, columns={"unit_price": expression})


def test_a_blank_price_is_not_zero(refusal):
    message = refusal("name,fee,price\na,1,\nb,1,2\n", demand=1, columns={"unit_price": "fee + price"})
    assert "row 2, column 'price': the number is missing" in message


def test_currencies_are_added_only_after_a_conversion(loaded, refusal):
    sheet = "name,price,freight,fx\na,$2,€1,0.5\n"
    assert "mixed currencies" in refusal(sheet, demand=1, columns={"unit_price": "price + freight"})
    found = loaded(sheet, demand=1, columns={"unit_price": "price * fx + freight"})
    assert (found.problem.unit, found.currency) == (2, "€")


def test_names_are_joined_in_the_bids_and_in_a_list(saved, loaded, refusal):
    sheet = "carrier,from,to,rate\na,1,11,5\na,11,1,6\n"
    needs = saved("from,to,loads\n1,11,2\n11,1,3\n")
    problem = loaded(sheet, demand=needs, columns={"product": "from + to", "demand": "loads"}).problem
    assert (problem.dimensions, problem.demand.tolist()) == (("1 / 11", "11 / 1"), [2, 3])
    assert "only be joined" in refusal(sheet, demand=1, columns={"product": "from * to"})


@pytest.mark.parametrize(
    "sheet",
    [
        "name,unit cost,unit price,demand\na,1,2,3\n",
        "name,Tarif $,demand\na,1,3\n",
        "Wer,Wieviel,demand\na,1,3\n",
        "price;demand\n3;1,200\n",
        "name,Price per 100,demand\na,150,3\n",
        "name,price,price,demand\na,1,2,3\n",
        "item,value,weight,demand\na,1,2,2\n",
        "Unit,price,demand\n8,2,5\n6,3,5\n",
        "name,price,qty,demand\na,3,1,1\na,2,100,1\n",
        "Item,Acme,Bolt,Cask,Qty\nrope,1,2,300,3\n",
    ],
)
def test_each_command_that_a_question_offers_settles_it(sheet, saved, capsys):
    assert main(["solve", str(saved(sheet, "my bids.csv")), "--gap", "0"]) == 2
    message = capsys.readouterr().err
    commands = [shlex.split(line) for line in message.splitlines() if line.startswith("    coverpack solve")]
    assert "read as" in message
    assert commands
    for command in commands:
        assert command[3:5] == ["--gap", "0"]
        assert main(command[1:]) == 0, (command, capsys.readouterr().err)


def test_a_question_shows_the_rows_and_the_call():
    with pytest.raises(coverpack.FileError) as caught:
        coverpack.read(io.StringIO("name,unit cost,unit price,Town\na,1,2,Ulm\n"), demand=3)
    assert str(caught.value).splitlines()[:8] == [
        "the stream: both 'unit cost' and 'unit price' could be the unit_price",
        "",
        "    read as  supplier  unit_price?  unit_price?  -",
        "    header   name      unit cost    unit price   Town",
        "    row 2    a         1            2            Ulm",
        "",
        "If it is 'unit cost':",
        "    coverpack.read(source, columns={'unit_price': 'unit cost'}, demand=3)",
    ]
