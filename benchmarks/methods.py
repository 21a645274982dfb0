"""What each method of the engine gains: the time with it switched off, over the time with it."""

import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import coverpack
from benchmarks.measure import Row, build, factor, is_done
from benchmarks.races import SETS
from coverpack._engine.settings import override

# Each method is switched off on those of these cases where it runs, and on further cases of its own.
COMMON = " ".join(SETS[name] for name in ("one", "few", "large", "assign"))
MULTIPLE_KNAPSACKS = """hard_multiple_knapsack/FK_1_random10_60_1_1000_1_1.txt#0
    hard_multiple_knapsack/FK_1_random10_100_3_1000_1_1.txt#0"""
METHODS = {
    "slack_rules": "loose_count:900:1",
    "window_choices": "one_break:900:1",
    "sampling": "breaks:2000:5 assign_pack:30000:5@1e-4",
    "all_or_nothing": "set_cover:1000:200 set_cover:2000:500@1e9 supplier:300:300@10",
    "diving": "breaks:2000:5 breaks:10000:5 breaks_limited:500:5",
    "dominance": "twins:100:3 twins:200:5 set_cover:1000:200 orlib_cap/cap131.txt#0",
    "reduced_cost_fixing": "limited:200:5 breaks:2000:5",
    "decomposition": "breaks:200:5 breaks_limited:200:5 whole_lines:40:5 cheap_entry:16:6",
    "count_split": "correlated:60:3 correlated:100:3 correlated:300:2",
    "probing": "hard_gap/c10200#0 limited:500:5 orders:10000:3 orders:1000:10 hard_mknap/mknapcb7.txt#0",
    "meet_in_middle": "correlated:60:3 correlated:100:3 fixed_charge:1000:3 limited:2000:5",
    "tabu_search": """correlated:100:15 fixed_charge:200:20 orlib_mknap/mknapcb4.txt#3
        hard_mknap/mknapcb7.txt#0""",
    "completion_bound": "hard_pisinger/knapPI_13_2000_1000_50#0 hard_pisinger/knapPI_4_1000_10000000_50#0",
    "count_bound": "hard_pisinger/knapPI_3_1000_10000000_50#0",
    "giant_branching": "skewed_lines:100:3 giant:3000:1 duplicates:900:1 skewed:900:1",
    "coarse_states": "hard_jooken/n_600_c_10000000000_g_10_f_0.1_eps_0.01_s_100.in#0",
    "repair": "assign_cover:20000:5@1e-3",
    "bundle_method": "hard_gap/c10200#0",
    "coarse_tables": "assign_fine:60:5 assign_fine:300:5",
    "neighbourhood_search": "hard_gap/d10200#0@5e-3",
    "separate_dimensions": "assign_free:400:3",
    "surrogate_relaxation": MULTIPLE_KNAPSACKS,
    "surrogate_packing": MULTIPLE_KNAPSACKS,
    "branch_and_price": """hard_multiple_knapsack/FK_1_random15_45_1_1000_1_1.txt#0
        hard_multiple_knapsack/FK_3_random90_180_2_1000_1_1.txt#0""",
    "borrowed_costs": "assign_fit:300:5 assign_fit:1000:5",
    "supplier_decomposition": "capacitated:30:60 parts_list:6:40 sole_source:20:90",
    "allocation": "capacitated:30:60 capacitated:30:150 sole_source:20:90",
    "copies": "fleet:900:1",
    "box_join": "options:300:3 roster:600:1 projects:100:5",
    "residue_join": "servers:100:3",
    "clique_bound": "conflicts/C3_BPPC_1_0_1.txt_0.5#0 conflicts/R10_BPPC_1_0_1.txt_0.5#0",
    "quota_prices": "capped_lots:12:100",
    "line_decomposition": "tender:40:500 split:40:500 lots:15:80 basket:600:60",
    "way_lists": "lots:15:80 order_minimums:30:300",
    "exact_lines": "cheap_entry:16:100",
    "local_search": "tender:40:500 basket:600:60 lots:20:200",
}
CAP = 2  # a case that takes longer is timed until its gap is as small as after this many seconds
PATIENCE = 4  # without a method, a run gets this many times as long as with it


class Gain(NamedTuple):
    ratio: float
    case: str
    finished: bool

    def __str__(self) -> str:
        return f"{'' if self.finished else 'over '}{factor(self.ratio)} on `{self.case.rpartition('/')[2]}`"


class _ReachedError(Exception):
    """Ends a run that has come as far as it had to."""


def _run(problem: coverpack.Selection, gap: float, cap: float, enough: float) -> tuple[float, bool]:
    """The processor time until the problem is solved or its gap is down to `enough`, and whether it was."""

    def watch(objective: float | None, bound: float, _: float) -> None:
        if objective is not None and abs(objective - bound) <= enough:
            raise _ReachedError

    started = time.process_time()
    try:
        finished = is_done(coverpack.solve(problem, gap, cap, threads=1, progress=watch if enough else None))
    except _ReachedError:
        finished = True
    return time.process_time() - started, finished


def _best_run(*arguments: Any) -> tuple[float, bool]:
    runs = [_run(*arguments)]
    while len(runs) < 5 and sum(seconds for seconds, _ in runs) < 0.1:
        runs.append(_run(*arguments))
    return min(runs)


def _gains(case: str, methods: list[str], seed: int) -> Iterator[tuple[str, Gain]]:
    instance, gap = build(case, seed)
    problem = coverpack.from_dict(instance)
    result = coverpack.solve(problem, gap, CAP, threads=1)
    if result.objective is None:
        return
    enough = 0 if is_done(result) else abs(result.objective - result.bound)
    cap = PATIENCE * result.seconds + 0.1
    seconds, _ = _best_run(problem, gap, cap, enough)
    for method in set(methods).intersection(result.statistics.methods):
        with override(**{method: False}):
            without, finished = _best_run(problem, gap, cap, enough)
        yield method, Gain(without / seconds, case, finished)


def rows(seed: int) -> Iterator[Row]:
    yield "Method", "Cases", "Geometric mean", "Largest gain", "Smallest gain"
    switched, gains = defaultdict(list), defaultdict(list)
    for method, own in METHODS.items():
        for case in dict.fromkeys(f"{COMMON} {own}".split()):
            switched[case].append(method)
    for case, methods in switched.items():
        for method, gain in _gains(case, methods, seed):
            gains[method].append(gain)
    for method in METHODS:
        if found := gains[method]:
            mean = statistics.geometric_mean(gain.ratio for gain in found)
            yield f"`{method}`", len(found), factor(mean), max(found), min(found)
        else:
            yield f"`{method}`", 0, "", "", ""
