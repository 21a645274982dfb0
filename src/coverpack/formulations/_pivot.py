"""Proposition 2.3: the MILP that chooses one of the n^m pivot pieces."""

import numpy as np

from coverpack._model.selection import Selection
from coverpack.formulations import _disjunctive, _scope
from coverpack.formulations._builder import Builder
from coverpack.formulations._model import Model


def pivot(problem: Selection, limit: int) -> Model:
    n, m = problem.shape
    count, nonzeros = n**m, _disjunctive.nonzeros_a_piece(problem)
    if count > _scope.most_pieces(nonzeros, limit):
        raise _scope.too_large("pivot", count, nonzeros, limit, "use fewer items or dimensions")
    pivots = np.arange(count)[:, None] // n ** np.arange(m)[::-1] % n
    builder = Builder(problem)
    _disjunctive.unite(builder, problem, pivots, integer=True)
    return builder.model("pivot")
