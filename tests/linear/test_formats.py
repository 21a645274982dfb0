"""MPS and LP text means what the formats' specifications say, or is refused with its line."""

import io
import math

import numpy as np
import pytest
from instances import CASES

import coverpack
from coverpack._linear.formats import read_model

INF = math.inf


def read(text, format, sense=None, warnings=None):
    """Without a list for them, warnings fail the test."""
    return read_model(text, format, "file", sense, pytest.fail if warnings is None else warnings.append)


def mps(head="", rows=" G c\n", columns=" x cost 1 c 2\n", rhs=" R c 3\n", rest=""):
    return f"NAME t\n{head}ROWS\n N cost\n{rows}COLUMNS\n{columns}RHS\n{rhs}{rest}ENDATA\n"


def lp(objective="x", rows="c: 2 x >= 3", rest=""):
    return f"Minimize\n {objective}\nSubject To\n {rows}\n{rest}\nEnd\n"


def first_column(model):
    return tuple(part[0] for part in (model.column_lower, model.column_upper, model.integer, model.semi))


def dense(model):
    matrix = np.zeros(model.shape)
    matrix[model.matrix.rows, model.matrix.indices] = model.matrix.data
    return np.column_stack([model.row_lower, matrix, model.row_upper]).tolist()


MARKED = " M 'MARKER' 'INTORG'\n x cost 1 c 2\n M 'MARKER' 'INTEND'\n"


@pytest.mark.parametrize(
    ("bounds", "marked", "expected"),
    [
        ([], False, (0, INF, False, False)),
        ([], True, (0, 1, True, False)),
        (["LO B x 2"], True, (2, INF, True, False)),
        (["MI B x"], True, (-INF, INF, True, False)),
        (["PL B x"], True, (0, INF, True, False)),
        (["LO B x 4", "SC B x 6"], True, (4, 6, True, True)),
        (["SC B x 1e30", "LO B x 4"], False, (4, INF, False, True)),
        (["SI B x 5"], False, (0, 5, True, True)),
        (["LI B x -2"], False, (-2, INF, True, False)),
        (["UI B x 7"], False, (0, 7, True, False)),
        (["BV B x"], False, (0, 1, True, False)),
        (["BV B x 1."], False, (0, 1, True, False)),
        (["BV x"], False, (0, 1, True, False)),
        (["FX B x 2.5"], False, (2.5, 2.5, False, False)),
        (["FR B x"], False, (-INF, INF, False, False)),
        (["MI B x", "UP B x -1"], False, (-INF, -1, False, False)),
        (["LO B x 0", "UP B x -1"], False, (0, -1, False, False)),
        (["up x 1D2"], False, (0, 100, False, False)),
        (["LO B x -Infinity", "UP B x 4 $ why"], False, (-INF, 4, False, False)),
    ],
)
def test_mps_bounds(bounds, marked, expected):
    rest = "BOUNDS\n" + "".join(f" {line}\n" for line in bounds)
    assert first_column(read(mps(rest=rest, **{"columns": MARKED} if marked else {}), "mps")) == expected


def test_a_negative_upper_bound_alone_frees_the_lower_one_in_mps_only():
    model = read(mps(rest="BOUNDS\n UP B x -2\n"), "mps", warnings=(warnings := []))
    assert (first_column(model)[:2], "negative upper" in warnings[0]) == ((-INF, -2), True)
    assert first_column(read(lp(rest="Bounds\n x <= -2"), "lp"))[:2] == (0, -2)


@pytest.mark.parametrize(
    ("kind", "span", "limits"),
    [("G", -0.2, [0.1, 0.3]), ("L", 2, [-1.9, 0.1]), ("E", 0.2, [0.1, 0.3]), ("E", -2, [-1.9, 0.1])],
)
def test_mps_ranges(kind, span, limits):
    text = mps(rows=f" {kind} c\n", rhs=" c 0.1\n", rest=f"RANGES\n S c {span}\n")
    assert dense(read(text, "mps"))[0][::2] == limits


@pytest.mark.parametrize(
    "head",
    ["OBJSENSE MAX\n", "OBJSENSE\n    MAXIMIZE\n", "OBJSENSE\nmax\n", "*SENSE:Maximize\nOBJSENSE MAX\n"],
)
def test_mps_senses(head):
    assert read(mps(head), "mps").maximise
    with pytest.raises(coverpack.FileError, match="the file's sense is max"):
        coverpack.read(io.StringIO(mps(head, rows=" L c\n")), "mps", sense="min")


def test_the_sense_of_a_file_that_states_none_is_the_users():
    assert not read(mps(), "mps").maximise
    assert coverpack.solve(coverpack.read(CASES / "models" / "no_sense.mps", sense="max")).objective == 20


@pytest.mark.parametrize(("head", "cost", "constant"), [("", 1, -4), ("OBJNAME\n other\n", 9, 5)])
def test_mps_objectives(head, cost, constant):
    text = mps(head, " N other\n G c\n", " x cost 1 c 2\n x other 9\n", " R cost 4 other -5\n")
    model = read(text, "mps")
    assert (model.objective.tolist(), model.constant, dense(model)) == ([cost], constant, [[0, 2, INF]])


@pytest.mark.parametrize("indent", [" ", ""])
@pytest.mark.parametrize("name", ["name", "NAME", "RHS", "BOUNDS", "ENDATA", "OBJSENSE", "SOS", "x[0]", "1"])
def test_mps_columns_may_have_any_name(name, indent):
    model = read(mps(columns=f" a c 1\n{indent}{name} cost 5\n{indent}{name} c 2\n z c 3\n"), "mps")
    assert (model.column_names, dense(model)) == (["a", name, "z"], [[3, 1, 2, 3, INF]])


def test_fixed_mps_has_spaces_and_blanks():
    text = (CASES / "models" / "word_for_number.mps").read_text()
    with pytest.raises(coverpack.FileError, match="line 6: expected a number, but found 'abc'"):
        read(text, "mps")
    model = read(text.replace("abc", "  1").replace("    RHS ", " " * 8), "mps")
    assert (model.column_names, model.row_names) == (["x 1", "x 2"], ["my need"])
    assert (dense(model), model.column_upper.tolist()) == ([[7, 1, 1, INF]], [5, 6])


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (dict(head="*SENSE:Minimize\nOBJSENSE MAX\n"), "line 3: .*two senses"),
        (dict(head="OBJSENSE\n MAX\n MIN\n"), "two senses"),
        (dict(head="OBJSENSE UP\n"), "MIN or MAX, not 'UP'"),
        (dict(head="OBJNAME c\n"), "OBJNAME names 'c'"),
        (dict(rows=" G c\n L c\n"), "line 5: two rows"),
        (dict(rows=" X c\n"), "line 4: expected N, L, G or E"),
        (dict(rows=" N second 1 1 0 0\n"), "several objectives"),
        (dict(columns=" x cost 1 d 2\n"), "line 6: ROWS has no row called 'd'"),
        (dict(columns=" x cost 1 c\n"), "row 'c' has no number"),
        (dict(columns=" x c 1\n x c 2\n"), "two numbers in row 'c'"),
        (dict(columns=" x c 1\n y c 1\n x cost 2\n"), "'x' are not together"),
        (dict(columns=" x c inf\n"), "infinite"),
        *((dict(columns=f" x c {word}\n"), f"found '{word}'") for word in ("1,5", "nan", "1_0", "2x")),
        (dict(columns=" M 'MARKER' 'SOSORG'\n"), "SOS"),
        (dict(rhs=" R c 3\n Q cost 1\n"), "two sets, 'R' and 'Q'"),
        (dict(rhs=" R c 3\n R c 4\n"), "two numbers"),
        (dict(rhs=" R c three\n"), "'three'"),
        (dict(rest="BOUNDS\n UP B x 1\n UP B x 2\n"), "two bounds"),
        (dict(rest="BOUNDS\n UP B x\n"), "'x' has no number"),
        (dict(rest="BOUNDS\n UP B x many\n"), "'many'"),
        (dict(rest="BOUNDS\n XX B x 1\n"), "expected a bound"),
        (dict(rest="BOUND\n UP B x 1\n"), "line 9"),
        (dict(rest="QUADOBJ\n x x 1\n"), "quadratic"),
        (dict(rest="QCMATRIX c\n x x 1\n"), "quadratic"),
        (dict(rest="INDICATORS\n IF c x 1\n"), "indicator"),
        (dict(rest="ENDATA\nBOUNDS\n UP B x 1\n"), "after ENDATA"),
    ],
)
def test_mps_refusals(parts, message):
    with pytest.raises(coverpack.FileError, match=message):
        read(mps(**parts), "mps")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2x+3y>=4", [[4, 2, 3, INF]]),
        ("c : - x\n - - 1e1 y\n =< -4", [[-INF, -1, 10, -4]]),
        ("x + y + .5 x = 0\n -y > 1", [[0, 1.5, 1, 0], [1, 0, -1, INF]]),
        ("r: -1 <= x - y <= 2", [[-1, 1, -1, 2]]),
        ("r: 2 >= x + 0.1 >= 0.3", [[0.2, 1, 0, 1.9]]),
        ("r: 2 <= 3 x + y", [[2, 3, 1, INF]]),
        ("empty: <= 3\n 1st: 0 >= -3\n 2 x < inf", [[-INF, 0, 0, 3], [-3, 0, 0, INF], [-INF, 2, 0, INF]]),
        ("bounds: x >= 1 \\ y\n \\* a\n note *\\\n end: y <= 1e30", [[1, 1, 0, INF], [-INF, 0, 1, INF]]),
        ("x >= 1\nLazy Constraints\n y >= 2", [[1, 1, 0, INF], [2, 0, 1, INF]]),
    ],
)
def test_lp_rows(rows, expected):
    assert dense(read(lp("x + y", rows), "lp")) == expected


@pytest.mark.parametrize(
    ("objective", "cost", "constant"),
    [("", 0, 0), ("o:", 0, 0), ("o: 4", 0, 4), ("1 + 2 x - 0.1 + x", 3, 0.9)],
)
def test_lp_objectives(objective, cost, constant):
    model = read(lp(objective), "lp")
    assert (model.objective.tolist(), model.constant) == ([cost], constant)


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("Bounds\n x free", (-INF, INF, False, False)),
        ("BOUND\n -Inf <= x <= +5", (-INF, 5, False, False)),
        ("Bounds\n 5 >= x\n x >= -1", (-1, 5, False, False)),
        ("Bounds\nx <= 5\n x Free", (-INF, 5, False, False)),
        ("Bounds\n x = 2", (2, 2, False, False)),
        ("Integers\n x", (0, INF, True, False)),
        ("Bounds\n 1 <= x <= 5\nBinary\n x", (1, 1, True, False)),
        ("Bounds\n 2 <= x <= 5\ngen x\nSemi-Continuous\n x", (2, 5, True, True)),
        ("bounds\nbin\ngen\nsemi\nsos", (0, INF, False, False)),
    ],
)
def test_lp_columns(rest, expected):
    assert first_column(read(lp(rest=rest), "lp")) == expected


@pytest.mark.parametrize("indent", [" ", ""])
@pytest.mark.parametrize("name", ["x[0]", "x[a-b,2]", "x[1][2]", "e1", "a.b#(1,2)", "bin", "end", "st", "é"])
def test_lp_columns_may_have_any_name(name, indent):
    rest = f"Bounds\n{indent}{name} <= 4\nGenerals\n{indent}{name}\n{indent}y"
    model = read(lp(f"o: {name} + y", f"{name} + 2 y >= 1", rest), "lp")
    assert (model.column_names, dense(model)) == ([name, "y"], [[1, 1, 2, INF]])
    assert (model.column_upper.tolist(), model.integer.all()) == ([4, INF], True)


def test_a_misspelt_heading_is_pointed_out():
    read(lp(rest="Generals\nBinarys\n x"), "lp", warnings=(warnings := []))
    assert "'Binarys' is used nowhere" in warnings[0]


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (dict(objective="x\nMaximize\n x"), "line 4: .*two senses"),
        (dict(objective="multi-objectives"), "several objectives"),
        (dict(objective="2,5 x"), "line 2: .*found ','"),
        (dict(objective="x + [ x ^ 2 ] / 2"), "quadratic"),
        (dict(rows="c: x * y >= 1"), "quadratic"),
        (dict(rows="c: abc x >= 1"), "line 4: expected .*found 'x'"),
        (dict(rows="c: x >= abc"), "expected a number, but found 'abc'"),
        (dict(rows="c: x >= 2 y\n - x <= 3"), "line 4: .*right-hand side is one number"),
        (dict(rows="c: 1 <= x >= 2"), "two relations"),
        (dict(rows="c: 1.2.3 x >= 2"), "'1.2.3'"),
        (dict(rows="c: 1e999 x >= 2"), "infinite"),
        (dict(rows="c: y = 1 -> x >= 2"), "indicator"),
        (dict(rest="Bounds\n x <= 1\nBinarys\n x"), "line 7: .*'Binarys'"),
        (dict(rest="SOS\n s: S1:: x:1"), "line 6: SOS"),
        (dict(rest="General Constraints\n g: x = MAX ( x , 1 )"), "general constraints"),
        (dict(objective="x + Gen", rest="Binaries\nGen\nx"), "'Gen' may be a column or a heading"),
        (dict(rest="End\nBinaries\n x"), "after End"),
    ],
)
def test_lp_refusals(parts, message):
    with pytest.raises(coverpack.FileError, match=message):
        read(lp(**parts), "lp")
