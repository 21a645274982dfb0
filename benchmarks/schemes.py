"""Measure the paper's algorithms and print Markdown tables: python -m benchmarks.schemes"""

import argparse
import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import coverpack
from benchmarks.families import FAMILIES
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


def table(title, header, rows):
    print(f"### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def timed(solve, problem):
    started = time.perf_counter()
    result = solve(problem)
    return time.perf_counter() - started, result


def milliseconds(seconds, done=True):
    return f"{1000 * seconds:,.1f} ms" if done else f"over {seconds:.0f} s"


def ptas_beside_highs(seeds):
    for family, n, m, gap in PTAS_CASES:
        ours, theirs = [], []
        for seed in seeds:
            instance = FAMILIES[family](n, m, seed)
            seconds, result = timed(partial(ptas, gap=gap), coverpack.from_dict(instance))
            assert result.gap <= gap
            ours.append(seconds)
            theirs.append(PEERS["highs"](instance, gap, TIME_LIMIT)["seconds"])
        ratios = np.divide(theirs, ours)
        medians = (milliseconds(statistics.median(times)) for times in (ours, theirs))
        yield f"`{family}:{n}:{m}`", gap, *medians, f"{np.median(ratios):.0f}x", f"{ratios.min():.0f}x"


def one_unpruned_fptas(n, gap, seed):
    """The seconds and the process's peak megabytes."""
    problem = coverpack.from_dict(FAMILIES["correlated"](n, 1, seed))
    seconds, result = timed(partial(fptas, gap=gap, prune=False), problem)
    assert result.gap <= gap
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def fptas_growth(seed):
    # A process for each case, so that each has its own peak of memory.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for n, gap in FPTAS_CASES:
            seconds, megabytes = pool.submit(one_unpruned_fptas, n, gap, seed).result()
            each = f"{1e9 * seconds * gap / n**2:.1f} ns"
            yield f"`correlated:{n}:1`", gap, f"{seconds:.2f} s", each, f"{megabytes:.0f} MB"


def worst_ratios(first_seed):
    for scheme, families, n, m, count in RATIO_CASES:
        seeds = range(first_seed, first_seed + count)
        problems = [coverpack.from_dict(FAMILIES[name](n, m, seed)) for name in families for seed in seeds]
        solved = [(problem, best) for problem in problems if (best := coverpack.solve(problem).objective)]
        for gap in (1, 0.5, 0.1):
            pairs = [(scheme(problem, gap, prune=False).objective, best) for problem, best in solved]
            worst = max(max(pair) / min(pair) for pair in pairs)
            names = ", ".join(f"`{name}:{n}:{m}`" for name in families)
            yield scheme.__name__, names, len(pairs), 1 + gap, f"{worst:.4f}"


def uniform_beside_auto(seed):
    coverpack.solve(coverpack.Selection(demand=1, upper=[1], fixed_cost=1), method="uniform")  # loads it
    for n in (100, 3000, 100_000):
        rng = np.random.default_rng(seed)
        unit = rng.integers(1, 1000, n)
        kinds = {
            "random": (600, rng.integers(0, 10**6, n)),
            "correlated": (995, (1000 - unit) * 1000 + rng.integers(0, 50, n)),
        }
        for kind, (lower, fixed) in kinds.items():
            problem = coverpack.Selection(
                demand=300 * n + 437, lower=lower, upper=1000, unit_cost=unit, fixed_cost=fixed
            )
            runs = [
                timed(partial(coverpack.solve, method=method, time_limit=2), problem.replace())
                for method in ("uniform", "auto")
            ]
            times = (milliseconds(seconds, result.status == "optimal") for seconds, result in runs)
            yield kind, f"{n:,}", *times, runs[1][1].method


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    seed = parser.parse_args().seed
    table(
        "The FPTAS without pruning",
        ("Case", "Gap", "Time", "Time over n^2/gap", "Peak memory"),
        fptas_growth(seed),
    )
    table(
        "The PTAS beside HiGHS at the same gap, on 10 seeds",
        ("Case", "Gap", "PTAS, median", "HiGHS, median", "Median speed-up", "Least speed-up"),
        ptas_beside_highs(range(seed, seed + 10)),
    )
    table(
        "The worst ratio to the optimum, without pruning",
        ("Scheme", "Cases", "Instances", "Guaranteed", "Worst seen"),
        worst_ratios(seed),
    )
    table("Uniform bounds", ("Costs", "n", "`uniform`", "`auto`", "`auto` ran"), uniform_beside_auto(seed))


if __name__ == "__main__":
    main()
