"""What all benchmarks share: cases by name, timing, and Markdown."""

import math
import os
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

import coverpack
from benchmarks.families import FAMILIES, Instance
from benchmarks.peers import LABELS, PEERS, Outcome

Row = Sequence[object]
T = TypeVar("T")


def data(*parts: str) -> Path:
    if "COVERPACK_DATA" not in os.environ:
        sys.exit("this benchmark reads public instances: set COVERPACK_DATA to their folder")
    return Path(os.environ["COVERPACK_DATA"], *parts)


def as_instance(problem: coverpack.Selection | coverpack.Assignment) -> Instance:
    return {
        key: np.array(value) if isinstance(value, list) else value for key, value in problem.to_dict().items()
    }


def build(case: str, seed: int) -> tuple[Instance, float]:
    """A case is family:n:m or file#index, with @gap where the gap is not 0."""
    name, _, gap = case.partition("@")
    if "#" in name:
        file, index = name.split("#")
        return as_instance(coverpack.read(data(file), index=int(index))), float(gap or 0)
    family, n, m = name.split(":")
    return FAMILIES[family](int(n), int(m), seed), float(gap or 0)


def repeated(run: Callable[[], T], repeats: int) -> tuple[list[float], T]:
    """The time of each run, and the last result. Repeats stop early once they have taken a second."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < 1:
        started = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - started)
    return times, result


def median_time(run: Callable[[], T], repeats: int = 5) -> tuple[float, T]:
    times, result = repeated(run, repeats)
    return statistics.median(times), result


def spread(times: Sequence[float]) -> str:
    """Half the distance between the quartiles, as a share of the median. One run has none."""
    low, median, high = np.percentile(times, [25, 50, 75])
    return f" ±{(high - low) / 2 / median:.0%}" if len(times) > 1 else ""


def by_turns(slow: Callable[[], object], fast: Callable[[], object], turns: int = 5) -> tuple[str, str, str]:
    """The two median times, and the median, least and greatest speed-up over the turns."""
    times = np.array([[repeated(run, 1)[0][0] for run in (slow, fast)] for _ in range(turns)])
    ratios, (first, second) = times[:, 0] / times[:, 1], np.median(times, axis=0)
    return (
        duration(first),
        duration(second),
        f"{np.median(ratios):.2f}x ({ratios.min():.2f} to {ratios.max():.2f})",
    )


def build_and_solve(instance: Instance, gap: float, cap: float, threads: int = 1) -> coverpack.Result:
    return coverpack.solve(coverpack.from_dict(instance), gap, cap, threads=threads)


def ours(instance: Instance, gap: float, cap: float) -> tuple[float, coverpack.Result]:
    """The time includes building the problem from arrays."""
    return median_time(partial(build_and_solve, instance, gap, cap))


def apart(function: Callable[..., T], *arguments: Any) -> T:
    """Call a function in a fresh process: the solvers' libraries clash, and so would their memory."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_megabytes() -> float:
    """This process's own peak. On Linux, `getrusage` would count its parent's too."""
    status = Path("/proc/self/status")
    if not status.exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def peer(name: str, instance: Instance, gap: float, cap: float) -> Outcome | None:
    """None if the peer is not installed or cannot take the problem."""
    try:
        return apart(PEERS[name], instance, gap, cap)
    except ModuleNotFoundError:
        print(f"{LABELS[name]} is not installed", file=sys.stderr)
        return None


def require_agreement(result: coverpack.Result, outcome: Outcome, gap: float = 0) -> None:
    if (
        outcome["done"]
        and is_done(result)
        and not math.isclose(result.objective, outcome["objective"], rel_tol=2 * gap + 1e-8)
    ):
        sys.exit(f"coverpack found {result.objective}, but a peer found {outcome['objective']}")


def is_done(result: coverpack.Result) -> bool:
    return result.status in ("optimal", "within_gap")


def duration(seconds: float, done: bool = True) -> str:
    if not done:
        return f"over {seconds:.0f} s"
    return f"{_three_digits(seconds)} s" if seconds >= 1 else f"{_three_digits(1000 * seconds)} ms"


def factor(ratio: float) -> str:
    return f"{_three_digits(ratio)}x"


def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def markdown(rows: Iterable[Row]) -> Iterator[str]:
    """The lines of a table whose first row is its header."""
    for number, row in enumerate(rows):
        yield f"| {' | '.join(map(str, row))} |"
        if number == 0:
            yield "|" + "---|" * len(row)
