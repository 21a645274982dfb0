"""General MILP solvers on the textbook model, timed without the time to build it.

The model has explicit binaries: HiGHS cuts semi-continuous bounds down to 100,000.
"""

import time

import numpy as np
import scipy.sparse as sparse

import coverpack


def textbook(instance):
    """Return (cost, matrix, row_lo, row_hi, col_hi, binaries, maximise); y comes first.

    A quantity whose bounds are equal is substituted out, as a modeller would do.
    Every row is one-sided. Award rules are not modelled.
    """
    p = coverpack.from_dict(instance)
    n, m = p.shape
    assignment = isinstance(p, coverpack.Assignment)
    unit, lower, upper = (a.astype(float).ravel() for a in (p.unit, p.lower, p.upper))
    column = np.tile(np.arange(m), n)
    switch = np.arange(n * m) if assignment else np.repeat(np.arange(n), m)
    binaries = p.fixed.size
    free, rigid = np.flatnonzero(lower < upper), np.flatnonzero((lower == upper) & (upper > 0))
    x = binaries + np.arange(free.size)

    cost = np.concatenate([p.fixed.astype(float).ravel(), unit[free]])
    np.add.at(cost, switch[rigid], unit[rigid] * upper[rigid])
    blocks, lo, hi = [], [], []

    def add(count, rows, columns, values, low=-np.inf, high=np.inf):
        entries = (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))
        blocks.append(sparse.csr_array(entries, shape=(count, cost.size)))
        lo.append(np.broadcast_to(low, count).astype(float))
        hi.append(np.broadcast_to(high, count).astype(float))

    totals = (m, [column[free], column[rigid]], [x, switch[rigid]], [np.ones(free.size), upper[rigid]])
    if p.demand is not None:
        add(*totals, low=p.demand)
    if p.capacity is not None:
        add(*totals, high=p.capacity)
    k = np.arange(free.size)
    add(k.size, [k, k], [x, switch[free]], [np.ones(k.size), -upper[free]], high=0)
    minimum = lower[free] > 0
    k = np.arange(minimum.sum())
    add(k.size, [k, k], [x[minimum], switch[free][minimum]], [np.ones(k.size), -lower[free][minimum]], low=0)
    if assignment:
        counts = (n, [np.repeat(np.arange(n), m)], [switch], [np.ones(n * m)])
        if p.min_per_item.any():
            add(*counts, low=p.min_per_item)
        if (p.max_per_item < m).any():
            add(*counts, high=p.max_per_item)
    col_hi = np.concatenate([np.ones(binaries), upper[free]])
    return (
        cost,
        sparse.vstack(blocks, format="csr"),
        np.concatenate(lo),
        np.concatenate(hi),
        col_hi,
        binaries,
        p.maximise,
    )


def _result(started, objective, bound, done):
    return dict(seconds=time.perf_counter() - started, objective=objective, bound=bound, done=done)


def highs(instance, gap, time_limit, threads=1):
    import highspy

    cost, matrix, lo, hi, col_hi, binaries, maximise = textbook(instance)
    h = highspy.Highs()
    for name, value in dict(
        output_flag=False, mip_rel_gap=float(gap), time_limit=float(time_limit), threads=threads
    ).items():
        h.setOptionValue(name, value)
    h.addVars(cost.size, np.zeros(cost.size), col_hi)
    h.changeColsCost(cost.size, np.arange(cost.size), cost)
    h.changeColsIntegrality(binaries, np.arange(binaries), np.ones(binaries, np.uint8))
    h.addRows(lo.size, lo, hi, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    if maximise:
        h.changeObjectiveSense(highspy.ObjSense.kMaximize)
    started = time.perf_counter()
    h.run()
    info = h.getInfo()
    done = h.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return _result(started, info.objective_function_value, info.mip_dual_bound, done)


def scip(instance, gap, time_limit, threads=1):
    import pyscipopt

    cost, matrix, lo, hi, col_hi, binaries, maximise = textbook(instance)
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/gap": gap, "limits/time": time_limit})
    z = [
        model.addVar(vtype="B" if k < binaries else "C", ub=col_hi[k], obj=cost[k]) for k in range(cost.size)
    ]
    for r in range(lo.size):
        span = slice(matrix.indptr[r], matrix.indptr[r + 1])
        row = pyscipopt.quicksum(a * z[k] for a, k in zip(matrix.data[span], matrix.indices[span], strict=False))
        model.addCons(row >= lo[r] if np.isfinite(lo[r]) else row <= hi[r])
    if maximise:
        model.setMaximize()
    started = time.perf_counter()
    model.optimize()
    return _result(
        started, model.getPrimalbound(), model.getDualbound(), model.getStatus() in ("optimal", "gaplimit")
    )


def cpsat(instance, gap, time_limit, threads=1):
    """None unless the data are whole; some optimal x is then whole too, so the model is the same."""
    from ortools.sat.python import cp_model

    cost, matrix, lo, hi, col_hi, _, maximise = textbook(instance)
    if any(np.any(a != a.round()) for a in (cost, matrix.data, lo, hi, col_hi)):
        return None
    model = cp_model.CpModel()
    z = [model.new_int_var(0, int(top), "") for top in col_hi]
    for r in range(lo.size):
        span = slice(matrix.indptr[r], matrix.indptr[r + 1])
        row = cp_model.LinearExpr.weighted_sum(
            [z[k] for k in matrix.indices[span]], [int(a) for a in matrix.data[span]]
        )
        model.add(row >= int(lo[r]) if np.isfinite(lo[r]) else row <= int(hi[r]))
    (model.maximize if maximise else model.minimize)(
        cp_model.LinearExpr.weighted_sum(z, [int(a) for a in cost])
    )
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.relative_gap_limit = gap
    solver.parameters.num_workers = threads
    started = time.perf_counter()
    status = solver.solve(model)
    return _result(started, solver.objective_value, solver.best_objective_bound, status == cp_model.OPTIMAL)


def gurobi(instance, gap, time_limit, threads=1):
    """None where the model is larger than the licence allows (2,000 rows or columns from PyPI)."""
    import gurobipy

    cost, matrix, lo, hi, col_hi, binaries, maximise = textbook(instance)
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as model:
        model.Params.MIPGap, model.Params.TimeLimit, model.Params.Threads = gap, time_limit, threads
        z = model.addMVar(
            cost.size, ub=col_hi, obj=cost, vtype=np.where(np.arange(cost.size) < binaries, "B", "C")
        )
        model.addMConstr(matrix, z, np.where(np.isfinite(lo), ">", "<"), np.where(np.isfinite(lo), lo, hi))
        model.ModelSense = -1 if maximise else 1
        model.update()
        started = time.perf_counter()
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                return None
            raise
        found = model.SolCount > 0
        return _result(
            started, model.ObjVal if found else None, model.ObjBound, model.Status == gurobipy.GRB.OPTIMAL
        )


PEERS = {peer.__name__: peer for peer in (gurobi, highs, scip, cpsat)}
