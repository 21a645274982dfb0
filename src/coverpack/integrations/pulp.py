"""A solver for PuLP: ``model.solve(Coverpack())``."""

import copy
import math
from itertools import chain
from typing import Any, Self

import numpy as np
import pulp

from coverpack._linear.model import UserModel, as_bounds
from coverpack._linear.solution import Solution
from coverpack.integrations._host import limits_of, matrix_of, solve_for_host

__all__ = ["Coverpack"]

_OPTIONS = {
    "gapRel": "mip_rel_gap",
    "gapAbs": "mip_abs_gap",
    "maxNodes": "mip_max_nodes",
    "logPath": "log_file",
}
# What other solvers take, and what changes no answer.
_HINTS = ("warmStart", "keepFiles", "timeMode")
_STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "within_gap": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "feasible": (pulp.LpStatusNotSolved, pulp.LpSolutionIntegerFeasible),
    "unknown": (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}


class Coverpack(pulp.LpSolver):  # type: ignore[misc]
    """Solves with the exact engine where it can, and otherwise with HiGHS.

    At the time limit the status is "Not Solved". If there is a solution, it is loaded, and `sol_status` is
    `LpSolutionIntegerFeasible`.

    Parameters
    ----------
    mip
        False solves the LP relaxation.
    msg
        Whether to print the outcome, and the log of HiGHS if it runs.
    timeLimit, gapRel, threads
        Seconds, the relative gap at which to stop, and the most threads.
    **options
        `gapAbs`, `maxNodes`, `logPath` or any of HiGHS's own. They apply to HiGHS only.

    Attributes
    ----------
    method, message
        After a solve: "highs" if the proof is HiGHS's, and a sentence on who answered and why.
    """

    name = "Coverpack"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        **options: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, gapRel=gapRel, threads=threads, **options)
        self.method: str | None = None
        self.message: str | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> Self:
        return copy.deepcopy(self)

    def actualSolve(self, lp: pulp.LpProblem) -> int:
        variables, constraints = lp.variables(), _constraints(lp)
        options = {_OPTIONS.get(name, name): v for name, v in self.optionsDict.items() if name not in _HINTS}
        if "log_file" in options:
            options |= dict(
                output_flag=True, log_to_console=bool(self.msg), log_file=str(options["log_file"])
            )
        try:
            model = _model(lp, variables, constraints, self.mip)
            solution = solve_for_host(
                model, {"time_limit": self.timeLimit} | options, self.msg, wants_duals=True
            )
        except ValueError as error:
            raise pulp.PulpSolverError(f"coverpack: {error}") from error
        _load(solution, model, variables, constraints)
        self.method, self.message = solution.method, solution.credit
        status, solution_status = _STATUSES[solution.status]
        lp.assignStatus(status, solution_status)
        return int(status)

    actualResolve = actualSolve


# So that `pulp.getSolver` and solvers that were saved as JSON find it.
getattr(pulp.apis, "_all_solvers", []).append(Coverpack)


def _constraints(lp: pulp.LpProblem) -> dict[str, Any]:
    """PuLP 3.3 warns against using its public attribute as the mapping that it used to be."""
    return dict(lp._constraints if hasattr(lp, "_constraints") else lp.constraints)


def _model(lp: pulp.LpProblem, variables: list[Any], constraints: dict[str, Any], mip: bool) -> UserModel:
    # By identity, since a variable's == builds a constraint.
    number = {id(variable): k for k, variable in enumerate(variables)}.__getitem__
    rows, objective = list(constraints.values()), np.zeros(len(variables))
    goal = pulp.LpAffineExpression() if lp.objective is None else lp.objective
    objective[list(map(number, map(id, goal)))] = list(goal.values())
    columns = map(number, map(id, chain.from_iterable(row.keys() for row in rows)))
    data = chain.from_iterable(row.values() for row in rows)
    return UserModel(
        name=lp.name,
        maximise=lp.sense == pulp.LpMaximize,
        objective=objective,
        constant=float(goal.constant),
        matrix=matrix_of([len(row) for row in rows], columns, data, len(variables)),
        row_lower=as_bounds(limits_of((row.getLb() for row in rows), -math.inf)),
        row_upper=as_bounds(limits_of((row.getUb() for row in rows), math.inf)),
        column_lower=as_bounds(limits_of((variable.lowBound for variable in variables), -math.inf)),
        column_upper=as_bounds(limits_of((variable.upBound for variable in variables), math.inf)),
        integer=np.array([mip and variable.cat == pulp.LpInteger for variable in variables], bool),
        semi=np.zeros(len(variables), bool),
        row_names=list(constraints),
        column_names=variables,
    )


def _load(solution: Solution, model: UserModel, variables: list[Any], constraints: dict[str, Any]) -> None:
    """What is not known becomes None, so that no value of an earlier solve is left."""

    def listed(values: Any, count: int) -> list[float | None]:
        return [None] * count if values is None else values.tolist()

    values, matrix, (m, n) = solution.values, model.matrix, model.shape
    for variable, value, cost in zip(
        variables, listed(values, n), listed(solution.duals.columns, n), strict=True
    ):
        variable.varValue, variable.dj = value, cost
    sums = None if values is None else matrix.row_sums(matrix.data * values[matrix.indices])
    for row, total, price in zip(
        constraints.values(), listed(sums, m), listed(solution.duals.rows, m), strict=True
    ):
        row.slack, row.pi = None if total is None else -row.constant - total, price
