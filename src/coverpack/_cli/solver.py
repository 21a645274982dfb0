"""Solve with the options of the command line."""

from dataclasses import dataclass

from coverpack._cli.messages import in_flags
from coverpack._cli.progress import ProgressLine
from coverpack._engine.run import Run
from coverpack._linear.model import UserModel
from coverpack._linear.solution import Solution
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._result import Interrupted, Result
from coverpack._solve import Method, solve


@dataclass(frozen=True)
class Solver:
    gap: float
    time_limit: float | None
    memory_limit: float | None
    threads: int | None
    method: Method

    def solve(self, problem: Selection | Assignment, line: ProgressLine, label: str = "") -> Result:
        """The result, also after Ctrl-C."""
        line.begin(label)
        progress = line.update if line.is_live else None
        try:
            result = solve(problem, progress=progress, **vars(self))
        except Interrupted as stop:
            result = stop.result
        return result._with(reason=result.reason and in_flags(result.reason))

    def solve_model(self, model: UserModel, line: ProgressLine) -> Solution:
        from coverpack._solve_model import solve_model

        run = Run(
            self.gap, self.time_limit, self.threads, line.update if line.is_live else None, self.memory_limit
        )
        return solve_model(model, run, method=self.method)
