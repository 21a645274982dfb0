"""`method="highs"`: the textbook model, solved by HiGHS and checked exactly."""

from coverpack._engine.run import Run
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._result import Result
from coverpack.formulations import _checked
from coverpack.formulations._compact import compact


def run(problem: Selection | Assignment, run: Run) -> Result:
    return _checked.solve(compact(problem), run)
