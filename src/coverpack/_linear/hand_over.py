"""Solve any linear model with HiGHS, and check its solution against the model.

HiGHS takes a binary at 1e-6 as 0, which a large big M turns into a quantity that comes for free. It also cuts
semi-continuous bounds to 100,000. So such columns get binaries of their own, and where a solution does not
hold once it is rounded, we branch on the column at fault and solve both sides.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus

from coverpack._engine.run import Run
from coverpack._linear import highs_solver
from coverpack._linear.model import UserModel
from coverpack._linear.request import Request
from coverpack._linear.semi_continuous import with_switches
from coverpack._linear.solution import Solution, Verdict, broken_place, worth
from coverpack._model.arguments import Floats

_TOLERANCE = 1e-5
_WORK_LIMITS = ("kIterationLimit", "kSolutionLimit", "kObjectiveBound", "kObjectiveTarget", "kMemoryLimit")


def hand_over(model: UserModel, run: Run, request: Request) -> Solution:
    if request.options.get("solve_relaxation"):
        model = replace(model, integer=np.zeros_like(model.integer))
    solution = _Tree(model, run, request).solve()
    if solution.status != "unbounded" or not (model.integer.any() or model.semi.any() or solution.reason):
        return solution
    # The objective has no end if there is any solution at all.
    trial = _Tree(replace(model, objective=np.zeros(model.shape[1])), run, request).solve()
    if trial.values is not None:
        return replace(solution, reason=None)
    return trial if trial.status == "infeasible" else replace(trial, bound=solution.bound)


class _Tree:
    def __init__(self, model: UserModel, run: Run, request: Request) -> None:
        self._model, self._run, self._request = model, run, request
        self._sign = -1 if model.maximise else 1
        tolerances = (value for name, value in request.options.items() if name.endswith("tolerance"))
        self._tolerance = max([_TOLERANCE, *(10 * float(value) for value in tolerances)])

    def solve(self) -> Solution:
        """Depth first. Each node waits with the bound of its parent."""
        sign, leaves = self._sign, list[Solution]()
        waiting = [(with_switches(self._model), -sign * math.inf)]
        while waiting:
            node, bound = waiting.pop()
            if any(leaf.objective is not None and sign * leaf.objective <= sign * bound for leaf in leaves):
                continue
            outcome = highs_solver.search(node, self._run, 1, self._watch(), self._request, node.constant)
            leaf = self._checked(outcome)
            if (
                leaf.values is None
                and outcome.status == HighsModelStatus.kOptimal
                and (sides := self._split(node, outcome))
            ):
                waiting += [(side, outcome.bound) for side in sides]
                continue
            leaves.append(leaf)
            if leaf.status == "unbounded":
                return leaf
            if not leaf.is_settled:
                break
        return self._joined(leaves, [bound for _, bound in waiting])

    def _joined(self, leaves: list[Solution], open_bounds: list[float]) -> Solution:
        sign, last = self._sign, leaves[-1]
        best = min(leaves, key=lambda leaf: math.inf if leaf.objective is None else sign * leaf.objective)
        bound = min([*open_bounds, *(leaf.bound for leaf in leaves)], key=lambda bound: sign * bound)
        status: Verdict = best.status
        if not last.is_settled:
            status = "unknown" if best.values is None else "feasible"
        elif best.objective is not None and abs(best.objective - bound) > 1e-6 + 1e-9 * abs(bound):
            status = "within_gap"
        nodes = sum(leaf.nodes for leaf in leaves)
        bound = best.objective if status == "optimal" and best.objective is not None else bound
        reason = best.reason if last.is_settled else last.reason
        return replace(
            best, status=status, bound=bound, stopped_by=last.stopped_by, reason=reason, nodes=nodes
        )

    def _watch(self) -> Callable[[highs_solver.Outcome], object]:
        def report(outcome: highs_solver.Outcome) -> None:
            if (progress := self._run.progress) is not None:
                values = None if outcome.values is None else self._rounded(outcome.values)
                progress(
                    None if values is None else worth(self._model, values), outcome.bound, self._run.seconds()
                )

        return report

    def _rounded(self, values: Floats) -> Floats:
        values = values[: self._model.shape[1]]
        return np.where(self._model.integer, np.rint(values), values) + 0.0

    def _checked(self, outcome: highs_solver.Outcome) -> Solution:
        status, never = outcome.status, self._sign * math.inf
        found = Solution(
            status="unknown", method="highs", bound=outcome.bound, nodes=outcome.nodes, duals=outcome.duals
        )
        if status == HighsModelStatus.kInfeasible:
            return replace(
                found, status="infeasible", bound=never, reason="no solution meets all rows and bounds"
            )
        if status in (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible):
            doubt = None if status == HighsModelStatus.kUnbounded else "it may be infeasible"
            return replace(found, status="unbounded", bound=-never, reason=doubt)
        if status != HighsModelStatus.kOptimal or outcome.stopped_by == "interrupt":
            found = replace(
                found,
                stopped_by=outcome.stopped_by or ("node_limit" if status.name in _WORK_LIMITS else None),
            )
            if found.stopped_by is None:
                return replace(found, reason=f"HiGHS failed with the status {status.name.removeprefix('k')}")
        if outcome.values is None:
            return found
        values = self._rounded(outcome.values)
        if place := broken_place(self._model, values, self._tolerance, self._tolerance):
            return replace(found, reason=f"HiGHS's solution breaks {place}")
        objective = worth(self._model, values)
        bound = min(objective, outcome.bound, key=lambda value: self._sign * value)
        return replace(
            found,
            status="feasible" if found.stopped_by else "optimal",
            objective=objective,
            bound=bound,
            values=values,
        )

    def _split(self, node: UserModel, outcome: highs_solver.Outcome) -> list[UserModel]:
        """The two sides of the column that is furthest from a value that it may have, if any is."""
        assert outcome.values is not None
        model, values, count = self._model, outcome.values, self._model.shape[1]
        below, above = np.floor(values), np.ceil(values)
        in_gap = np.flatnonzero(model.semi & (model.column_lower > 0) & (values[:count] < model.column_lower))
        below[in_gap], above[in_gap] = 0, model.column_lower[in_gap]
        in_negative_gap = np.flatnonzero(
            model.semi & (model.column_upper < 0) & (values[:count] > model.column_upper)
        )
        below[in_negative_gap], above[in_negative_gap] = model.column_upper[in_negative_gap], 0
        is_open = node.integer.copy()
        is_open[in_gap] = is_open[in_negative_gap] = True
        is_open &= (below >= node.column_lower) & (above <= node.column_upper)
        weight = np.maximum(1, np.bincount(node.matrix.indices, np.abs(node.matrix.data), len(values)))
        distance = np.minimum(values - below, above - values) * weight * is_open
        if distance[column := distance.argmax()] <= 0:
            return []
        lower, upper = node.column_lower.copy(), node.column_upper.copy()
        lower[column], upper[column] = above[column], below[column]
        return [replace(node, column_lower=lower), replace(node, column_upper=upper)]
