"""The one entry point to every method."""

import importlib
import math
import reprlib
from typing import Literal, get_args

from coverpack._engine import native
from coverpack._engine.run import Progress, Run
from coverpack._model import arguments
from coverpack._model.answer import Answer, Status
from coverpack._model.assignment import Assignment
from coverpack._model.problem import Problem
from coverpack._model.selection import Selection
from coverpack._result import Result, deliver

Method = Literal["auto", "ptas", "fptas", "dp", "uniform", "highs"]
METHODS: tuple[str, ...] = get_args(Method)

# Each has a function run(problem, run) -> Answer, and is loaded only when asked for.
_MODULES = {
    "ptas": "coverpack.approximation._ptas",
    "fptas": "coverpack.approximation._fptas",
    "dp": "coverpack.approximation._dp",
    "uniform": "coverpack.approximation._uniform",
    "highs": "coverpack.formulations._compact",
}


def solve(
    problem: Selection | Assignment,
    gap: float = 0,
    time_limit: float | None = None,
    method: Method = "auto",
    threads: int | None = None,
    progress: Progress | None = None,
    *,
    memory_limit: float | None = None,
) -> Result:
    """Solve a problem. The solution is checked against the problem before it is returned.

    Parameters
    ----------
    gap
        Stop once the solution is proved to be within the factor 1 + gap of the optimum.
    time_limit
        Seconds, after which the best solution and bound so far are returned.
    method
        "auto" is the exact engine. "ptas", "fptas", "dp" and "uniform" are the paper's algorithms, and
        "highs" hands the textbook model to HiGHS.
    threads
        The most threads that a long search may use. The default is the cores that the process may use.
    progress
        Called as ``progress(objective, bound, seconds)`` during the run, and once at its end. `objective`
        is None until there is a solution. An exception that it raises ends the run.
    memory_limit
        Bytes that the search may use beyond a few copies of the problem. The default is 2 GiB.

    Raises
    ------
    ValueError
        If an option is wrong, or the method does not cover the problem. An infeasible problem is a result.
    Interrupted
        On Ctrl-C. Its `result` holds the best so far.
    """
    if not isinstance(problem, (Selection, Assignment)):
        raise ValueError(
            f"problem must be a Selection or an Assignment, not {reprlib.repr(problem)}; "
            "coverpack.from_dict and coverpack.read make one"
        )
    run = Run(gap, time_limit, threads, progress, memory_limit)
    if method is not METHODS[0]:
        arguments.one_of("method", method, METHODS)
    return deliver(answer_to(problem, run, method), run)


def answer_to(problem: Problem, run: Run, method: Method) -> Answer:
    if method == "auto" and _suits_uniform(problem):
        method = "uniform"
    try:
        module = native if method == "auto" else importlib.import_module(_MODULES[method])
        answer: Answer = module.run(problem, run)
    except KeyboardInterrupt:  # before the method had anything to show
        answer = Answer(
            status=Status.UNKNOWN,
            stopped_by="interrupt",
            bound=math.inf if problem.maximise else -math.inf,
            method=method,
            seconds=run.seconds(),
            problem=problem,
        )
    return answer


def _suits_uniform(problem: Problem) -> bool:
    """On many items with one narrow window, the engine's lists can blow up, and Section 6 cannot."""
    if problem._plain is not None and problem._plain.ends_differ():
        return False
    if problem.shape[0] < 200 or problem.shape[1] > 1:
        return False
    lower, upper = problem.lower, problem.upper
    if upper[0, 0] != upper[-1, 0] or not upper[0, 0] / 2 < lower[0, 0] < upper[0, 0]:
        return False
    return bool(importlib.import_module(_MODULES["uniform"]).covers(problem))
