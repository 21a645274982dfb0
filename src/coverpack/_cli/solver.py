"""Solve with the options of the command line."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

from coverpack._assignment import Assignment
from coverpack._cli.messages import in_flags
from coverpack._cli.progress import ProgressLine
from coverpack._pricing import exact, exactly
from coverpack._result import Interrupted, Result, Status
from coverpack._selection import Selection
from coverpack._solve import Method, solve


@dataclass(frozen=True)
class Solver:
    gap: float
    time_limit: float | None
    memory_limit: float | None
    threads: int | None
    method: Method

    def solve(self, problem: Selection | Assignment, line: ProgressLine, constant: float = 0) -> Result:
        """The result, also after Ctrl-C. A model's constant counts in its objective, bound and gap."""
        result = self._once(problem, line, constant)
        if result.status is Status.FEASIBLE and result.stopped_by is None and constant:
            # The gap was proved without the constant, and is too wide with it.
            left = None if self.time_limit is None else max(0.0, self.time_limit - result.seconds)
            again = replace(self, gap=0, time_limit=left)._once(problem, line, constant)
            if again.gap is None or (result.gap is not None and result.gap < again.gap):
                again = replace(result, stopped_by=again.stopped_by)
            return replace(again, seconds=result.seconds + again.seconds)
        return result

    def _once(self, problem: Selection | Assignment, line: ProgressLine, constant: float) -> Result:
        def progress(objective: float | None, bound: float, seconds: float) -> None:
            line.update(None if objective is None else objective + constant, bound + constant)

        try:
            result = solve(
                problem,
                self.gap,
                self.time_limit,
                self.method,
                self.threads,
                progress if line.is_live else None,
                memory_limit=self.memory_limit,
            )
        except Interrupted as stop:
            result = stop.result
        result = replace(result, reason=result.reason and in_flags(result.reason))
        return _shifted(result, constant, self.gap) if constant else result


def _shifted(result: Result, constant: float, wanted_gap: float) -> Result:
    def plus(value: float) -> float:
        with exactly():
            moved: Decimal = exact(value) + exact(constant)
        return int(moved) if isinstance(value, int) and float(constant).is_integer() else float(moved)

    bound = plus(result.bound)
    if result.objective is None:
        return replace(result, bound=bound)
    objective = plus(result.objective)
    if result.status is Status.OPTIMAL:
        return replace(result, objective=objective, bound=bound)
    same_sign = objective * bound > 0 and math.isfinite(bound)
    gap = abs(objective - bound) / min(abs(objective), abs(bound)) if same_sign else math.inf
    status = Status.WITHIN_GAP if gap <= wanted_gap else Status.FEASIBLE
    return replace(result, objective=objective, bound=bound, gap=gap, status=status)
