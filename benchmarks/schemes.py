"""The paper's algorithms: their time, their growth and their worst ratios."""

import statistics
from collections.abc import Iterator
from functools import partial

import numpy as np

import coverpack
from benchmarks.families import FAMILIES
from benchmarks.measure import Row, apart, duration, factor, median_time, peak_megabytes
from benchmarks.peers import PEERS
from coverpack.approximation import fptas, ptas

TIME_LIMIT = 10
PTAS_CASES = (("supplier", 1000, 5, 0.01), ("shortlist", 150, 10, 0.05))
FPTAS_CASES = (
    (250, 0.01),
    (500, 0.01),
    (1000, 0.04),
    (1000, 0.02),
    (1000, 0.01),
    (1000, 0.005),
    (2000, 0.01),
)
# Small enough for the whole enumeration: the scheme, its families, n, m and the number of seeds.
RATIO_CASES = (
    (ptas, ("supplier", "correlated", "orders"), 10, 1, 10),
    (ptas, ("supplier", "correlated", "orders"), 6, 2, 20),
    (ptas, ("assign_cover", "assign_pack"), 3, 2, 30),
    (fptas, ("supplier", "fixed_charge", "correlated", "orders"), 15, 1, 100),
)


def ptas_beside_highs(first_seed: int) -> Iterator[Row]:
    yield "Case", "Gap", "PTAS, median", "HiGHS, median", "Median speed-up", "Least speed-up"
    for family, n, m, gap in PTAS_CASES:
        ours, theirs = [], []
        for seed in range(first_seed, first_seed + 10):
            instance = FAMILIES[family](n, m, seed)
            seconds, result = median_time(partial(ptas, coverpack.from_dict(instance), gap), 1)
            assert result.gap <= gap
            ours.append(seconds)
            theirs.append(PEERS["highs"](instance, gap, TIME_LIMIT)["seconds"])
        ratios = np.divide(theirs, ours)
        medians = (duration(statistics.median(times)) for times in (ours, theirs))
        yield f"`{family}:{n}:{m}`", gap, *medians, factor(np.median(ratios)), factor(ratios.min())


def one_unpruned_fptas(n: int, gap: float, seed: int) -> tuple[float, float]:
    """The seconds and the process's peak megabytes."""
    problem = coverpack.from_dict(FAMILIES["correlated"](n, 1, seed))
    seconds, result = median_time(partial(fptas, problem, gap, prune=False), 1)
    assert result.gap <= gap
    return seconds, peak_megabytes()


def fptas_growth(seed: int) -> Iterator[Row]:
    yield "Case", "Gap", "Time", "Time over n²/gap", "Peak memory"
    for n, gap in FPTAS_CASES:
        seconds, megabytes = apart(one_unpruned_fptas, n, gap, seed)
        each = f"{1e9 * seconds * gap / n**2:.1f} ns"
        yield f"`correlated:{n}:1`", gap, duration(seconds), each, f"{megabytes:.0f} MB"


def worst_ratios(first_seed: int) -> Iterator[Row]:
    yield "Scheme", "Cases", "Instances", "Guaranteed", "Worst seen"
    for scheme, families, n, m, count in RATIO_CASES:
        seeds = range(first_seed, first_seed + count)
        problems = [coverpack.from_dict(FAMILIES[name](n, m, seed)) for name in families for seed in seeds]
        solved = [(problem, best) for problem in problems if (best := coverpack.solve(problem).objective)]
        for gap in (1, 0.5, 0.1):
            pairs = [(scheme(problem, gap, prune=False).objective, best) for problem, best in solved]
            worst = max(max(pair) / min(pair) for pair in pairs)
            names = ", ".join(f"`{name}:{n}:{m}`" for name in families)
            yield scheme.__name__, names, len(pairs), 1 + gap, f"{worst:.4f}"


TABLES = {"ptas": ptas_beside_highs, "fptas": fptas_growth, "ratios": worst_ratios}
