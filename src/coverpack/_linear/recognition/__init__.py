"""Recognise a `Selection` or an `Assignment` in an MPS or LP file.

`parsing` reads the matrix, `rows` sorts its rows by role, `windows` finds the switches and their windows,
and `as_assignment` or `as_selection` arranges those as a problem. Each step keeps the optimum or refuses.
"""

from dataclasses import dataclass

import numpy as np

from coverpack._files.errors import FileError
from coverpack._linear.model import UserModel
from coverpack._linear.recognition.as_assignment import as_assignment
from coverpack._linear.recognition.as_selection import as_selection
from coverpack._linear.recognition.parsing import Contradiction, parse
from coverpack._linear.recognition.rows import sort_rows
from coverpack._linear.recognition.structure import Placement, Structure
from coverpack._linear.recognition.windows import find_structure
from coverpack._model.answer import Answer
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection

__all__ = ["Recognised", "recognise"]


@dataclass(frozen=True)
class Recognised:
    """A problem with the model's optimum. An objective constant is in it as an item that is always on."""

    problem: Selection | Assignment
    _names: list[str]
    _found: tuple[Structure, Placement] | None

    def values(self, result: Answer) -> dict[str, float]:
        """A solution of `problem` under the model's own column names."""
        if self._found is None or result.selected is None or result.quantities is None:
            return {}
        structure, (item, slot) = self._found
        on = np.where(slot >= 0, result.selected.ravel()[slot], False)
        values = structure.values(
            on, result.quantities[item[structure.windows.switch], structure.windows.dimension]
        )
        return {
            name: int(value) if value.is_integer() else value
            for name, value in zip(self._names, values.tolist(), strict=True)
        }


def recognise(read: UserModel, file: str) -> Recognised:
    try:
        model = parse(read)
        structure = find_structure(model, sort_rows(model))
        problem, placement = as_assignment(structure) or as_selection(structure, file)
    except Contradiction as contradiction:
        # Plainly infeasible, which is a result: a demand that nothing supplies carries the reason.
        nothing = Selection(demand=1, upper=0, dimensions=[f"a way to meet {contradiction}"])
        return Recognised(nothing, [], None)
    except FileError:
        raise
    except ValueError as error:
        raise FileError(str(error), file) from None
    return Recognised(problem, model.column_names, (structure, placement))
