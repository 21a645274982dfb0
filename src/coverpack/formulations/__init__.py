"""The textbook model and the paper's formulations, for use in any solver."""

from coverpack._assignment import Assignment
from coverpack._selection import Selection
from coverpack.formulations._compact import compact
from coverpack.formulations._model import Model, Relaxation

__all__ = ["Model", "Relaxation", "formulate"]


def formulate(problem: Selection | Assignment, name: str = "compact") -> Model:
    return compact(problem)
