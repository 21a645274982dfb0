"""Solve with the options of the command line."""

from dataclasses import dataclass

from coverpack._cli.messages import in_flags
from coverpack._cli.progress import ProgressLine
from coverpack._engine.run import Run
from coverpack._engine.start import Start
from coverpack._linear.model import UserModel
from coverpack._linear.solution import Solution
from coverpack._model.problem import Problem
from coverpack._result import Interrupted, Result, deliver
from coverpack._solve import Method, answer_to

# A search for a mere start stops at this gap, or after this share of the time limit.
_ROUGH_GAP, _ROUGH_SHARE = 0.002, 0.1


@dataclass(frozen=True)
class Solver:
    gap: float
    time_limit: float | None
    memory_limit: float | None
    threads: int | None
    method: Method

    def solve(
        self, problem: Problem, line: ProgressLine, label: str = "", start: Start | None = None
    ) -> Result:
        """The result, also after Ctrl-C."""
        line.begin(label)
        run = self._run(line)
        run.start = start
        if start is not None and start.is_rough:
            run.gap, run.time_limit = max(run.gap, _ROUGH_GAP), run.time_limit * _ROUGH_SHARE
            run.explains = False
        try:
            result = deliver(answer_to(problem, run, self.method), run)
        except Interrupted as stop:
            result = stop.result
        return result._with(reason=result.reason and in_flags(result.reason))

    def solve_model(self, model: UserModel, line: ProgressLine) -> Solution:
        from coverpack._solve_model import solve_model

        return solve_model(model, self._run(line), method=self.method)

    def _run(self, line: ProgressLine) -> Run:
        progress = line.update if line.is_live else None
        return Run(self.gap, self.time_limit, self.threads, progress, self.memory_limit)
