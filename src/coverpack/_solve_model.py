"""Solve any linear model: with the engine where it is one of our problems, and otherwise with HiGHS."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from coverpack._engine.run import Run
from coverpack._linear.model import UserModel
from coverpack._linear.race import race
from coverpack._linear.recognition import Misfit, Recognised, recognise
from coverpack._linear.recognition.decimals import FLOAT_NOISE, row_noise
from coverpack._linear.recognition.screen import screen
from coverpack._linear.request import Request
from coverpack._linear.solution import Solution, broken_place, worth
from coverpack._model.selection import Selection
from coverpack._solve import Method, answer_to

_TOLERANCE = 1e-9
_MANY_DIMENSIONS = 50
# A problem with far more cells than the model has entries would take longer to build than HiGHS may need.
_SPARE_CELLS, _CELLS_AN_ENTRY = 200_000, 100


def solve_model(
    model: UserModel, run: Run, request: Request | None = None, method: Method = "auto"
) -> Solution:
    """Any method but "auto" is run alone, on the problem that is recognised. Ctrl-C is a result."""
    request = request or Request()
    try:
        solution = _solve(model, run, request, method)
    except KeyboardInterrupt:
        nothing = math.inf if model.maximise else -math.inf
        solution = Solution(status="unknown", method=method, bound=nothing, stopped_by="interrupt")
    return replace(solution, seconds=run.seconds())


def _solve(model: UserModel, run: Run, request: Request, method: Method) -> Solution:
    if request.wants_duals and model.shape[1] and not (model.integer.any() or model.semi.any()):
        obstacle = "it is a linear program, whose duals only HiGHS gives"
    elif request.own_option:
        obstacle = f"the option {request.own_option} is its own"
    else:
        try:
            if method != "auto":
                return _by_engine(model, recognise(model, run.explains), method, run)
            screen(model)
            found = recognise(model, run.explains, _SPARE_CELLS + _CELLS_AN_ENTRY * len(model.matrix.data))
            return race(
                model, partial(_by_engine, model, found, method), run, request, _is_doubtful(model, found)
            )
        except Misfit as misfit:
            if method not in ("auto", "highs"):
                raise
            obstacle = str(misfit)

    from coverpack._linear.hand_over import hand_over

    return replace(hand_over(model, run, Request(request.options, request.wants_duals)), handed_over=obstacle)


def _is_doubtful(model: UserModel, found: Recognised) -> bool:
    """Covering and partitioning problems with many rows are where HiGHS tends to win."""
    items, dimensions = found.problem.shape
    return (
        isinstance(found.problem, Selection)
        and items >= dimensions > _MANY_DIMENSIONS
        and bool(model.integer.all())
    )


def _by_engine(model: UserModel, found: Recognised, method: Method, run: Run) -> Solution:
    try:
        answer = answer_to(found.problem, run, method)
    except ValueError as error:
        if method != "auto":
            raise
        raise Misfit("the model", str(error)) from None
    if answer.status == "infeasible" and (row_noise(model) > FLOAT_NOISE).any():
        raise Misfit(
            "the model", "it has no exact solution, which may be down to the rounding of its numbers"
        )
    values = None
    if answer.objective is not None:
        values = found.values(answer)
        size = np.abs(model.objective) @ np.abs(values) + abs(model.constant)
        is_worth_it = abs(worth(model, values) - answer.objective) <= _TOLERANCE * size
        if place := broken_place(model, values, _TOLERANCE) or (not is_worth_it and "the objective"):
            raise Misfit(place, "the engine's solution misses it")
    return Solution(
        status=answer.status.value,
        method=answer.method,
        bound=answer.bound,
        objective=answer.objective,
        values=values,
        stopped_by=answer.stopped_by,
        reason=answer.reason,
        nodes=(answer.statistics and answer.statistics.nodes) or 0,
        answer=answer,
    )
