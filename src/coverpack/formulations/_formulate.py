"""The one entry point to every formulation."""

from typing import Literal, get_args

from coverpack._model import arguments
from coverpack._model.problem import Problem, require_problem
from coverpack.formulations import _scope
from coverpack.formulations._compact import compact
from coverpack.formulations._model import Model
from coverpack.formulations._pivot import pivot
from coverpack.formulations._signature import signature
from coverpack.formulations._uniform import uniform

Formulation = Literal["compact", "pivot", "uniform", "signature"]


def formulate(
    problem: Problem,
    name: Formulation = "compact",
    *,
    gap: float | None = None,
    max_nonzeros: int = _scope.MAX_NONZEROS,
) -> Model:
    """State a problem as a sparse linear model.

    Parameters
    ----------
    name
        "compact": the textbook MILP, for every problem. The others take a `Selection` without award rules.

        "pivot": the disjunctive MILP of Proposition 2.3, with a piece for each of the n^m choices of pivots.

        "uniform": the perfect LP of Theorem 6.2, for one dimension in which all items share their bounds.
        It is exact only while the unit values keep their order, and it leaves out solutions that are never
        optimal in that order, so side constraints on the quantities can cut off the true optimum.

        "signature": the appendix's LP for one covering dimension, with LP <= optimum <= (1 + gap) LP.
    gap
        For "signature" only, which needs it.
    max_nonzeros
        The paper's models are refused, before they are built, if they could have more. "compact" grows in
        line with the problem, and is always built.

    Raises
    ------
    ValueError
        If the formulation does not cover the problem, or would be too large.

    Examples
    --------
    >>> import coverpack
    >>> problem = coverpack.Selection(demand=100, lower=20, upper=60, unit_cost=[3, 2, 4],
    ...                               fixed_cost=[10, 75, 0])
    >>> round(coverpack.formulate(problem, "compact").relaxation().objective)
    320
    >>> round(coverpack.formulate(problem, "uniform").relaxation().objective)
    325
    """
    require_problem(problem)
    arguments.one_of("name", name, get_args(Formulation))
    limit = int(arguments.counts("max_nonzeros", max_nonzeros, ()))
    if name == "signature":
        return signature(*_scope.covering(problem, gap), limit)
    if gap is not None:
        raise ValueError(f"the {name} formulation is exact and takes no gap; only 'signature' does")
    if name == "compact":
        return compact(problem)
    return (pivot if name == "pivot" else uniform)(_scope.without_rules(problem, name), limit)
