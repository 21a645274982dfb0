"""General MILP solvers on the textbook model, with one thread, timed without the time to build it.

The model has explicit binaries: HiGHS cuts semi-continuous bounds down to 100,000.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple, TypedDict

import numpy as np
import scipy.sparse as sparse

import coverpack
from benchmarks.families import Instance

_RULES = {
    "minimums", "price_breaks", "max_selected", "max_count", "pack_size", "line_cost", "conflicts",
    "requires", "limits", "rebates",
}  # fmt: skip


class Outcome(TypedDict):
    seconds: float
    objective: float | None
    bound: float
    done: bool


class Milp(NamedTuple):
    """Columns start at 0, and every row is one-sided."""

    cost: np.ndarray
    matrix: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    maximise: bool

    def kinds(self) -> np.ndarray:
        """The letters that Gurobi and SCIP have for binary, integer and continuous columns."""
        return np.where(self.integer, np.where(self.upper == 1, "B", "I"), "C")

    def rows(self) -> Iterator[tuple[np.ndarray, np.ndarray, float, float]]:
        for row, (first, end) in enumerate(zip(self.matrix.indptr, self.matrix.indptr[1:], strict=False)):
            columns, values = self.matrix.indices[first:end], self.matrix.data[first:end]
            yield columns, values, self.row_lower[row], self.row_upper[row]


def textbook(instance: Instance) -> Milp:
    """The model that a modeller would write: a quantity whose bounds are equal is substituted out."""
    p = coverpack.from_dict(instance)
    assignment = isinstance(p, coverpack.Assignment)
    if not assignment and p.to_dict().keys() & _RULES:
        return _with_rules(p)
    n, m = p.shape
    unit, lower, upper = (array.ravel() for array in (p.unit, p.lower, p.upper))
    dimension = np.tile(np.arange(m), n)
    switch = np.arange(n * m) if assignment else np.repeat(np.arange(n), m)
    free, rigid = np.flatnonzero(lower < upper), np.flatnonzero((lower == upper) & (upper > 0))
    x = p.fixed.size + np.arange(free.size)
    cost = np.concatenate([p.fixed.ravel(), unit[free]])
    np.add.at(cost, switch[rigid], unit[rigid] * upper[rigid])
    blocks, row_lower, row_upper = [], [], []

    def add(count: int, *entries: list[np.ndarray], low: object = -np.inf, high: object = np.inf) -> None:
        rows, columns, values = map(np.concatenate, entries)
        blocks.append(sparse.csr_array((values, (rows, columns)), shape=(count, cost.size)))
        row_lower.append(np.broadcast_to(low, count).astype(float))
        row_upper.append(np.broadcast_to(high, count).astype(float))

    totals = (m, [dimension[free], dimension[rigid]], [x, switch[rigid]], [np.ones(free.size), upper[rigid]])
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
    limits = np.concatenate(row_lower), np.concatenate(row_upper)
    most, binary = np.concatenate([np.ones(p.fixed.size), upper[free]]), np.arange(cost.size) < p.fixed.size
    return Milp(cost, sparse.vstack(blocks, format="csr"), *limits, most, binary, p.maximise)


def _with_rules(problem: coverpack.Selection) -> Milp:
    model = coverpack.formulate(problem, "compact")
    matrix = sparse.csr_array(model.matrix)
    above, below = np.flatnonzero(np.isfinite(model.row_lower)), np.flatnonzero(np.isfinite(model.row_upper))
    row_lower = np.concatenate([model.row_lower[above], np.full(below.size, -np.inf)])
    row_upper = np.concatenate([np.full(above.size, np.inf), model.row_upper[below]])
    rows = matrix[np.concatenate([above, below])]
    return Milp(
        model.objective, rows, row_lower, row_upper, model.column_upper, model.integer, model.maximise
    )


def _outcome(started: float, objective: float | None, bound: float, done: bool) -> Outcome:
    return Outcome(seconds=time.perf_counter() - started, objective=objective, bound=bound, done=done)


def highs(instance: Instance, gap: float, time_limit: float) -> Outcome:
    import highspy

    milp, solver = textbook(instance), highspy.Highs()
    options = dict(output_flag=False, mip_rel_gap=float(gap), time_limit=float(time_limit), threads=1)
    for name, value in options.items():
        solver.setOptionValue(name, value)
    size, integers, matrix = milp.cost.size, np.flatnonzero(milp.integer), milp.matrix
    solver.addVars(size, np.zeros(size), milp.upper)
    solver.changeColsCost(size, np.arange(size), milp.cost)
    solver.changeColsIntegrality(integers.size, integers, np.ones(integers.size, np.uint8))
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    solver.addRows(matrix.shape[0], milp.row_lower, milp.row_upper, *entries)
    if milp.maximise:
        solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    started = time.perf_counter()
    solver.run()
    info, done = solver.getInfo(), solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    objective = info.objective_function_value
    return _outcome(started, objective if np.isfinite(objective) else None, info.mip_dual_bound, done)


def scip(instance: Instance, gap: float, time_limit: float) -> Outcome:
    import pyscipopt

    milp, model = textbook(instance), pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/gap": gap, "limits/time": time_limit})
    columns = zip(milp.kinds().tolist(), milp.upper, milp.cost, strict=True)
    z = [model.addVar(vtype=kind, ub=upper, obj=cost) for kind, upper, cost in columns]
    for indices, values, low, high in milp.rows():
        row = pyscipopt.quicksum(value * z[k] for k, value in zip(indices, values, strict=True))
        model.addCons(row >= low if np.isfinite(low) else row <= high)
    if milp.maximise:
        model.setMaximize()
    started = time.perf_counter()
    model.optimize()
    objective = model.getPrimalbound() if model.getNSols() else None
    return _outcome(started, objective, model.getDualbound(), model.getStatus() in ("optimal", "gaplimit"))


def cpsat(instance: Instance, gap: float, time_limit: float) -> Outcome | None:
    """None unless the data are whole; some optimal x is then whole too, so the model is the same."""
    from ortools.sat.python import cp_model

    milp = textbook(instance)
    if any(
        np.any(a != a.round())
        for a in (milp.cost, milp.matrix.data, milp.row_lower, milp.row_upper, milp.upper)
    ):
        return None
    model, weighted_sum = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    # CP-SAT needs finite bounds, and a quantity without one is held by a coefficient of its switch.
    uppers = np.where(np.isfinite(milp.upper), milp.upper, np.abs(milp.matrix.data).max())
    z = [model.new_int_var(0, int(upper), "") for upper in uppers]
    for indices, values, low, high in milp.rows():
        row = weighted_sum([z[k] for k in indices], [int(value) for value in values])
        model.add(row >= int(low) if np.isfinite(low) else row <= int(high))
    (model.maximize if milp.maximise else model.minimize)(weighted_sum(z, [int(cost) for cost in milp.cost]))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.relative_gap_limit = gap
    solver.parameters.num_workers = 1
    started = time.perf_counter()
    status = solver.solve(model)
    objective = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return _outcome(started, objective, solver.best_objective_bound, status == cp_model.OPTIMAL)


def gurobi(instance: Instance, gap: float, time_limit: float) -> Outcome | None:
    """None where the model is larger than the licence allows: 2,000 rows or columns for the free one."""
    import gurobipy

    milp = textbook(instance)
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as model:
        model.Params.MIPGap, model.Params.TimeLimit, model.Params.Threads = gap, time_limit, 1
        z = model.addMVar(milp.cost.size, ub=milp.upper, obj=milp.cost, vtype=milp.kinds())
        above = np.isfinite(milp.row_lower)
        model.addMConstr(
            milp.matrix, z, np.where(above, ">", "<"), np.where(above, milp.row_lower, milp.row_upper)
        )
        model.ModelSense = -1 if milp.maximise else 1
        model.update()
        started = time.perf_counter()
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                return None
            raise
        objective = model.ObjVal if model.SolCount > 0 else None
        return _outcome(started, objective, model.ObjBound, model.Status == gurobipy.GRB.OPTIMAL)


PEERS = {peer.__name__: peer for peer in (gurobi, highs, scip, cpsat)}
LABELS = {"gurobi": "Gurobi", "highs": "HiGHS", "scip": "SCIP", "cpsat": "CP-SAT"}
