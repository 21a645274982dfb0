"""A solver for CVXPY: ``problem.solve(solver=Coverpack())``."""

from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from coverpack._linear.model import Matrix, UserModel, as_bounds
from coverpack._linear.solution import Solution
from coverpack._model.arguments import Floats
from coverpack.integrations._host import solve_for_host

__all__ = ["Coverpack"]

_FAILURES = {"infeasible": settings.INFEASIBLE, "unbounded": settings.UNBOUNDED}


class Coverpack(ConicSolver):  # type: ignore[misc]
    """Solves linear problems with the exact engine where it can, and otherwise with HiGHS.

    Options go by HiGHS's names, of which `time_limit`, `mip_rel_gap` and `threads` also bind the engine. At a
    limit the status is "user_limit", and the values are NaN if there is no solution yet.
    ``problem.solver_stats.extra_stats`` has `method` ("highs" if the proof is HiGHS's), `message` and `gap`.
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def name(self) -> str:
        return "COVERPACK"

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: dict[str, Any]) -> str:
        return "@misc{coverpack, title = {coverpack}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse = super().apply(problem)
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        data[settings.OFFSET], inverse["columns"] = inverse[settings.OFFSET], len(data[settings.C])
        return data, inverse

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: object = None,
    ) -> Solution:
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        nested = options.pop("highs_options", {})
        return solve_for_host(_model(data), dict(**options, **nested), verbose, wants_duals=True)

    def invert(self, solution: Solution, inverse_data: Any) -> CvxpySolution:
        def by_constraint(prices: Floats | None) -> Any:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            return (
                {}
                if prices is None
                else utilities.get_dual_values(-prices, utilities.extract_dual_value, constraints)
            )

        extra = dict(method=solution.method, message=solution.credit, gap=solution.gap)
        statistics = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.nodes,
            settings.EXTRA_STATS: extra,
        }
        if solution.values is None and solution.stopped_by is None:
            status = _FAILURES.get(solution.status, settings.SOLVER_ERROR)
            return failure_solution(status, statistics, by_constraint(solution.duals.ray))
        values = np.full(inverse_data["columns"], np.nan) if solution.values is None else solution.values
        return CvxpySolution(
            settings.OPTIMAL if solution.is_solved else settings.USER_LIMIT,
            np.nan if solution.objective is None else float(solution.objective),
            {inverse_data[self.VAR_ID]: values},
            by_constraint(solution.duals.rows),
            statistics,
        )


def _model(data: dict[str, Any]) -> UserModel:
    """CVXPY's rows are equations first, and then upper limits."""
    entries, limits, count = data[settings.A].tocsr().tocoo(), data[settings.B], len(data[settings.C])
    lower, upper = (
        np.full(count, absent) if data.get(name) is None else as_bounds(data[name])
        for name, absent in ((settings.LOWER_BOUNDS, -np.inf), (settings.UPPER_BOUNDS, np.inf))
    )
    binaries, integer = data[settings.BOOL_IDX], np.zeros(count, bool)
    lower[binaries], upper[binaries] = np.maximum(lower[binaries], 0), np.minimum(upper[binaries], 1)
    integer[binaries + data[settings.INT_IDX]] = True
    return UserModel(
        name="CVXPY",
        maximise=False,
        objective=np.asarray(data[settings.C], float),
        constant=float(data[settings.OFFSET]),
        matrix=Matrix.of(entries.row, entries.col, entries.data, entries.shape),
        row_lower=as_bounds(np.where(np.arange(len(limits)) < data[ConicSolver.DIMS].zero, limits, -np.inf)),
        row_upper=as_bounds(limits),
        column_lower=lower,
        column_upper=upper,
        integer=integer,
        semi=np.zeros(count, bool),
    )
