"""Reading an award back, and writing a file atomically."""

import json
import re

import numpy as np
import pytest

import coverpack
from coverpack._files.atomic import replacing
from coverpack._sheets.award import read_award

PROBLEM = coverpack.Selection(
    items=["=SUM(A1)", "Total", "'t Huis", "acme", "ACME"], dimensions=["flour", "-x"], upper=9, demand=[1, 1]
)
HEADER = "Supplier,Product,Quantity,Unit price,Note\n"


def test_an_award_as_it_is_written(saved):
    lines = "'=SUM(A1),'-x,1.125,3,\nTotal,flour,2,3,\n"
    lines += "''t Huis,flour,0,,\"selected, no quantity\"\nACME,flour,4,1,\n"
    selected, quantities = read_award(saved(HEADER + lines + "Total,,,7,\n"), PROBLEM)
    assert selected.tolist() == [True, True, True, False, True]
    assert quantities.tolist() == [[0, 1.125], [2, 0], [0, 0], [0, 0], [4, 0]]


def test_an_award_that_a_buyer_edited(saved, clean):
    content = (
        "Final\n\nVendor;Item;Awarded qty (kg)\nnorth mill;Flour;1.200,5\nHill Dairy;butter;0\nSum;;1200,5\n"
    )
    selected, quantities = read_award(saved(content), clean)
    assert np.flatnonzero(selected).tolist() == [0]
    assert quantities.sum() == quantities[0, 0] == 1200.5


def test_prices_settle_the_decimal_mark_of_an_award(saved):
    content = HEADER + ',,kg,EUR,\nacme,flour,"5,000",0.82,\n'
    assert read_award(saved(content), PROBLEM)[1].sum() == 5000


def test_a_workbook_for_an_assignment_with_no_names(workbook):
    problem = coverpack.Assignment(upper=[[5, 5], [5, 5]], capacity=[5, 5])
    award = [["Item", "Resource", "Quantity"], ["item 1", "dimension 0", 3], [0, 1, 2], ["Total"]]
    path = workbook("xlsx", {"Items": award[:1], "Award": award})
    assert read_award(path, problem)[0].tolist() == [[False, True], [True, False]]


def test_json(saved):
    problem = coverpack.Selection(upper=[5, 5], demand=1)
    selected, quantities = read_award(
        saved(json.dumps(dict(selected=[True, True], quantities=[[3], [0]]))), problem
    )
    assert (selected.tolist(), quantities.tolist()) == ([True, True], [[3], [0]])
    assert read_award(saved('{"quantities": [3, 0]}'), problem)[0].tolist() == [True, False]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            HEADER + "acmee,flour,1,,\n",
            "row 2, column 'Supplier': the problem has no supplier 'acmee'; did you",
        ),
        (HEADER + "Acme,flour,1,,\n", "the problem has no supplier 'Acme'"),
        (HEADER + "acme,,1,,\n", "row 2, column 'Product': the product is missing"),
        (HEADER + "acme,flour,lots,,\n", "row 2, column 'Quantity': 'lots' is not a number"),
        (HEADER + "acme,flour,1,,\nacme,Flour,2,,\n", "row 3: this line is also in row 2"),
        (HEADER + 'acme,flour,"5,000",,\n', "If it means 5000:\n    --award-decimal ."),
        ("Supplier,Quantity\nacme,1\n", "an award needs a product column"),
        ('{"quantities": null}', "holds no award"),
        ('{"quantities": [1, 2]}', "quantities has shape (2,)"),
        (json.dumps(dict(quantities=[[0, 0]] * 5, selected=[1, [2]])), "selected must hold true or false"),
    ],
)
def test_bad_awards(content, message, saved):
    with pytest.raises(coverpack.FileError, match=re.escape(message)):
        read_award(saved(content), PROBLEM)


def test_a_file_is_replaced_whole_and_keeps_its_permissions(saved):
    path = saved("old", "model.mps.gz")
    path.chmod(0o640)
    with replacing(path) as temporary:
        temporary.write_text("new")
        assert (temporary.name.endswith(".mps.gz"), path.read_text()) == (True, "old")
    assert (path.read_text(), path.stat().st_mode & 0o777, list(path.parent.iterdir())) == (
        "new",
        0o640,
        [path],
    )


def test_a_failed_write_leaves_the_old_file_and_nothing_else(saved):
    path = saved("old")

    def write_half():
        with replacing(path) as temporary:
            temporary.write_text("half")
            raise OSError(28, "No space left on device")

    with pytest.raises(coverpack.FileError, match="No space left"):
        write_half()
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_an_input_is_not_overwritten_under_another_name(saved):
    path = saved("bids")
    link = path.with_name("award.csv")
    link.symlink_to(path)
    for target, message in (
        (link, "is an input"),
        (path.parent, "a folder"),
        (path / "x" / "y", "does not exist"),
    ):
        with pytest.raises(coverpack.FileError, match=message), replacing(target, [path]):
            pass
    assert path.read_text() == "bids"
