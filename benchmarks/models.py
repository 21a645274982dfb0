"""Linear models through `coverpack.milp` and the other hosts: what recognising, or failing to, costs."""

import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy import sparse

import coverpack
from benchmarks.measure import Row, build, duration, factor, median_time, ours
from benchmarks.peers import textbook

Arguments = dict[str, Any]
RECOGNISED = """supplier:900:1 correlated:10000:1 supplier:190:5 orders:190:5 assign_pack:100:3 breaks:100:3
    tender:20:80 basket:200:40 capacitated:30:60 free_shipping:150:30 parts_list:6:40 dual_source:12:60"""
HOSTS = {"scipy": "HiGHS", "PuLP": "CBC", "Pyomo": "HiGHS", "CVXPY": "HiGHS"}
_CAP, _HOST_CAP, _HOST_CASE = 4, 8, "supplier:190:5"


def _arguments(cost: Any, integer: Any, upper: Any, matrix: Any, low: Any, high: Any) -> Arguments:
    cost, matrix = np.asarray(cost, float), sparse.csr_array(matrix, dtype=float)
    integer, upper = (np.broadcast_to(part, cost.shape) for part in (integer, upper))
    low, high = (np.broadcast_to(part, matrix.shape[:1]).astype(float) for part in (low, high))
    return dict(c=cost, integrality=integer, bounds=(0, upper), constraints=(matrix, low, high))


def _milp(arguments: Arguments, repeats: int = 5) -> tuple[float, Any]:
    coverpack.milp(-1)  # which loads all that is needed
    return median_time(lambda: coverpack.milp(**arguments, options={"time_limit": _CAP}), repeats)


def _highs_alone(arguments: Arguments, cap: float) -> tuple[float | None, bool]:
    """The value, and whether it is proved. This is the HiGHS that we hand over to; scipy's is older."""
    highs, cost, (matrix, low, high) = highspy.Highs(), arguments["c"], arguments["constraints"]
    highs.silent()
    highs.setOptionValue("time_limit", float(cap))
    bounds, entries = (
        (0 * cost, arguments["bounds"][1].astype(float)),
        (matrix.indptr, matrix.indices, matrix.data),
    )
    rowwise, minimise = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
    integer = arguments["integrality"].astype(np.int32)
    highs.passModel(
        len(cost), len(low), matrix.nnz, rowwise, minimise, 0, cost, *bounds, low, high, *entries, integer
    )
    highs.run()
    value = highs.getObjectiveValue()
    return value if math.isfinite(
        value
    ) else None, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def recognition(seed: int) -> Iterator[Row]:
    yield "Case", "Nonzeros", "`solve`", "`milp`", "Aim", "Method"
    for case in RECOGNISED.split():
        instance, _ = build(case, seed)
        model, (direct, result) = textbook(instance), ours(instance, 0, _CAP)
        sign = -1 if model.maximise else 1
        arguments = _arguments(
            sign * model.cost, model.integer, model.upper, model.matrix, model.row_lower, model.row_upper
        )
        seconds, found = _milp(arguments)
        if (
            result.status == "optimal"
            and found.success
            and not math.isclose(sign * found.fun, result.objective, rel_tol=1e-4)
        ):
            sys.exit(f"{case}: milp found {sign * found.fun}, but solve found {result.objective}")
        aim = 3 * direct + 0.01 + 2e-6 * model.matrix.nnz
        yield (
            f"`{case}`",
            f"{model.matrix.nnz:,}",
            duration(direct),
            duration(seconds),
            duration(aim),
            found.method,
        )


def _diet(rng: np.random.Generator, foods: int, nutrients: int) -> Arguments:
    content = rng.integers(0, 90, (nutrients, foods)) * (
        rng.random((nutrients, foods)) < max(0.05, 5 / foods)
    )
    need = content.sum(axis=1) / 2
    return _arguments(rng.integers(10, 99, foods), 0, 3, content, need, 3 * need)


def _makespan(rng: np.random.Generator, jobs: int, machines: int) -> Arguments:
    loads = sparse.block_diag([rng.integers(5, 50, (1, jobs)) for _ in range(machines)])
    once = sparse.kron(np.ones((1, machines)), sparse.eye_array(jobs))
    matrix, last = (
        sparse.bmat([[once, None], [loads, -np.ones((machines, 1))]]),
        np.arange(jobs * machines + 1) == jobs * machines,
    )
    is_job = np.arange(jobs + machines) < jobs
    return _arguments(last, ~last, np.where(last, np.inf, 1), matrix, np.where(is_job, 1, -np.inf), is_job)


def _lot_sizing(rng: np.random.Generator, products: int, periods: int) -> Arguments:
    """The columns are setups, amounts made and stocks."""
    size, demand = products * periods, rng.integers(0, 90, products * periods)
    own, shared = sparse.eye_array(size), sparse.kron(np.ones((1, products)), sparse.eye_array(periods))
    carried = sparse.kron(sparse.eye_array(products), sparse.eye_array(periods, k=-1)) - own
    matrix = sparse.bmat([[None, own, carried], [-300 * own, own, None], [10 * shared, shared, None]])
    low = np.append(demand, np.full(size + periods, -np.inf))
    high = np.concatenate([demand, np.zeros(size), np.full(periods, 110 * products)])
    cost, is_setup = (
        np.append(rng.integers(100, 400, size), np.repeat([0, 1], size)),
        np.arange(3 * size) < size,
    )
    return _arguments(cost, is_setup, np.where(is_setup, 1, np.inf), matrix, low, high)


def hand_over(seed: int) -> Iterator[Row]:
    yield "Model", "Nonzeros", "HiGHS alone", "`milp`", "Aim", "Method"
    cases = [
        (_diet, 20, 8),
        (_diet, 2000, 400),
        (_makespan, 8, 2),
        (_makespan, 25, 4),
        (_lot_sizing, 1, 24),
        (_lot_sizing, 4, 12),
    ]
    for make, *sizes in cases:
        arguments = make(np.random.default_rng(seed), *sizes)
        alone, _ = median_time(lambda given=arguments: _highs_alone(given, _CAP))
        seconds, found = _milp(arguments)
        name = f"{make.__name__.strip('_').replace('_', ' ')}, {sizes[0]} by {sizes[1]}"
        nonzeros = f"{arguments['constraints'][0].nnz:,}"
        yield name, nonzeros, duration(alone), duration(seconds), duration(1.1 * alone + 0.005), found.method


def _scattered(rng: np.random.Generator, count: int, each: int, among: int) -> sparse.csr_array:
    """`count` rows with `each` ones."""
    columns = np.concatenate([rng.choice(among, each, replace=False) for _ in range(count)])
    return sparse.csr_array(
        (np.ones(count * each), (np.repeat(np.arange(count), each), columns)), (count, among)
    )


def sparse_models(seed: int) -> Iterator[Row]:
    """The last two have the shapes of MIPLIB's seymour and mod010."""
    rng = np.random.default_rng(seed)
    weights, pairs = rng.integers(1, 100, (1, 1000)), _scattered(rng, 3000, 2, 1000)
    room = np.append(weights.sum() // 8, np.ones(3000))
    crews = sparse.hstack([_scattered(rng, 2500, 4, 146).T, sparse.eye_array(146)])
    models = {
        "knapsack, 1,000 items and 3,000 conflicts": (
            -rng.integers(1, 100, 1000),
            sparse.vstack([weights, pairs]),
            -np.inf,
            room,
        ),
        "set cover, 1,000 by 200": (rng.integers(1, 100, 1000), _scattered(rng, 200, 20, 1000), 1, np.inf),
        "set cover at unit cost, 1,372 by 4,944": (np.ones(1372), _scattered(rng, 4944, 7, 1372), 1, np.inf),
        "set partitioning, 2,646 by 146": (rng.integers(100, 300, 2646), crews, 1, 1),
    }
    yield "Model", "HiGHS alone", "Its value", "`milp`", "Its value", "Method"
    for name, (cost, *rows) in models.items():
        arguments = _arguments(cost, 1, 1, *rows)
        alone, (value, done) = median_time(lambda given=arguments: _highs_alone(given, _CAP), 3)
        seconds, found = _milp(arguments, 3)
        values = ["none" if best is None else f"{best:,.0f}" for best in (value, found.fun)]
        yield (
            name,
            duration(alone, done),
            values[0],
            duration(seconds, found.success),
            values[1],
            found.method,
        )


def hosts(seed: int) -> Iterator[Row]:
    yield "Host", "Its usual solver", "With that", "With coverpack", "Speed-up"
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "bids.json")
        data.write_text(json.dumps(coverpack.from_dict(build(_HOST_CASE, seed)[0]).to_dict()))
        for host, usual in HOSTS.items():
            (theirs, cost), (own, least) = (
                _program(host, solver, data) for solver in ("default", "coverpack")
            )
            if cost < least * (1 - 1e-9):
                sys.exit(f"{host}: coverpack found {least}, but {usual} found {cost}")
            yield host, usual, duration(theirs, theirs < _HOST_CAP), duration(own), factor(theirs / own)


def _program(host: str, solver: str, data: Path) -> tuple[float, float]:
    command = [
        sys.executable,
        "-W",
        "ignore",
        Path(__file__).with_name("host_program.py"),
        host.lower(),
        solver,
    ]
    started = time.perf_counter()
    printed = subprocess.run(
        [*command, data, str(_HOST_CAP)], stdout=subprocess.PIPE, text=True, check=True
    ).stdout
    return time.perf_counter() - started, float(printed.split()[-1])


TABLES = {"recognition": recognition, "hand-over": hand_over, "sparse-models": sparse_models, "hosts": hosts}
