"""`method="highs"`: the textbook model, solved by HiGHS and checked exactly."""

import math

from coverpack._assignment import Assignment
from coverpack._exact.finish import finish
from coverpack._result import Result
from coverpack._run import Run
from coverpack._selection import Selection
from coverpack.formulations import _checked
from coverpack.formulations._compact import compact


def run(problem: Selection | Assignment, run: Run) -> Result:
    try:
        model = compact(problem)
    except KeyboardInterrupt:
        return finish(problem, run, "highs", None, math.inf if problem.maximise else -math.inf, "interrupt")
    return _checked.solve(model, run)
