"""We read files as SCIP and Gurobi do, and five solvers read ours alike. Absent solvers are skipped."""

import gzip
import math
import re
import shutil
import subprocess
from dataclasses import replace

import highspy
import numpy as np
import pytest
from enumeration import optimum
from instances import tiny
from linear_models import Draft, write_pulp, write_pyomo

import coverpack
from coverpack._linear.formats import read_model

INF = math.inf


def run(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=True)
    return done.stdout


@pytest.fixture(scope="module")
def gurobi():
    gurobipy = pytest.importorskip("gurobipy")
    try:
        return gurobipy, gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        pytest.skip(str(error))


def scip_reading(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    return model


def assorted(rng):
    """Every kind of bound and row."""
    draft = Draft(maximise=rng.random() < 0.5, constant=2.5)
    bounds = [
        (0, INF),
        (0, 1),
        (0, 7),
        (-3, 4),
        (2, INF),
        (-INF, INF),
        (-INF, 5),
        (-INF, -2),
        (-9, -2),
        (3, 3),
    ]
    for k, (lower, upper) in enumerate(2 * bounds):
        draft.column(f"x{k}", lower, upper, rng.integers(-400, 400) / 8, integer=k < len(bounds))
    for k, limits in enumerate([(-INF, 4), (-2.5, INF), (0, 0), (7, 7), (0, INF)]):
        terms = {name: rng.choice([1, -1, 0.125, -30, 1e3]) for name in draft.columns if rng.random() < 0.8}
        draft.row(f"r{k}", terms, *limits)
    return draft


def write_gurobi(draft, path, gurobi, pattern):
    gurobipy, environment = gurobi
    model = gurobipy.Model(env=environment)
    x = {
        name: model.addVar(c.lower, c.upper, c.value, "I" if c.integer else "C", pattern.format(name))
        for name, c in draft.columns.items()
    }
    for name, row in draft.rows.items():
        model.addRange(sum(a * x[key] for key, a in row.terms.items()), row.lower, row.upper, name)
    model.ObjCon, model.ModelSense = draft.constant, -1 if draft.maximise else 1
    model.write(str(path))


def content(maximise, constant, columns, rows):
    """Rows are (lower, upper, terms), and columns (lower, upper, cost, integer) by name."""

    def bounds(lower, upper):
        return -INF if lower <= -1e20 else lower, INF if upper >= 1e20 else upper

    columns = {name: (*bounds(*column[:2]), *column[2:]) for name, column in columns.items()}
    if "Constant" in columns:  # Gurobi's, fixed at 1
        constant += columns.pop("Constant")[2]
    return maximise, constant, columns, sorted((*bounds(*row[:2]), sorted(row[2].items())) for row in rows)


def our_content(path):
    model = read_model(path.read_text(), path.suffix[1:], "file", None, lambda _: None)
    names, matrix = model.column_names, model.matrix
    columns = zip(model.column_lower, model.column_upper, model.objective, model.integer, strict=True)
    rows = [(lower, upper, {}) for lower, upper in zip(model.row_lower, model.row_upper, strict=True)]
    for row, column, value in zip(matrix.rows, matrix.indices, matrix.data, strict=True):
        rows[row][2][names[column]] = value
    return content(model.maximise, model.constant, dict(zip(names, columns, strict=True)), rows)


def scip_content(path):
    model = scip_reading(path)
    columns = {
        x.name: (x.getLbOriginal(), x.getUbOriginal(), x.getObj(), x.vtype() != "CONTINUOUS")
        for x in model.getVars()
    }
    rows = [(model.getLhs(c), model.getRhs(c), model.getValsLinear(c)) for c in model.getConss()]
    return content(model.getObjectiveSense() == "maximize", model.getObjoffset(), columns, rows)


def gurobi_content(path, gurobi):
    model, rows = gurobi[0].read(str(path), gurobi[1]), []
    for c in model.getConstrs():
        sum_ = model.getRow(c)
        terms = {sum_.getVar(k).VarName: sum_.getCoeff(k) for k in range(sum_.size())}
        rows.append((-INF if c.Sense == "<" else c.RHS, INF if c.Sense == ">" else c.RHS, terms))
    columns = {x.VarName: (x.LB, x.UB, x.Obj, x.VType != "C") for x in model.getVars()}
    return content(model.ModelSense == -1, model.ObjCon, columns, rows)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize("reader", ["scip", "gurobi"])
@pytest.mark.parametrize("writer", ["pulp", "pyomo", "gurobi", "cbc", "glpk"])
def test_we_read_what_others_write_as_others_do(tmp_path, request, writer, reader, suffix):
    gurobi = request.getfixturevalue("gurobi") if "gurobi" in (writer, reader) else None
    for seed in range(3):
        draft, path = assorted(np.random.default_rng(seed)), tmp_path / f"a.{suffix}"
        if writer == "gurobi":
            write_gurobi(draft, path, gurobi, "{}" if reader == "scip" else "x[{}]")  # SCIP takes no brackets
        elif writer == "pyomo":
            write_pyomo(draft, path)
        else:
            # Only we heed the comment in which PuLP's MPS files say that they maximise.
            draft = replace(draft, maximise=draft.maximise and suffix == "lp")
            write_pulp(draft, source := path if writer == "pulp" else tmp_path / "source.lp")
        if writer == "cbc":
            run("cbc", source, "presolve", "off", "export", path)
            if (packed := tmp_path / "a.mps.gz").exists():
                path.write_bytes(gzip.decompress(packed.read_bytes()))
        elif writer == "glpk":
            run("glpsol", "--lp", source, "--check", "--wlp" if suffix == "lp" else "--wfreemps", path)
        assert our_content(path) == (scip_content(path) if reader == "scip" else gurobi_content(path, gurobi))


def by_highs(path, _):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def by_scip(path, _):
    (model := scip_reading(path)).optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else None


def by_gurobi(path, request):
    gurobipy, environment = request.getfixturevalue("gurobi")
    (model := gurobipy.read(str(path), environment)).Params.MIPGap = 0
    model.optimize()
    return model.ObjVal if model.SolCount else None


def by_cbc(path, _):
    printed = run("cbc", path, "preprocess", "off", "solve", "solution", path.with_suffix(".txt"))
    assert not re.search(r"###|[1-9]\d* errors", printed), printed
    status, _, value = path.with_suffix(".txt").read_text().splitlines()[0].partition(" - objective value ")
    return float(value) if status == "Optimal" else None


def by_glpk(path, _):
    run("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-w", path.with_suffix(".txt"))
    *_, status, value = re.search(r"(?m)^s mip .*", path.with_suffix(".txt").read_text())[0].split()
    return float(value) if status == "o" else None


LONG = ["A supplier with a name that goes on, and on, and on" + end for end in "12"]
AWKWARD = [
    coverpack.Selection(demand=[0, 3], upper=[[0, 2], [0, 5]], fixed_cost=[1, 4]),
    coverpack.Selection(demand=[1, 3], upper=[[0, 2], [0, 5]]),
    coverpack.Selection(capacity=INF, upper=[2, 5], unit_profit=[3, -1]),
    coverpack.Selection(
        demand=[4, 4], capacity=6, lower=3, upper=5, unit_profit=2, items=LONG, dimensions=LONG
    ),
    coverpack.Selection(
        demand=[4, 7], upper=5, unit_cost=2, items=LONG, dimensions=LONG, price_breaks=[(0, 1, 6, 9, 1)]
    ),
]
SHAPES = [{}, dict(rules=True, breaks=True, n=4), dict(assignment=True, n=4)]


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.parametrize("solve", [by_highs, by_scip, by_gurobi, by_cbc, by_glpk])
def test_other_solvers_find_the_optimum_of_our_files(tmp_path, request, solve, suffix):
    for problem in AWKWARD + [tiny(seed, **SHAPES[seed % 3]) for seed in range(15)]:
        coverpack.formulate(problem).write(path := tmp_path / f"a.{suffix}", negate=True)
        best, sign = optimum(problem), -1 if problem.maximise and suffix == "mps" else 1
        assert solve(path, request) == (None if best is None else pytest.approx(sign * float(best)))
        assert ("objective is negated" in path.read_text()) == (sign < 0)
