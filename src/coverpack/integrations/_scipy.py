"""`coverpack.milp`."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, OptimizeWarning

from coverpack._linear.model import Matrix, UserModel, as_bounds
from coverpack._linear.solution import Solution
from coverpack._model.arguments import Floats
from coverpack.integrations._host import check_options, solve_for_host

_OPTIONS = ("disp", "presolve", "time_limit", "node_limit", "mip_rel_gap")
# Programs match on scipy's messages, which end in HiGHS's code for the outcome.
_OUTCOMES = {
    "optimal": (0, "Optimization terminated successfully. (HiGHS Status 7: Optimal)"),
    "time_limit": (1, "Time limit reached. (HiGHS Status 13: Time limit reached)"),
    "node_limit": (1, "Iteration limit reached. (HiGHS Status 14: Iteration limit reached)"),
    "infeasible": (2, "The problem is infeasible. (HiGHS Status 8: Infeasible)"),
    "unbounded": (3, "The problem is unbounded. (HiGHS Status 10: Unbounded)"),
}


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Minimise ``c @ x``, as `scipy.optimize.milp` does, with its arguments, result and statuses.

    The exact engine solves a model that is one of coverpack's problems, and HiGHS any other.

    Returns
    -------
    scipy.optimize.OptimizeResult
        It also has `method`, which is "highs" whenever the proof is HiGHS's, and so holds only to its
        tolerances. `message` then ends with what kept the engine out.

    Examples
    --------
    >>> from coverpack import milp
    >>> result = milp([-4, -7, -5, -3], integrality=1, bounds=(0, 1), constraints=([3, 5, 4, 2], 0, 8))
    >>> result.fun, result.x, result.method
    (-11.0, array([1., 1., 0., 0.]), 'auto')
    """
    objective = _objective(c)
    kinds, (lower, upper) = _kinds(integrality, objective.shape), _bounds(bounds, objective.shape)
    matrix, row_lower, row_upper = _rows(constraints, len(objective))
    model = UserModel(
        name="scipy",
        maximise=False,
        objective=objective,
        matrix=matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        column_lower=lower,
        column_upper=upper,
        integer=kinds % 2 == 1,
        semi=kinds >= 2,
    )
    settings = _settings(options or {})
    return _result(solve_for_host(model, settings, settings.pop("disp", False), False), bool(kinds.any()))


def _objective(c: ArrayLike) -> Floats:
    if sparse.issparse(c):
        raise ValueError("`c` must be a dense array.")
    objective = np.atleast_1d(c).astype(np.float64)
    if objective.ndim != 1 or not objective.size or not np.isfinite(objective).all():
        raise ValueError("`c` must be a one-dimensional array of finite numbers with at least one element.")
    return objective


def _kinds(integrality: ArrayLike | None, shape: tuple[int, ...]) -> Any:
    if sparse.issparse(integrality):
        raise ValueError("`integrality` must be a dense array.")
    try:
        kinds = np.broadcast_to(0 if integrality is None else integrality, shape).astype(np.int64)
    except ValueError:
        kinds = np.array(-1)
    if kinds.min() < 0 or kinds.max() > 3:
        raise ValueError("`integrality` must contain integers 0-3 and be broadcastable to `c.shape`.")
    return kinds


def _bounds(bounds: Any, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    if not isinstance(bounds, Bounds):
        try:
            bounds = Bounds(0, np.inf) if bounds is None else Bounds(*bounds)
        except TypeError as error:
            raise ValueError(
                "`bounds` must be convertible into an instance of `scipy.optimize.Bounds`."
            ) from error
    try:
        return as_bounds(np.broadcast_to(bounds.lb, shape)), as_bounds(np.broadcast_to(bounds.ub, shape))
    except (ValueError, TypeError) as error:
        message = "`bounds.lb` and `bounds.ub` must contain reals and be broadcastable to `c.shape`."
        raise ValueError(message) from error


def _blocks(constraints: Any) -> list[LinearConstraint]:
    """Three things are one constraint if they can be, and otherwise three."""
    if isinstance(constraints, LinearConstraint):
        return [constraints]
    try:
        if len(constraints) == 3 and not any(isinstance(part, LinearConstraint) for part in constraints):
            return [LinearConstraint(*constraints)]
    except (TypeError, ValueError):
        pass
    message = "`constraints` (or each element within `constraints`) must be convertible into an instance of"
    wrong = ValueError(f"{message} `scipy.optimize.LinearConstraint`.")
    try:
        blocks = [
            part if isinstance(part, LinearConstraint) else LinearConstraint(*part) for part in constraints
        ]
    except (TypeError, ValueError) as error:
        raise wrong from error
    if len({block.A.shape[1] for block in blocks}) > 1:
        raise wrong
    return blocks


def _rows(constraints: Any, count: int) -> tuple[Matrix, Floats, Floats]:
    none = np.zeros(0, np.int64)
    parts, start = [(none, none, np.zeros(0), np.zeros(0), np.zeros(0))], 0
    for block in _blocks(constraints) if constraints else ():
        if block.A.shape != (np.size(block.lb), count):
            raise ValueError("The shape of `A` must be (len(b_l), len(c)).")
        if sparse.issparse(block.A):
            entries = block.A.tocsr()
            rows = np.repeat(np.arange(entries.shape[0]), np.diff(entries.indptr))
            columns, data = entries.indices, entries.data
        else:
            dense = np.asarray(block.A)
            rows, columns = dense.nonzero()
            data = dense[rows, columns]
        parts.append((rows + start, columns, data, np.atleast_1d(block.lb), np.atleast_1d(block.ub)))
        start += block.A.shape[0]
    rows, columns, data, lower, upper = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Matrix.of(rows, columns, data, (start, count)), as_bounds(lower), as_bounds(upper)


def _settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """As in scipy, an option that is unknown or wrong only gives a warning."""
    if unknown := set(options).difference(_OPTIONS):
        message = f"Unrecognized options detected: {unknown}. These will be passed to HiGHS verbatim."
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    settings = {}
    for name, value in options.items():
        if value is None:
            continue
        if name in ("presolve", "parallel") and isinstance(value, bool):
            value = "on" if value else "off"
        name = "mip_max_nodes" if name == "node_limit" else name
        is_plain = name in ("time_limit", "mip_rel_gap") and isinstance(value, int | float) and value >= 0
        try:
            if not (name == "disp" or is_plain):
                check_options({name: value})
            settings[name] = value
        except ValueError as error:
            warnings.warn(f"{error}. Using default.", OptimizeWarning, stacklevel=3)
    return settings


def _result(solution: Solution, is_mip: bool) -> OptimizeResult:
    outcome = "optimal" if solution.is_solved else solution.stopped_by or solution.status
    status, message = _OUTCOMES.get(outcome, (4, f"Stopped: {solution.reason or outcome}."))
    value = None if solution.objective is None else float(solution.objective)
    details: dict[str, Any] = dict.fromkeys(["mip_node_count", "mip_dual_bound", "mip_gap"])
    if is_mip and value is not None:
        distance = value - float(solution.bound)
        gap = distance / abs(value) if value else np.inf if distance else 0.0
        details = dict(mip_node_count=solution.nodes, mip_dual_bound=float(solution.bound), mip_gap=gap)
    return OptimizeResult(
        status=status,
        message=f"{message} {solution.credit}",
        success=status == 0,
        x=solution.values,
        fun=value,
        **details,
        method=solution.method,
    )
