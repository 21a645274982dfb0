"""A user's whole program: python host_program.py HOST SOLVER DATA SECONDS

It builds supplier selection in HOST, solves it with "coverpack" or the host's "default", and prints the cost.
"""

import json
import sys
from pathlib import Path
from types import SimpleNamespace


def in_scipy(data: SimpleNamespace, ours: bool, cap: float) -> float:
    import numpy as np
    from scipy import sparse

    if ours:
        from coverpack import milp
    else:
        from scipy.optimize import milp

    n, m = np.shape(data.upper)
    own, owner = sparse.eye_array(n * m), sparse.kron(sparse.eye_array(n), np.ones((m, 1)))
    totals = sparse.kron(np.ones((1, n)), sparse.eye_array(m))
    lower, upper = (
        sparse.diags_array(np.ravel(end).astype(float)) @ owner for end in (data.lower, data.upper)
    )
    rows = [
        (sparse.hstack([sparse.csr_array((m, n)), totals]), data.demand, np.inf),
        (sparse.hstack([-lower, own]), 0, np.inf),
        (sparse.hstack([-upper, own]), -np.inf, 0),
    ]
    binary = np.arange(n + n * m) < n
    cost, bounds = np.append(data.fixed_cost, data.unit_cost), (0, np.where(binary, 1, np.inf))
    return milp(cost, integrality=binary, bounds=bounds, constraints=rows, options={"time_limit": cap}).fun


def in_pulp(data: SimpleNamespace, ours: bool, cap: float) -> float:
    import pulp

    if ours:
        from coverpack.integrations.pulp import Coverpack as Solver
    else:
        from pulp import PULP_CBC_CMD as Solver

    model, items, products = pulp.LpProblem(), range(len(data.upper)), range(len(data.demand))
    use = [model.add_variable(f"use_{i}", cat="Binary") for i in items]
    buy = [[model.add_variable(f"buy_{i}_{j}", 0) for j in products] for i in items]
    model += pulp.lpDot(data.fixed_cost, use) + pulp.lpDot(data.unit_cost, buy)
    for j in products:
        model += pulp.lpSum(buy[i][j] for i in items) >= data.demand[j]
        for i in items:
            model.extend([buy[i][j] >= data.lower[i][j] * use[i], buy[i][j] <= data.upper[i][j] * use[i]])
    model.solve(Solver(msg=False, timeLimit=cap))
    return model.objective.value()


def in_pyomo(data: SimpleNamespace, ours: bool, cap: float) -> float:
    import pyomo.environ as pyo

    if ours:
        import coverpack.integrations.pyomo  # noqa: F401

    model, items, products = pyo.ConcreteModel(), range(len(data.upper)), range(len(data.demand))
    use = model.use = pyo.Var(items, domain=pyo.Binary)
    buy = model.buy = pyo.Var(items, products, domain=pyo.NonNegativeReals)
    spend = sum(data.unit_cost[i][j] * buy[i, j] for i, j in buy)
    model.cost = pyo.Objective(expr=spend + sum(data.fixed_cost[i] * use[i] for i in items))
    model.need = pyo.Constraint(products, rule=lambda _, j: sum(buy[i, j] for i in items) >= data.demand[j])
    model.least = pyo.Constraint(items, products, rule=lambda _, i, j: buy[i, j] >= data.lower[i][j] * use[i])
    model.most = pyo.Constraint(items, products, rule=lambda _, i, j: buy[i, j] <= data.upper[i][j] * use[i])
    pyo.SolverFactory("coverpack" if ours else "highs").solve(model, timelimit=cap)
    return pyo.value(model.cost)


def in_cvxpy(data: SimpleNamespace, ours: bool, cap: float) -> float:
    import cvxpy as cp
    import numpy as np

    solver = cp.HIGHS
    if ours:
        from coverpack.integrations.cvxpy import Coverpack

        solver = Coverpack()

    lower, upper, unit = map(np.array, (data.lower, data.upper, data.unit_cost))
    use, buy = cp.Variable((len(upper), 1), boolean=True), cp.Variable(upper.shape, nonneg=True)
    cost = cp.sum(np.array(data.fixed_cost) @ use) + cp.sum(cp.multiply(unit, buy))
    rows = [
        cp.sum(buy, axis=0) >= data.demand,
        buy >= cp.multiply(lower, use),
        buy <= cp.multiply(upper, use),
    ]
    return cp.Problem(cp.Minimize(cost), rows).solve(solver=solver, time_limit=cap)


if __name__ == "__main__":
    host, solver, path, seconds = sys.argv[1:]
    instance = SimpleNamespace(**json.loads(Path(path).read_text()))
    print(globals()[f"in_{host}"](instance, solver == "coverpack", float(seconds)))
