"""Knapsacks, beside the solver for them in OR-Tools."""

import time
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

import coverpack
from benchmarks.measure import Row, apart, data, duration, factor, median_time

ORTOOLS_CAP = 2
_SETTINGS = (
    "MULTIDIMENSION_BRANCH_AND_BOUND",
    "DYNAMIC_PROGRAMMING",
    "DIVIDE_AND_CONQUER",
    "MULTIDIMENSION_CP_SAT",
    "MULTIDIMENSION_SCIP_MIP",
)


def _ortools_best(knapsacks: list[tuple[list[int], list[int], int, int]]) -> tuple[float, str]:
    """The least total time of any one setting. A setting that passes the best so far is cut short."""
    from ortools.algorithms.python.knapsack_solver import KnapsackSolver, SolverType

    best = ORTOOLS_CAP * len(knapsacks), "none in time"
    for setting in _SETTINGS:
        total = 0.0
        for profits, weights, capacity, optimum in knapsacks:
            is_table = setting in ("DYNAMIC_PROGRAMMING", "DIVIDE_AND_CONQUER")
            if total >= best[0] or (is_table and len(profits) * capacity > 1e10):
                total = np.inf
                break
            solver = KnapsackSolver(getattr(SolverType, f"KNAPSACK_{setting}_SOLVER"), "")
            solver.set_time_limit(min(ORTOOLS_CAP, best[0] - total))
            started = time.perf_counter()
            solver.init(profits, [weights], [capacity])
            found = solver.solve()
            total += (
                time.perf_counter() - started if solver.is_solution_optimal() and found == optimum else np.inf
            )
        best = min(best, (total, setting.removeprefix("MULTIDIMENSION_").lower().replace("_", " ")))
    return best


def knapsacks(_: int) -> Iterator[Row]:
    """Each class by total time: all sizes of the large-scale classes, and 5 instances of each hard file."""
    yield "Class", "Instances", "coverpack", "OR-Tools", "Its best setting", "Speed-up"
    files = [*data("pisinger_large_scale").iterdir(), *data("pisinger_hard").iterdir()]

    def class_of(file: Path) -> int:
        return int(file.name.split("_")[1])

    for number, group in groupby(sorted(files, key=class_of), class_of):
        problems = [
            coverpack.read(file, index=k)
            for file in sorted(group)
            for k in (range(0, 100, 20) if file.suffix else [0])
        ]
        runs = [
            median_time(lambda problem=problem: coverpack.solve(problem.replace(), threads=1))
            for problem in problems
        ]
        plain = [
            (
                problem.fixed.astype(int).tolist(),
                problem.upper[:, 0].astype(int).tolist(),
                int(problem.capacity[0]),
                result.objective,
            )
            for problem, (_, result) in zip(problems, runs, strict=True)
        ]
        seconds, (theirs, setting) = sum(seconds for seconds, _ in runs), apart(_ortools_best, plain)
        yield number, len(problems), duration(seconds), duration(theirs), setting, factor(theirs / seconds)
