"""scipy, PuLP, Pyomo and CVXPY get their answers in their own conventions."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, sparse

import coverpack

# Supplier: (fixed cost, unit cost, minimum, maximum). For a demand of 100, north and valley cost 356.
BIDS = {"north": (10, 3.1, 20, 60), "coast": (75, 2.8, 50, 90), "valley": (0, 4.0, 0, 40)}
FIXED, UNIT, LEAST, MOST = np.array(list(BIDS.values())).T
# Twelve equations over 120 binaries, for which no solver finds a solution soon.
SPLIT = np.random.default_rng(0).integers(100, size=(12, 120))
HALVES = SPLIT.sum(axis=1) // 2


@pytest.mark.parametrize("seed", range(40))
def test_milp_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-2 * (seed % 2), 6, (3, 5))
    lower = rng.integers(-2, 6, 3)
    arguments = dict(
        c=rng.integers(-9, 9, 5),
        integrality=rng.integers(0, 4 if seed % 5 == 0 else 2, 5),
        bounds=(rng.integers(0, 2, 5), 3),
        constraints=(sparse.csc_array(matrix) if seed % 3 else matrix, lower, lower + rng.integers(0, 25, 3)),
    )
    ours, theirs = coverpack.milp(**arguments), optimize.milp(**arguments, options=dict(presolve=False))
    assert ours.keys() == theirs.keys() | {"method"}
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert ours.fun == (None if theirs.fun is None else pytest.approx(theirs.fun, abs=1e-4))


def test_milp_says_who_answered():
    ours = coverpack.milp([-4, -7, -5], integrality=1, bounds=(0, 1), constraints=([3, 5, 4], 0, 8))
    assert (ours.fun, ours.x.tolist(), ours.method, ours.mip_gap) == (-11, [1, 1, 0], "auto", 0)
    other = coverpack.milp([-1, -1], constraints=([[1, 2], [3, 1]], -np.inf, 5))
    assert (other.fun, other.method, other.mip_gap) == (pytest.approx(-3), "highs", None)
    assert "row 1 does not fit" in other.message
    assert coverpack.milp(-1).status == 3


def test_milp_limits_and_options():
    hard = dict(c=np.ones(120), integrality=1, bounds=(0, 1), constraints=(SPLIT, HALVES, HALVES))
    result = coverpack.milp(**hard, options=(options := dict(time_limit=0.01, disp=False)))
    assert (result.status, result.success, result.x, len(options)) == (1, False, None, 2)
    with pytest.warns(RuntimeWarning, match="Unrecognized"), pytest.warns(optimize.OptimizeWarning):
        assert coverpack.milp(1, options={"unheard_of": 1}).fun == 0
    with pytest.warns(RuntimeWarning):
        relaxed = coverpack.milp(-1, integrality=1, constraints=(2, 0, 3), options={"solve_relaxation": True})
    assert relaxed.fun == -1.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (dict(c=[]), "`c` must be"),
        (dict(c=[1, 2], integrality=[1, 4]), "`integrality` must"),
        (dict(c=[1, 2], bounds=([0, 0, 0], 1)), "`bounds.lb`"),
        (dict(c=[1, 2], constraints=7), "`constraints`"),
        (dict(c=[1, 2], constraints=([1, 2, 3], 0, 1)), "shape of `A`"),
        (dict(c=[1, 2], constraints=([1, np.nan], 0, 1)), "row 0 has a coefficient that is not finite"),
    ],
)
def test_milp_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        coverpack.milp(**arguments)


def test_no_host_is_imported_unasked():
    heavy = {"pulp", "pyomo", "cvxpy", "scipy", "highspy"}
    code = f"import sys, coverpack.integrations._host; print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


@pytest.fixture
def pulp():
    return pytest.importorskip("pulp")


def by_pulp(model, **options):
    from coverpack.integrations.pulp import Coverpack

    return model.solve(Coverpack(msg=False, **options))


def test_pulp(pulp):
    model = pulp.LpProblem("flour")
    use = [model.add_variable(f"use_{name}", cat="Binary") for name in BIDS]
    buy = [model.add_variable(f"buy_{name}", 0) for name in BIDS]
    model += pulp.lpDot(FIXED.tolist(), use) + pulp.lpDot(UNIT.tolist(), buy) + 4
    model += (need := pulp.lpSum(buy) >= 100)
    for x, y, least, most in zip(buy, use, LEAST.tolist(), MOST.tolist(), strict=True):
        model.extend([x >= least * y, x <= most * y])
    assert by_pulp(model, threads=1, gapRel=0, timeLimit=60) == pulp.LpStatusOptimal
    assert (model.objective.value(), [x.value() for x in buy], model.solver.method) == (
        360,
        [60, 0, 40],
        "auto",
    )
    assert (need.slack, need.pi) == (0, None)
    assert pulp.getSolverFromDict(model.solver.toDict()).timeLimit == 60
    assert by_pulp(model, mip=False) == pulp.LpStatusOptimal
    assert model.objective.value() < 360
    model += pulp.lpSum(use) <= 1
    assert (by_pulp(model), buy[0].value()) == (pulp.LpStatusInfeasible, None)
    with pytest.raises(pulp.PulpSolverError, match="no option 'unheard_of'"):
        by_pulp(model, unheard_of=1)


def test_pulp_duals_and_no_end(pulp):
    model = pulp.LpProblem("mix", pulp.LpMaximize)
    x, y = (model.add_variable(name, 0) for name in "xy")
    model += 3 * x + y
    assert by_pulp(model) == pulp.LpStatusUnbounded
    model += (room := x + y <= 4)
    assert by_pulp(model) == pulp.LpStatusOptimal
    assert (room.pi, y.dj, model.solver.method) == (3, -2, "highs")


def test_pulp_time_limit(pulp):
    model = pulp.LpProblem("split")
    y = [model.add_variable(f"y{k}", cat="Binary") for k in range(120)]
    model.extend(
        [pulp.lpDot(row, y) == half for row, half in zip(SPLIT.tolist(), HALVES.tolist(), strict=True)]
    )
    assert (by_pulp(model, timeLimit=0.01), model.sol_status) == (
        pulp.LpStatusNotSolved,
        pulp.LpSolutionNoSolutionFound,
    )


@pytest.fixture
def pyo():
    environ = pytest.importorskip("pyomo.environ")
    import coverpack.integrations.pyomo  # noqa: F401

    return environ


def test_pyomo(pyo):
    model, solver = pyo.ConcreteModel(), pyo.SolverFactory("coverpack")
    model.use, model.buy = pyo.Var(BIDS, domain=pyo.Binary), pyo.Var(BIDS, domain=pyo.NonNegativeReals)
    model.demand, model.dual = (
        pyo.Param(initialize=100, mutable=True),
        pyo.Suffix(direction=pyo.Suffix.IMPORT),
    )
    model.cost = pyo.Objective(
        expr=4 + sum(f * model.use[k] + c * model.buy[k] for k, (f, c, _, _) in BIDS.items())
    )
    model.need = pyo.Constraint(expr=sum(model.buy.values()) - model.demand >= 0)
    model.least = pyo.Constraint(BIDS, rule=lambda m, k: m.buy[k] >= BIDS[k][2] * m.use[k])
    model.most = pyo.Constraint(BIDS, rule=lambda m, k: m.buy[k] <= BIDS[k][3] * m.use[k])
    results = solver.solve(model, load_solutions=False)
    assert (pyo.check_optimal_termination(results), model.buy["north"].value) == (True, None)
    model.solutions.load_from(results)
    assert (pyo.value(model.cost), results.problem.lower_bound, results.solver.method) == (360, 360, "auto")
    model.use["valley"].fix(0)
    solver.solve(model, options={"mip_rel_gap": 0})
    assert pyo.value(model.cost) == 375
    model.demand = 1000
    assert solver.solve(model).solver.termination_condition == pyo.TerminationCondition.infeasible
    model.square = pyo.Constraint(expr=model.buy["north"] ** 2 <= 9)
    with pytest.raises(Exception, match="square is not linear"):
        solver.solve(model)


def test_pyomo_duals_and_what_it_cannot_take(pyo, capsys):
    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], domain=pyo.NonNegativeReals)
    model.dual, model.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    model.gain = pyo.Objective(expr=3 * model.x[0] + model.x[1], sense=pyo.maximize)
    model.room = pyo.Constraint(expr=(1, model.x[0] + model.x[1], 4))
    pyo.SolverFactory("coverpack").solve(model, tee=True)
    assert (model.dual[model.room], model.rc[model.x[1]]) == (3, -2)
    assert "objective 12" in capsys.readouterr().out
    model.one = pyo.SOSConstraint(var=model.x, sos=1)
    with pytest.raises(Exception, match="SOSConstraint"):
        pyo.SolverFactory("coverpack").solve(model)


def test_pyomo_time_limit(pyo):
    model = pyo.ConcreteModel()
    model.y = pyo.Var(range(120), domain=pyo.Binary)
    model.rows = pyo.Constraint(
        range(12), rule=lambda m, k: sum(SPLIT[k, j] * m.y[j] for j in m.y) == HALVES[k]
    )
    results = pyo.SolverFactory("coverpack").solve(model, timelimit=0.01)
    assert results.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit


@pytest.fixture
def cp():
    return pytest.importorskip("cvxpy")


def by_cvxpy(problem, **options):
    from coverpack.integrations.cvxpy import Coverpack

    return problem.solve(solver=Coverpack(), **options)


def test_cvxpy(cp):
    use, buy, demand = cp.Variable(3, boolean=True), cp.Variable(3), cp.Parameter(value=100)
    rows = [cp.sum(buy) >= demand, buy >= cp.multiply(LEAST, use), buy <= cp.multiply(MOST, use)]
    problem = cp.Problem(cp.Maximize(-4 - FIXED @ use - UNIT @ buy), rows)
    assert (by_cvxpy(problem), buy.value.tolist()) == (-360, [60, 0, 40])
    assert (problem.solution.opt_val, problem.solver_stats.extra_stats["method"]) == (-360, "auto")
    demand.value = 1000
    assert (by_cvxpy(problem), problem.status) == (-np.inf, cp.INFEASIBLE)


def test_cvxpy_duals_and_no_end(cp):
    x = cp.Variable(2, nonneg=True)
    assert by_cvxpy(cp.Problem(cp.Maximize(3 * x[0] + x[1]))) == np.inf
    assert by_cvxpy(cp.Problem(cp.Maximize(3 * x[0] + x[1]), [room := cp.sum(x) <= 4])) == 12
    assert room.dual_value == 3
    with pytest.raises(cp.SolverError):
        by_cvxpy(cp.Problem(cp.Minimize(cp.norm2(x - 1))))


def test_cvxpy_time_limit(cp):
    y = cp.Variable(120, boolean=True)
    problem = cp.Problem(cp.Minimize(cp.sum(y)), [SPLIT @ y == HALVES])
    with pytest.warns(UserWarning, match="inaccurate"):
        by_cvxpy(problem, time_limit=0.01)
    assert problem.status == cp.USER_LIMIT
