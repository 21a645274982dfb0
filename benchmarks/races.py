"""coverpack beside the fastest of the general solvers, one thread each."""

import statistics
from collections.abc import Iterator
from functools import partial

from benchmarks.measure import (
    Row,
    build,
    build_and_solve,
    duration,
    factor,
    is_done,
    peer,
    repeated,
    require_agreement,
    spread,
)
from benchmarks.peers import LABELS

CAP = 20
SETS = {
    "one": """supplier:900:1 fixed_charge:900:1 correlated:900:1 orders:900:1 supplier:10000:1
        fixed_charge:10000:1 correlated:10000:1 ssfctp/g1_n5000_4#0 ssfctp/g2_n500_beta1000_3#0
        ssfctp/g3_n500_Br25_Fr60_0#0 pisinger_large_scale/knapPI_3_2000_1000_1#0""",
    "few": """supplier:300:3 supplier:190:5 supplier:100:10 supplier:50:20 shortlist:300:5 shortlist:150:10
        orders:190:5 fixed_charge:300:3 supplier:2000:5 supplier:10000:5 shortlist:1000:10
        orlib_mknap/mknapcb1.txt#0 orlib_mknap/mknapcb1.txt#10 orlib_mknap/mknapcb1.txt#20""",
    "large": """supplier:10000:1@1e-4 supplier:100000:1@1e-4 fixed_charge:10000:1@1e-4
        correlated:10000:1@1e-4 supplier:2000:5@1e-4 supplier:10000:5@1e-4 supplier:1000:10@1e-4
        shortlist:2000:5@1e-4 orders:10000:3@1e-4""",
    "assign": """assign_pack:100:3 assign_pack:150:5 assign_cover:150:5 assign_cover:2000:5
        assign_pack:2000:5@1e-4 assign_cover:2000:5@1e-4 yagiura_gap/c05100#0 yagiura_gap/c05200#0
        yagiura_gap/e05100#0""",
    "tenders": """tender:20:80 tender:40:500 tender:100:2000 split:20:100 split:40:500 order_minimums:12:80
        order_minimums:20:150 order_minimums:30:300 lots:12:40 lots:15:80 basket:200:40 basket:600:60
        basket:1000:100""",
    "choices": """regions:190:5 regions:2000:5 options:300:3 options:2000:2 roster:600:1 roster:600:3
        projects:100:5 projects:1000:2 servers:100:3 servers:600:4 fleet:900:1 fleet:190:5""",
    "contracts": """free_shipping:150:30 free_shipping:300:40 parts_list:6:40 parts_list:8:200
        capacitated:30:60 capacitated:30:150 sole_source:20:90 sole_source:20:150 dual_source:12:60
        dual_source:20:120 volume_rebates:10:80 volume_rebates:12:150""",
    "lumpy": """skewed:200:1 skewed:900:1 heavy_tail:900:1 bulk_prices:900:1 few_prices:900:1 blocks:900:1
        duplicates:900:1 skewed:200:3 sparse_offers:300:5 skewed_lines:200:3 whole_lines:200:5""",
    "set-cover": " ".join(f"set_cover/scp{number}.txt#0" for number in (41, 44, 47, 51, 54, 57, 61, 64)),
    "rules": """breaks:200:5 breaks:2000:5 limited:200:5 limited:2000:5 breaks_limited:200:5
        breaks_limited:2000:5""",
    "losses": "sparse_whole:80:10 few_lines:15:60 few_lines:12:40 one_line:100:3 packed:50:10",
}


RIVALS = {"rules": ["highs"], "set-cover": ["gurobi"]}  # the other sets meet all peers


def race(name: str, seed: int) -> Iterator[Row]:
    """A solver that reaches the cap counts as finishing there. Each peer gets as long as the best so far."""
    yield "Case", "coverpack", "Fastest peer", "Its time", "Speed-up"
    ratios = []
    for case in SETS[name].split():
        instance, gap = build(case, seed)
        runs, result = repeated(partial(build_and_solve, instance, gap, CAP), 9)
        seconds = statistics.median(runs)
        fastest, best = None, CAP
        for rival in RIVALS.get(name, LABELS):
            outcome = peer(rival, instance, gap, best)
            if outcome and outcome["done"] and outcome["seconds"] < best:
                require_agreement(result, outcome, gap)
                fastest, best = LABELS[rival], outcome["seconds"]
        ratios.append(best / (seconds if is_done(result) else CAP))
        times = (
            duration(seconds, is_done(result)) + spread(runs),
            fastest or "none",
            duration(best, bool(fastest)),
        )
        yield f"`{case.rpartition('/')[2]}`", *times, factor(ratios[-1])
    if name != "losses":
        yield "**Geometric mean**", "", "", "", f"**{factor(statistics.geometric_mean(ratios))}**"
