"""Recognise a `Selection` or an `Assignment` in a linear model, however it is spelled.

| Stage | Files |
|---|---|
| Normalise, with a way back | `normal_form`, `rows`, `columns`, `price_breaks` |
| Find switches, lines and quantities | `gates` |
| Give the rows their roles | `dimensions`, `ranges`, `side_rows` |
| Work out the numbers | `windows`, `units`, `prices`, `limits`, `rebates` |
| State the problem | `structure`, `as_assignment`, `as_selection` |

Each step keeps the optimum or refuses. A binary below another is first guessed to be one of its lines. If a
later stage cannot state it so, it asks for a `Retry`, in which the binary is an item and its rows are limits.
"""

import numpy as np

from coverpack._files.limits import PROBLEM_CELLS
from coverpack._linear.model import UserModel
from coverpack._linear.recognition import columns, rows
from coverpack._linear.recognition.as_assignment import as_assignment
from coverpack._linear.recognition.as_selection import as_selection
from coverpack._linear.recognition.gates import Retry, find_gates, find_items
from coverpack._linear.recognition.normal_form import Contradiction, Misfit, NormalForm
from coverpack._linear.recognition.price_breaks import adopt_choices, unstack_slices
from coverpack._linear.recognition.structure import Recognised, Structure, find_structure
from coverpack._linear.semi_continuous import with_switches
from coverpack._model.arguments import LARGEST, Integers
from coverpack._model.selection import Selection

__all__ = ["Misfit", "Recognised", "recognise"]

_ROUNDS, _GUESSES = 5, 12
_ENDLESS = 1e30


def recognise(model: UserModel, named: bool = False, most_cells: float = PROBLEM_CELLS) -> Recognised:
    """With `named`, items and dimensions are named after columns and rows.

    Raises
    ------
    Misfit
        With the row or column that is in the way.
    """
    _check_sizes(model)
    try:
        with np.errstate(all="ignore"):  # infinite bounds, and NaN for "none", run through all stages
            structure = _structure(NormalForm(with_switches(model, _ENDLESS)))
            found = as_assignment(structure, named, most_cells) or as_selection(structure, named, most_cells)
    except Contradiction as contradiction:
        # Plainly infeasible, which is a result: a demand that nothing supplies carries the reason.
        nothing = Selection(demand=1, upper=0, dimensions=[f"a way to meet {contradiction}"])
        return Recognised(nothing, lambda _: np.zeros(0))
    except Misfit:
        raise
    except ValueError as error:
        raise Misfit("the model", str(error)) from None
    return Recognised(found.problem, lambda answer: found.values(answer)[: model.shape[1]])


def _check_sizes(model: UserModel) -> None:
    """A row may be scaled, so its numbers meet the real limit only later."""
    numbers = np.append(model.objective, model.matrix.data)
    for k in np.flatnonzero(~(np.abs(numbers) <= 10 * LARGEST))[:1]:
        column = np.append(np.arange(model.shape[1]), model.matrix.indices)[k]
        raise Misfit(
            model.column(column), f"it has the number {abs(numbers[k]):g}, past the limit of {LARGEST:g}"
        )


def _structure(form: NormalForm) -> Structure:
    rows.unscale(form)
    gate = _normalise(form)
    for _ in range(_GUESSES):
        try:
            return find_structure(form, find_items(form, gate))
        except Retry as retry:
            if retry.dead is None:
                gate[retry.freed] = -1
            else:
                dead = np.union1d(retry.dead, np.flatnonzero(np.isin(gate, retry.dead)))
                for column in dead[form.lower[dead] > 0][:1]:
                    raise Contradiction(f"the limits on {form.column(column)}") from None
                form.fix(dead, np.zeros(len(dead)))
                gate = _normalise(form)
    raise Misfit("the model", "its binaries depend on each other in too many ways")


def _normalise(form: NormalForm) -> Integers:
    """Gives each column's gate."""
    _simplify(form)
    columns.remove_indicators(form)
    columns.start_at_zero(form)
    columns.tighten(form)
    gate = find_gates(form)
    if unstack_slices(form, gate):
        _simplify(form)
        gate = find_gates(form)
    return find_gates(form) if adopt_choices(form, gate) else gate


def _simplify(form: NormalForm) -> None:
    for left in reversed(range(_ROUNDS)):
        rows.to_bounds(form)
        rows.merge_parallel(form)
        rows.round_limits(form)
        rows.drop_idle(form)
        if not (left and columns.remove_constants(form) | columns.remove_defined(form)):
            return
