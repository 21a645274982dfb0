"""The textbook model, and the model type's own services."""

import gzip
import math
import pickle

import highspy
import numpy as np
import pytest
from enumeration import assert_solves, optimum
from instances import tiny
from scipy.optimize import milp

import coverpack

SHAPES = [{}, dict(rules=True, n=5), dict(rules=True, breaks=True, n=4), dict(assignment=True, n=4, m=2)]
FLOUR = coverpack.Selection(
    demand=100, lower=[20, 50, 0], upper=[60, 90, 40], unit_cost=[3.1, 2.8, 4.0], fixed_cost=[10, 75, 0]
)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_scipy_finds_the_optimum(shape):
    """The matrices alone have the problem's optimum: no repair or exact engine stands behind them here."""
    for seed in range(50):
        problem = tiny(seed, **shape)
        best, model = optimum(problem), coverpack.formulate(problem)
        answer = milp(**model.to_scipy(), options={"mip_rel_gap": 0})
        assert answer.success == (best is not None)
        if best is not None:
            assert model.objective @ answer.x == pytest.approx(float(best), rel=1e-6, abs=1e-4)


def test_endless_maximums_get_an_end():
    problem = coverpack.Selection(
        demand=[5], capacity=[9], upper=math.inf, unit_cost=[2, -1], fixed_cost=[0, 20]
    )
    model = coverpack.formulate(problem)
    assert np.isfinite(model.matrix.data).all()
    assert_solves(problem, model.solve(threads=1))


def test_an_endless_gain_of_an_excluded_item_does_no_harm():
    problem = coverpack.Selection(demand=5, upper=math.inf, unit_cost=[2, -1], excluded=[1])
    assert coverpack.formulate(problem).relaxation().objective == 10


def test_a_long_rigid_quantity_keeps_its_window():
    size = [1 / 3, 2 / 7]
    model = coverpack.formulate(coverpack.Selection(demand=0.5, lower=size, upper=size, fixed_cost=[1, 2]))
    assert milp(**model.to_scipy()).fun == pytest.approx(3)


def test_relaxation_is_mapped_back():
    relaxation = coverpack.formulate(FLOUR).relaxation()
    assert relaxation.selected[:2] == pytest.approx([1, 40 / 90])
    assert relaxation.quantities[:, 0] == pytest.approx([60, 40, 0])
    assert relaxation.objective == pytest.approx(10 + 186 + 75 * 40 / 90 + 112)


def test_an_infeasible_relaxation_is_infinite():
    relaxation = coverpack.formulate(FLOUR.replace(demand=1000)).relaxation()
    assert (relaxation.objective, relaxation.values) == (math.inf, None)


def test_decode_refuses_other_lengths():
    with pytest.raises(ValueError, match="the model has 6 columns"):
        coverpack.formulate(FLOUR).decode([1, 0])


def test_names_follow_the_problem_and_survive_pickling():
    model = coverpack.formulate(FLOUR.replace(items=["Café Nord", "a b", "a-b"], dimensions=["rye flour"]))
    model = pickle.loads(pickle.dumps(model))
    assert model.column_names[:4] == (
        "select(Cafe_Nord)",
        "select(a_b.1)",
        "select(a_b.2)",
        "quantity(Cafe_Nord,rye_flour)",
    )
    assert model.row_names[0] == "demand(rye_flour)"
    assert model.shape == (len(model.row_names), len(model.column_names))


@pytest.mark.parametrize("suffix", [".mps", ".lp", ".mps.gz"])
@pytest.mark.parametrize("name", ["compact", "pivot", "uniform"])
def test_highs_and_scip_read_any_names(tmp_path, name, suffix):
    import pyscipopt

    items = [
        "Müller & Söhne",
        "Muller  Sohne",
        "北京",
        "上海",
        "",
        "e1",
        "end",
        "x" * 300,
        "x" * 301,
        "a\nb: <= 1",
    ]
    problem = coverpack.Selection(
        capacity=17,
        lower=2,
        upper=5,
        unit_profit=range(10),
        fixed_profit=-3,
        items=items,
        dimensions=["1 kg/m³"],
    )
    path = tmp_path / f"model{suffix}"
    coverpack.formulate(problem, name).write(path)
    if suffix.endswith(".gz"):
        packed, path = path, path.with_suffix("")
        path.write_bytes(gzip.decompress(packed.read_bytes()))
    highs, scip = highspy.Highs(), pyscipopt.Model()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    assert [highs.getObjectiveValue(), scip.getObjVal()] == pytest.approx([optimum(problem)] * 2)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_scip_reads_empty_rows_and_fixed_switches(tmp_path, suffix):
    import pyscipopt

    problem = coverpack.Selection(
        demand=[4, 0],
        upper=[[5, 0], [5, 0], [0, 0], [0, 0]],
        fixed_cost=[1, 2, 7, 0],
        required=[2],
        excluded=[0],
    )
    coverpack.formulate(problem).write(path := tmp_path / f"model{suffix}")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(9)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "model.mps").write_text("old")
    with pytest.raises(ValueError, match="would read as 0"):
        coverpack.formulate(coverpack.Selection(demand=1, upper=[1e-13, 2])).write(path)
    with pytest.raises(ValueError, match=r"must end in \.mps"):
        coverpack.formulate(FLOUR).write(tmp_path / "model.txt")
    with pytest.raises(FileNotFoundError, match="does not exist"):
        coverpack.formulate(FLOUR).write(tmp_path / "absent" / "model.lp")
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["old"]
