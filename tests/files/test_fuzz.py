"""Seeded damage to good files ends in a problem or a `FileError`, and random sheets read back exactly."""

import io
import json
import os
import random
import re
import zipfile
from contextlib import suppress

import numpy as np
import pytest
from instances import CASES

import coverpack
from coverpack._load import load
from coverpack._sheets.award import read_award

ROUNDS = int(os.environ.get("COVERPACK_FUZZ_ROUNDS", "150"))
PIECES = [
    *",;\t\n\"'.-+e0 9{}[]\\%$€\0\xa0²",
    *[
        "",
        "",
        "Total",
        "n/a",
        "1,200",
        "1e400",
        "#N/A",
        "inf",
        "price",
        "demand",
        "weight",
        "item",
        "qty",
        "9" * 30,
    ],
    *["capacity", "agent", "value", "max", "supplier", "product", "fixed", "kg", "\n\n", ",,,", "null", "0"],
]
BIDS = (CASES / "sheets" / "bids.csv").read_text()
SAMPLES = {
    "bids": (BIDS, {}),
    "filtered": (BIDS, dict(where={"product": "flour"}, demand=9, fixed_cost={"North Mill": 1})),
    "breaks": ((CASES / "sheets" / "price_breaks.csv").read_text(), dict(discounts="incremental")),
    "from": (
        "Title\nsupplier;price;from\n;€;kg\na;3,5;1\n;2;10\n;1;20\nb;2;5\nTotal;;\n",
        dict(demand={"x": 7}),
    ),
    "list": ("item,value,weight,volume\na,10,4,1\nb,7,3,2\n", dict(capacity={"weight": 5, "volume": 2})),
    "assignment": ("job,agent,cost,hours,capacity\na,x,1,4,7\na,y,2,5,5\nb,x,5,3,\n", {}),
    "json": (
        json.dumps(dict(upper=[[1, 2], [3, None]], demand=[1, 2], items=["a", "b"], required=["a"])),
        {},
    ),
    "knapsack": ("3 10\n5 4\n6 3\n7 9\n1 1 0\n", {}),
    "jooken": ("3\n0 5 4\n1 6 3\n2 7 9\n10\n", {}),
    "agents": ("1\n2 3\n1 2 3\n4 5 6\n4 3 9\n1 2 8\n10 9\n", {}),
    "warehouse": ("3 2\n9 5.\n9 6.\n9 7.\n4\n4 3 9\n5\n1 2 8\n", {}),
    "pisinger": ("knapPI_1\nn 2\nc 10\nz 11\ntime 0.00\n1,5,4,1\n2,6,3,1\n-----\n", {}),
    "mknap2": ("problem A.DAT\n+++++\n2 3\n5 6 7\n10 9\n4 3 9\n1 2 8\n11\n", {}),
}


def damaged(text, rng):
    parts = re.findall(r"[\w.]+|\W", text)
    for _ in range(rng.randint(1, 4)):
        k = int(rng.random() ** 2 * len(parts))
        parts[k : k + rng.choice([0, 1, 1, 1, 5])] = [rng.choice(PIECES if rng.random() < 0.7 else parts)]
    return "".join(parts[: rng.choice([None, None, None, rng.randrange(len(parts))])])


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_text(name):
    text, options = SAMPLES[name]
    load(io.StringIO(text), **options)
    rng = random.Random(name)
    for _ in range(ROUNDS):
        content = damaged(text, rng).encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")
        with suppress(coverpack.FileError):
            assert load(io.BytesIO(content), **options).problem.upper.size


def test_damaged_second_tables_and_awards(clean):
    rng = random.Random(0)
    for _ in range(ROUNDS):
        with suppress(coverpack.FileError):
            demand = io.StringIO(damaged("product,demand\nflour,5\nsugar,6\nTotal,11\n", rng))
            assert load(io.StringIO(BIDS), **{rng.choice(["demand", "capacity"]): demand}).problem.shape == (
                6,
                3,
            )
        with suppress(coverpack.FileError):
            award = damaged("Supplier,Product,Quantity\nNorth Mill,flour,5\nHill Dairy,butter,6\n", rng)
            assert read_award(io.StringIO(award), clean)[1].shape == (6, 3)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_damaged_workbooks(kind, rows, workbook):
    good, rng = workbook(kind, {"Bids": rows[:4]}).read_bytes(), random.Random(kind)
    for _ in range(ROUNDS // 3):
        content = io.BytesIO()
        if kind == "xls" or rng.random() < 0.2:
            flipped = bytearray(good)
            flipped[rng.randrange(len(good))] = rng.randrange(256)
            content.write(flipped)
        else:
            with zipfile.ZipFile(io.BytesIO(good)) as old, zipfile.ZipFile(content, "w") as new:
                for part in old.namelist():
                    is_sheet = part.endswith(("sheet1.xml", "content.xml"))
                    new.writestr(part, with_other_values(old.read(part), rng) if is_sheet else old.read(part))
        with suppress(coverpack.FileError):
            assert load(io.BytesIO(content.getvalue())).problem.upper.size


def with_other_values(xml, rng):
    """The XML stays well formed, so that the damage reaches the readers."""
    values = [b"", b"0", b"-1", b"e", b"nan", b"1e999", b"ZZ9", b"A0", b"99999999999"]
    pattern = rb'(?<==")\w*(?=")|(?<=<v>)[^<]*'
    return re.sub(pattern, lambda match: rng.choice(values) if rng.random() < 0.02 else match[0], xml)


@pytest.mark.parametrize("seed", range(4))
def test_random_sheets_read_back_exactly_or_are_called_ambiguous(seed):
    rng = random.Random(seed)
    for _ in range(ROUNDS // 3):
        delimiter, (mark, group) = rng.choice(",;\t"), rng.choice([".,", ",.", ", ", ".'"])
        if delimiter == ",":
            mark, group = ".", ","
        decimals = rng.choice([0, 2, 3])
        values = np.array(
            [[round(10 ** rng.uniform(0, 5), decimals) for _ in "ab"] for _ in range(rng.randint(1, 3))]
        )
        form = f"{{:{rng.choice([',', ''])}.{decimals}f}}"
        signs = str.maketrans(".,", mark + group)
        lines = [
            delimiter.join(f'"{form.format(value).translate(signs)}"' for value in row) for row in values
        ]
        content = "\n".join([f"price{delimiter}max", *lines])
        try:
            problem = load(io.StringIO(content), demand=1).problem
        except coverpack.FileError as error:
            problem = (
                load(io.StringIO(content), demand=1, decimal=mark).problem
                if "ambiguous" in error.cause
                else None
            )
        assert np.array_equal(np.hstack([problem.unit, problem.upper]), values), content
