"""`method="highs"`: the textbook model, solved by HiGHS and checked exactly."""

from coverpack._engine.run import Run
from coverpack._model.answer import Answer
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack.formulations._compact import compact


def run(problem: Selection | Assignment, run: Run) -> Answer:
    return compact(problem)._answer(run)
