"""Cases that take general solvers a long time, or that nobody finishes."""

import csv
import math
import statistics
import sys
from collections.abc import Iterator
from functools import partial

import coverpack
from benchmarks.measure import (
    Row,
    as_instance,
    build,
    build_and_solve,
    by_turns,
    data,
    duration,
    factor,
    is_done,
    ours,
    peer,
    require_agreement,
)
from benchmarks.peers import LABELS, Outcome
from coverpack._engine.settings import override

CAP = 60
SHORT_CAP = 10
PROOFS = ("correlated:100:3", "orders:10000:3")
OPEN = (
    "correlated:100:5",
    "fixed_charge:190:10",
    "orders:1000:10",
    "sparse_whole:200:20",
    "orlib_gap/gapd.txt#5",
)
OPEN_TENDERS = ("lots:20:200", "lots:60:500", "basket:2000:300")
_CUT_OFF = ("Our solution", "Our gap", "Best peer's solution", "Best peer's gap")
HARD_SETS = {"jooken": 1, "hard_jooken": 1, "hard_multiple_knapsack": 1, "hard_mknap": 6, "hard_gap": 1}
LONG = (
    "hard_mknap/mknapcb3.txt#6",
    "orlib_mknap/mknapcb4.txt#3",
    "breaks_limited:2000:5",
    "basket:1000:100",
    "lots:40:300",
    "assign_pack:400:30",
    "orlib_gap/gapd.txt#2",
)


def proofs(seed: int) -> Iterator[Row]:
    yield "Case", "Seeds", "Proved", "Median", "Slowest"
    for case in PROOFS:
        runs = [ours(*build(case, seed + k), CAP) for k in range(10)]
        times, proved = [seconds for seconds, _ in runs], sum(is_done(result) for _, result in runs)
        yield f"`{case}`", len(runs), proved, duration(statistics.median(times)), duration(max(times))


def _gap(outcome: Outcome) -> float:
    smaller = min(abs(outcome["objective"]), abs(outcome["bound"]))
    return abs(outcome["objective"] - outcome["bound"]) / smaller if smaller else math.inf


def chu_beasley(file: str, _: int) -> Iterator[Row]:
    yield f"`{file}`", "Proved in 60 s", "Median", "Worse solutions", "Mean gap"
    outcomes: dict[str, list[Outcome]] = {"coverpack": [], "Gurobi": []}
    for index in range(0, 30, 3):
        instance, _ = build(f"orlib_mknap/{file}.txt#{index}", 0)
        seconds, result = ours(instance, 0, CAP)
        outcomes["coverpack"].append(
            Outcome(seconds=seconds, objective=result.objective, bound=result.bound, done=is_done(result))
        )
        if outcome := peer("gurobi", instance, 0, CAP):
            require_agreement(result, outcome)
            outcomes["Gurobi"].append(outcome)
    found = {name: runs for name, runs in outcomes.items() if runs}
    best = [max(run["objective"] for run in runs) for runs in zip(*found.values(), strict=True)]
    for name, runs in found.items():
        median = statistics.median(run["seconds"] for run in runs)
        worse = sum(run["objective"] < top - 0.5 for run, top in zip(runs, best, strict=True))
        proved, gap = sum(run["done"] for run in runs), statistics.fmean(map(_gap, runs))
        yield name, f"{proved} of {len(runs)}", duration(median, median < CAP), worse, f"{100 * gap:.3f}%"


def _percent(gap: float, solver: str) -> str:
    return f"{100 * gap:.2g}% ({solver})" if gap < 1 else "over 100%"


def _cut_off(case: str, seed: int, seconds: float) -> Row:
    """Our solution and gap after so many seconds, and the best of each among the peers."""
    instance, _ = build(case, seed)
    result = coverpack.solve(coverpack.from_dict(instance), time_limit=seconds, threads=1)
    own = f"{result.objective:,}", f"{100 * result.gap:.2g}%"
    outcomes = {label: peer(name, instance, 0, seconds) for name, label in LABELS.items()}
    found = {label: outcome for label, outcome in outcomes.items() if outcome and outcome["objective"]}
    if not found:
        return *own, "none", ""
    finder = (max if result.problem.maximise else min)(found, key=lambda label: found[label]["objective"])
    prover = min(found, key=lambda label: _gap(found[label]))
    return (
        *own,
        f"{found[finder]['objective']:,.0f} ({finder})",
        _percent(_gap(found[prover]), prover),
    )


def unfinished(seed: int) -> Iterator[Row]:
    yield "Case", *_CUT_OFF
    for case in OPEN:
        yield f"`{case.rpartition('/')[2]}`", *_cut_off(case, seed, SHORT_CAP)


def unfinished_tenders(seed: int) -> Iterator[Row]:
    yield "Case", "Seconds", *_CUT_OFF
    for case in OPEN_TENDERS:
        for seconds in (1, SHORT_CAP):
            yield f"`{case}`", seconds, *_cut_off(case, seed, seconds)


def facility_location(_: int) -> Iterator[Row]:
    """Beside the search for few dimensions."""
    yield "File", "coverpack", "Without `line_decomposition`", "Speed-up"
    for number in range(1, 6):
        path = data("kratica", f"Kcapmo{number}.txt")
        instance = as_instance(coverpack.read(path, format="uncapacitated_warehouse"))
        seconds, result = ours(instance, 0, CAP)
        with override(line_decomposition=False):
            without, other = ours(instance, 0, CAP)
        times = duration(seconds, is_done(result)), duration(without, is_done(other))
        yield f"`Kcapmo{number}.txt`", *times, factor(without / seconds)


def threads(seed: int) -> Iterator[Row]:
    yield "Case", "One thread", "Two threads", "Speed-up", "Same solution"
    for case in LONG:
        one, two = (partial(build_and_solve, *build(case, seed), CAP, count) for count in (1, 2))
        same = "yes" if (one().quantities == two().quantities).all() else "no"
        yield f"`{case.rpartition('/')[2]}`", *by_turns(one, two), same


def hard_sets(_: int) -> Iterator[Row]:
    yield "Files", "Instances", f"Proved in {SHORT_CAP} s", "Median", "Slowest proof"
    with data("optima.csv").open() as table:
        published = list(csv.DictReader(table))
    for folder, step in HARD_SETS.items():
        rows, times = [row for row in published if row["file"].startswith(f"{folder}/")][::step], []
        for row in rows:
            problem = coverpack.read(data(row["file"]), index=int(row["index"]))
            result = coverpack.solve(problem, time_limit=SHORT_CAP, threads=1)
            if is_done(result) and result.objective != float(row["value"]):
                sys.exit(f"{row['file']}: proved {result.objective}, but {row['value']} is published")
            times.append(result.seconds if is_done(result) else math.inf)
        proofs, median = [seconds for seconds in times if seconds < math.inf], statistics.median(times)
        label = f"`{folder}`" + (f", one in {step}" if step > 1 else "")
        yield (
            label,
            len(rows),
            len(proofs),
            duration(min(median, SHORT_CAP), median < math.inf),
            duration(max(proofs)) if proofs else "",
        )
