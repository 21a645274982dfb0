"""Turn away plainly general models in a few passes, so that trying the engine first costs them little.

Recognition would refuse nearly all of them later. An error here only changes who answers.
"""

import numpy as np

from coverpack._linear.model import UserModel
from coverpack._linear.recognition.groups import common, marked
from coverpack._linear.recognition.normal_form import Misfit
from coverpack._linear.recognition.rows import direction_keys
from coverpack._model.arguments import Bools

_DEEPEST = 4


def screen(model: UserModel) -> None:
    """A continuous column has room for one total, whose signs agree, and one further row."""
    matrix, (m, n), is_continuous = model.matrix, model.shape, ~model.integer
    is_link = (matrix.lengths == 2) & matrix.rows_with(model.integer)
    part = matrix.take(((matrix.lengths > 1) & ~is_link & matrix.rows_with(is_continuous))[matrix.rows])
    if (np.bincount(part.indices, minlength=n) * is_continuous).max(initial=0) < 2:
        return
    keys = direction_keys(matrix).astype(np.float32)
    rows = np.flatnonzero(part.lengths)
    is_counted = marked(rows[np.unique(keys[rows], return_index=True)[1]], m)
    is_alone = matrix.balance[matrix.rows] * np.sign(matrix.data) == 2 - matrix.lengths[matrix.rows]
    is_counted[matrix.rows[is_alone & model.integer[matrix.indices]]] = False  # a summed link
    is_equation = model.row_lower == model.row_upper
    is_counted &= ~(is_equation & marked(matrix.rows[is_alone], m))  # a definition
    defines = is_alone & is_equation[matrix.rows] & is_continuous[matrix.indices]
    is_continuous[matrix.indices[defines]] = False
    if np.count_nonzero(defines) > _DEEPEST:
        _refuse_chains(model, defines)

    part = part.take(is_counted[part.rows] & is_continuous[part.indices])
    uses, has_total = (
        np.bincount(part.indices, minlength=n),
        marked(part.indices[~matrix.is_mixed[part.rows]], n),
    )
    is_general = uses - has_total > 1
    if not (model.integer.any() or model.semi.any()):  # a linear program that is no flow
        is_uneven = np.isnan(common(part.rows, np.abs(part.data), m, 1e-9))
        is_general |= (uses > 1) & marked(part.indices[is_uneven[part.rows]], n)
    for column in np.flatnonzero(is_general)[:1]:
        *_, other, row = part.rows[part.indices == column]
        raise Misfit(
            model.row(row), f"{model.column(column)} is continuous, and also counts in {model.row(other)}"
        )


def _refuse_chains(model: UserModel, defines: Bools) -> None:
    """Stock that is carried from period to period is a long chain of columns that define each other."""
    definitions, terms = model.matrix.take(defines), model.matrix.take(~defines)
    deep = definitions
    for _ in range(_DEEPEST):
        deep = definitions.take(terms.rows_with(marked(deep.indices, model.shape[1]))[definitions.rows])
    for row, column in zip(deep.rows[:1], deep.indices, strict=False):
        raise Misfit(model.row(row), f"it carries {model.column(column)} on from a long chain of equations")
