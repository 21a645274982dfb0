"""Refuse what the paper does not cover, and name a method that does."""

import numpy as np

from coverpack._engine.run import Run
from coverpack._model.arguments import first, place, show
from coverpack._model.problem import Problem, require_problem
from coverpack._model.selection import Selection


def require_paper_model(problem: Problem, name: str, counts: bool = False) -> None:
    """The problem is covering or packing, with no negative value and no award rule but perhaps `counts`."""
    require_problem(problem)
    if fault := (
        _rule(problem, counts) or _other_side(problem) or _negative_value(problem) or _other_limit(problem)
    ):
        raise ValueError(f"{name} {fault}; use method 'auto'")


def require_one_dimension(problem: Problem, name: str, counts: bool = False) -> None:
    require_paper_model(problem, name, counts)
    if not isinstance(problem, Selection):
        raise ValueError(f"{name} does not cover an Assignment; use method 'ptas' or 'auto'")
    if (m := problem.shape[1]) > 1:
        raise ValueError(f"{name} needs one dimension, but the problem has {m}; use method 'ptas' or 'auto'")


def require_gap(run: Run, name: str, exact: str = "'auto'") -> None:
    if run.gap == 0:
        raise ValueError(
            f"{name} is an approximation scheme and needs a gap above 0, such as 0.01; "
            f"for the optimum itself use method {exact}"
        )


def _rule(problem: Problem, counts: bool) -> str | None:
    rules = problem._award_rules() if isinstance(problem, Selection) else []
    rules = [rule for rule in rules if not (counts and rule == "max_count")]
    return f"does not cover the award rule{'s' * (len(rules) > 1)} {', '.join(rules)}" if rules else None


def _other_side(problem: Problem) -> str | None:
    if problem.maximise and problem.demand is not None and problem.demand.any():
        found = "profits and a demand"
    elif not problem.maximise and problem.capacity is not None and np.isfinite(problem.capacity).any():
        found = "costs and a capacity"
    else:
        return None
    return f"needs costs with demands alone, or profits with capacities alone, but the problem has {found}"


def _negative_value(problem: Problem) -> str | None:
    for kind, values in (("unit", problem.unit), ("fixed", problem.fixed)):
        if values.min() < 0:
            index = first(values < 0)
            where = place(f"{kind}_{'profit' if problem.maximise else 'cost'}", index)
            return f"has no guarantee with negative values, and {where} is {show(values[index])}"
    return None


def _other_limit(problem: Problem) -> str | None:
    """A limit that works against the totals makes it NP-hard to find any solution."""
    if problem._forms.per_item is None:
        return None
    m, (least, most) = problem.shape[1], problem._forms.per_item
    if problem.maximise and least.any():
        return "covers packing with a max_per_item, but not with a min_per_item"
    if not problem.maximise and most.min() < m:
        return (
            "covers covering with a min_per_item, but not with a max_per_item "
            f"(1 by default) below the number of dimensions, {m}"
        )
    return None
