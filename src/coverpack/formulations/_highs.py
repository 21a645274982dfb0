"""`method="highs"`: the textbook model, solved by HiGHS and checked exactly."""

from coverpack._assignment import Assignment
from coverpack._result import Result
from coverpack._run import Run
from coverpack._selection import Selection
from coverpack.formulations import _checked
from coverpack.formulations._compact import compact


def run(problem: Selection | Assignment, run: Run) -> Result:
    return _checked.solve(compact(problem), run)
