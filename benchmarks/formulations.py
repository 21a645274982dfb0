"""Each formulation's size, LP gap and solve time on the same instances."""

import time
from collections.abc import Iterator

import numpy as np

import coverpack
from benchmarks.families import FAMILIES
from benchmarks.measure import Row, duration

TIME_LIMIT = 6
HEADER = ("Instance", "Formulation", "Rows", "Columns", "Nonzeros", "LP gap", "Build", "Solve")
FORMULATIONS = (("compact", None), ("pivot", None), ("uniform", None), ("signature", 0.5), ("signature", 0.1))
# The last field says whether all items get one window, which is the case that every formulation covers.
INSTANCES = (
    ("shortlist", 12, 1, True),
    ("shortlist", 30, 1, True),
    ("orders", 30, 1, True),
    ("supplier", 40, 1, False),
    ("supplier", 10, 2, False),
)


def problem_of(family: str, n: int, m: int, shared: bool, seed: int) -> coverpack.Selection:
    instance = FAMILIES[family](n, m, seed)
    if shared:
        instance |= {key: np.full((n, m), int(np.mean(instance[key]))) for key in ("lower", "upper")}
    return coverpack.from_dict(instance)


def lp_gap(bound: float, optimum: float) -> str:
    return f"{abs(optimum - bound) / min(optimum, bound):.2%}"


def measure(problem: coverpack.Selection, name: str, gap: float | None, optimum: float) -> Row | None:
    """A formulation's cells of the table, or None if it does not cover the problem."""
    started = time.perf_counter()
    try:
        model = coverpack.formulate(problem, name, gap=gap, max_nonzeros=1_000_000)
    except ValueError as error:
        if "past the limit" not in str(error):
            return None
        bound = coverpack.formulations.signature_bound(problem, gap)
        seconds = coverpack.formulations.signature_solution(problem, gap).seconds
        return "", "", "not built", lp_gap(bound, optimum), "", duration(seconds)
    built = time.perf_counter() - started
    result = model.solve(time_limit=TIME_LIMIT, threads=1)
    solved = f"over {TIME_LIMIT} s" if result.stopped_by else duration(result.seconds)
    sizes = (f"{size:,}" for size in (*model.shape, model.matrix.nnz))
    return *sizes, lp_gap(model.relaxation().objective, optimum), duration(built), solved


def rows(seed: int) -> Iterator[Row]:
    coverpack.formulate(problem_of(*INSTANCES[0], seed)).solve(threads=1)  # loads HiGHS, which is not timed
    yield HEADER
    for family, n, m, shared in INSTANCES:
        problem = problem_of(family, n, m, shared, seed)
        exact = coverpack.solve(problem, threads=1)
        label = f"`{family}:{n}:{m}`" + ", shared bounds" * shared
        yield label, "none (`coverpack.solve`)", "", "", "", "", "", duration(exact.seconds)
        for name, gap in FORMULATIONS:
            if cells := measure(problem, name, gap, exact.objective):
                yield "", f"`{name}`" + (f", gap {gap}" if gap else ""), *cells
