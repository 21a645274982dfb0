"""What all hosts share: their options, checks on their numbers, and the call."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from coverpack._engine.run import Run
from coverpack._linear.model import Matrix, UserModel
from coverpack._linear.request import Request
from coverpack._linear.solution import Solution
from coverpack._solve_model import solve_model

# Without a gap the engine proves the optimum, and HiGHS stops where it does by default.
_HIGHS_GAP = 1e-4


def solve_for_host(
    model: UserModel, options: Mapping[str, Any], verbose: bool, wants_duals: bool
) -> Solution:
    """`options` go by HiGHS's names, and None leaves the gap, time limit or threads unset."""
    own = dict(options)
    gap, time_limit, threads = (own.pop(name, None) for name in ("mip_rel_gap", "time_limit", "threads"))
    run = Run(gap or 0, time_limit, threads or None)
    run.explains = False
    if own:
        check_options(own)
    _check_numbers(model)
    own |= dict(mip_rel_gap=_HIGHS_GAP if gap is None else run.gap, threads=run.threads if threads else 0)
    solution = solve_model(model, run, Request({"output_flag": bool(verbose)} | own, wants_duals))
    if solution.stopped_by == "interrupt":
        raise KeyboardInterrupt
    if verbose:
        print(solution)
    return solution


def check_options(options: Mapping[str, Any]) -> None:
    """A wrong option is an error whether or not HiGHS comes to run."""
    from coverpack._linear.highs_solver import configured

    configured({**options, "output_flag": False})


def _check_numbers(model: UserModel) -> None:
    for column in np.flatnonzero(
        ~np.isfinite(model.objective) | np.isnan(model.column_lower) | np.isnan(model.column_upper)
    )[:1]:
        raise ValueError(f"{model.column(column)} has a cost that is not finite, or a bound that is NaN")
    rows = np.isnan(model.row_lower) | np.isnan(model.row_upper)
    for row in np.append(np.flatnonzero(rows), model.matrix.rows[~np.isfinite(model.matrix.data)])[:1]:
        raise ValueError(f"{model.row(row)} has a coefficient that is not finite, or a limit that is NaN")


def matrix_of(lengths: Sequence[int], columns: Iterable[int], data: Iterable[float], count: int) -> Matrix:
    """From the entries of one row after another."""
    rows = np.repeat(np.arange(len(lengths)), lengths)
    entries = np.fromiter(columns, np.int64, len(rows)), np.fromiter(data, float, len(rows))
    return Matrix.of(rows, *entries, (len(lengths), count))


def limits_of(values: Iterable[float | None], absent: float) -> list[float]:
    return [absent if value is None else value for value in values]
