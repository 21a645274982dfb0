"""From twenty items to a million: overhead, scale, and the plot of time against n."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import coverpack
from benchmarks.families import FAMILIES
from benchmarks.measure import (
    Row,
    apart,
    build,
    by_turns,
    duration,
    factor,
    is_done,
    median_time,
    ours,
    peak_megabytes,
    peer,
)
from benchmarks.peers import LABELS

PLOT_SIZES = (30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
PLOT_CAP = 10


def overhead(seed: int) -> Iterator[Row]:
    yield "What", "Time"
    for family, m in (("supplier", 1), ("supplier", 3), ("supplier", 5), ("assign_pack", 3)):
        instances = [FAMILIES[family](20, m, seed + k) for k in range(50)]
        seconds = np.median([ours(instance, 0, 1)[0] for instance in instances])
        yield f"Build and solve `{family}:20:{m}`, median of 50 seeds", duration(seconds)
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        command, sheet = [sys.executable, "-m", "coverpack"], os.path.join(folder, "bids.csv")
        run([*command, "example", sheet])
        solving, importing = (
            median_time(partial(run, words), 9)[0]
            for words in ([*command, "solve", sheet], [sys.executable, "-c", "import numpy"])
        )
    yield (
        "`coverpack solve` on the starter sheet",
        f"{duration(solving)}, {factor(solving / importing)} `import numpy`",
    )


def batches(seed: int) -> Iterator[Row]:
    yield "Problems", "A loop over `solve`", "`solve_many`", "Speed-up"
    for case, count in (("supplier:20:3", 5000), ("supplier:300:3", 1000), ("supplier:100:10", 300)):
        problems = [coverpack.from_dict(build(case, seed + k)[0]) for k in range(count)]
        yield (
            f"{count:,} of `{case}`",
            *by_turns(
                lambda problems=problems: [coverpack.solve(each, threads=1) for each in problems],
                partial(coverpack.solve_many, problems, progress=False),
                turns=9,
            ),
        )


def _generate(case: str, seed: int, path: Path) -> None:
    path.write_bytes(pickle.dumps(build(case, seed), protocol=5))


def _solve_stored(path: Path) -> tuple[float, float, float]:
    """The seconds, the MB of the input arrays, and the peak MB of the whole process."""
    with path.open("rb") as file:
        instance, gap = pickle.load(file)
    seconds, status = median_time(
        lambda: coverpack.solve(coverpack.from_dict(instance), gap, threads=1).status
    )
    assert status in ("optimal", "within_gap")
    return seconds, sum(np.asarray(value).nbytes for value in instance.values()) / 1e6, peak_megabytes()


def scale(seed: int) -> Iterator[Row]:
    yield "Case", "n = 100,000", "n = 1,000,000", "Ratio", "Input arrays", "Peak memory"
    for case in ("supplier:{}:1", "supplier:{}:5@1e-6"):
        runs = []
        for n in (100_000, 1_000_000):
            with tempfile.TemporaryDirectory() as folder:
                apart(_generate, case.format(n), seed, Path(folder, "instance"))
                runs.append(apart(_solve_stored, Path(folder, "instance")))
        (small, _, _), (large, arrays, peak) = runs
        yield (
            f"`{case.format('n')}`",
            duration(small),
            duration(large),
            factor(large / small),
            f"{arrays:.0f} MB",
            f"{peak:.0f} MB",
        )


def _curve(name: str | None, m: int, seed: int) -> Iterator[tuple[int, float]]:
    """A peer's times, or ours, up to the first size that it does not finish."""
    for n in PLOT_SIZES:
        instance = FAMILIES["supplier"](n, m, seed)
        if name is None:
            seconds, result = ours(instance, 0, PLOT_CAP)
            outcome = dict(seconds=seconds, done=is_done(result))
        else:
            outcome = peer(name, instance, 0, PLOT_CAP)
        if not outcome or not outcome["done"]:
            return
        yield n, outcome["seconds"]


def plot(seed: int, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.8), layout="constrained")
    for axes, m in zip(figure.subplots(1, 2, sharey=True), (1, 5), strict=True):
        for name, label in ({None: "coverpack"} | LABELS).items():
            points = np.reshape(list(_curve(name, m, seed)), (-1, 2))
            axes.loglog(*points.T, marker="o", markersize=4, label=label, linewidth=1.2 if name else 2.5)
        axes.set(title=f"supplier:n:{m}", xlabel="items, n")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("seconds to a proved optimum")
    figure.axes[1].legend(loc="lower right")
    figure.savefig(path, dpi=100)
