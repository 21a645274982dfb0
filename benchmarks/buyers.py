"""What a buyer waits for: a large sheet from file to award, and the scenarios of `coverpack compare`."""

import csv
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import coverpack
from benchmarks.measure import Row, apart, build, by_turns, duration, is_done, peak_megabytes
from coverpack._cli.progress import ProgressLine
from coverpack._cli.solver import Solver
from coverpack._engine.scenarios import Scenario, scenarios

SHEETS = ((200, 500, 10_000), (2000, 5000, 100_000), (20_000, 50_000, 1_000_000))
COMPARED = (
    "tender:40:500",
    "split:20:100",
    "lots:15:80",
    "basket:200:40",
    "basket:600:60",
    "supplier:100:20",
)
SCENARIOS = 8
CAP = 60


def write_sheet(path: Path, shops: int, products: int, bids: int, seed: int) -> None:
    """A marketplace: shops of uneven size, each with a delivery fee and a few of each product that it has."""
    rng = np.random.default_rng(seed)
    size = rng.uniform(0.05, 1, shops)
    drawn = rng.choice(shops, 2 * bids, p=size / size.sum()) * products + np.arange(2 * bids) % products
    first = np.sort(np.unique(drawn, return_index=True)[1])
    shop, product = np.divmod(drawn[first[:bids]], products)
    stock = rng.integers(1, 5, bids)
    demand = np.minimum(rng.integers(1, 5, products), np.bincount(product, stock).astype(int))
    price = (10 ** rng.uniform(-0.7, 1, products))[product] * rng.uniform(0.7, 1.6, bids)
    fee = rng.choice([1.15, 1.3, 2.5, 3.9], shops)
    columns = (shop, product, price.round(2), stock, fee[shop], demand[product])
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["supplier", "product", "unit_price", "max_qty", "fixed_cost", "demand"])
        writer.writerows(
            (f"shop {i}", f"product {j}", *rest) for i, j, *rest in zip(*map(list, columns), strict=True)
        )


def _read_and_solve(path: Path) -> Row:
    started = time.perf_counter()
    problem = coverpack.read(path)
    reading = time.perf_counter() - started
    result = coverpack.solve(problem, gap=0.01, time_limit=CAP)
    result.save(path.with_name("award.csv"))
    solving = duration(result.seconds, is_done(result))
    return duration(reading), solving, f"{result.gap:.2%}", f"{peak_megabytes():.0f} MB"


def large_sheets(seed: int) -> Iterator[Row]:
    yield "Shops", "Products", "Bids", "Reading", "Solving to 1%", "Gap", "Peak memory"
    for sizes in SHEETS:
        with tempfile.TemporaryDirectory() as folder:
            write_sheet(path := Path(folder, "bids.csv"), *sizes, seed)
            yield *(f"{size:,}" for size in sizes), *apart(_read_and_solve, path)


def _comparison(case: str, seed: int) -> Row:
    instance, gap = build(case, seed)
    solver, line = Solver(gap, CAP, None, 1, "auto"), ProgressLine(wanted=False)
    best = solver.solve(coverpack.from_dict(instance), line)

    def compare() -> list[Scenario]:
        return list(
            scenarios(best, lambda problem, name, start: solver.solve(problem, line, name, start), SCENARIOS)
        )

    found = compare()
    problems = {id(scenario.result): scenario.result.problem for scenario in found}.values()

    def afresh() -> list[coverpack.Result]:
        return [solver.solve(problem.replace(), line) for problem in problems]

    assert {result.objective for result in afresh()} == {scenario.result.objective for scenario in found}
    return f"`{case}`", len(problems), *by_turns(afresh, compare)


def comparisons(seed: int) -> Iterator[Row]:
    yield "Case", "Scenarios solved", "Each afresh", "`compare`", "Speed-up"
    for case in COMPARED:
        yield _comparison(case, seed)
