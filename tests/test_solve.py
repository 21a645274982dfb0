"""Options, limits, progress and the result, for every engine."""

import pickle
import re
import signal
import threading

import numpy as np
import pytest

import coverpack
from benchmarks.families import FAMILIES

SMALL = coverpack.Selection(
    demand=100, lower=[20, 50, 0], upper=[60, 90, 40], unit_cost=[3.1, 2.8, 4.0], fixed_cost=[10, 75, 0]
)


@pytest.fixture(scope="module")
def endless():
    """Far beyond any solver."""
    return coverpack.from_dict(FAMILIES["correlated"](300, 12, 0))


def test_the_result():
    result = coverpack.solve(SMALL)
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 356, 356, 0)
    assert (result.method, result.stopped_by, result.reason) == ("auto", None, None)
    assert result.selected.tolist() == [True, False, True]
    assert result.quantities.tolist() == [[60], [0], [40]]
    assert "2 of 3 items" in str(result)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    with pytest.raises(AttributeError):
        result.objective = 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (dict(gap=-1), "gap must be a number of at least 0"),
        (dict(gap=float("nan")), "gap must be a number"),
        (dict(gap="1%"), "0.01 for 1%"),
        (dict(time_limit=-1), "time_limit must be"),
        (dict(memory_limit="1GB"), "in bytes"),
        (dict(threads=0), "threads must be a whole number of at least 1"),
        (dict(method="gurobi"), "method must be one of 'auto'"),
        (dict(progress=True), "progress must be a function"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        coverpack.solve(SMALL, **options)


def test_a_dict_is_not_a_problem():
    with pytest.raises(ValueError, match="from_dict"):
        coverpack.solve(SMALL.to_dict())


def test_a_gap_reports_the_stronger_bound_of_the_relaxation():
    problem = coverpack.from_dict(FAMILIES["supplier"](2000, 5, 0))
    result = coverpack.solve(problem, gap=0.5)
    assert result.gap < 0.01
    assert result.bound <= coverpack.solve(problem).objective


def test_time_limit(endless):
    assert coverpack.solve(endless, time_limit=0).status == "unknown"
    result = coverpack.solve(endless, time_limit=0.3)
    assert result.status in ("feasible", "unknown")
    assert result.stopped_by == "time_limit"
    assert 0 < result.bound < (result.objective or np.inf)


def test_stopped_runs_have_valid_bounds():
    for family, m in (
        ("fixed_charge", 3),
        ("orders", 4),
        ("breaks_limited", 3),
        ("correlated", 1),
        ("assign_pack", 4),
    ):
        problem = coverpack.from_dict(FAMILIES[family](120, m, 3))
        best, sign = coverpack.solve(problem).objective, -1 if problem.maximise else 1
        for limit in np.geomspace(1e-5, 1e-2, 15):
            result = coverpack.solve(problem, time_limit=limit, gap=1e-5)
            assert sign * result.bound <= sign * best
            assert result.objective is None or sign * best <= sign * result.objective


@pytest.mark.parametrize("limit", [0, 3_000, 100_000])
def test_memory_limit_gives_the_optimum_or_says_so(limit):
    problem = coverpack.from_dict(FAMILIES["fixed_charge"](60, 3, 1))
    best, result = coverpack.solve(problem).objective, coverpack.solve(problem, memory_limit=limit)
    assert result.bound <= best
    assert (result.status, result.objective) == ("optimal", best) or result.stopped_by == "memory_limit"


def test_progress_improves_and_ends_on_the_result(endless):
    calls = []
    result = coverpack.solve(endless, time_limit=0.3, progress=lambda *call: calls.append(call))
    _, bounds, seconds = zip(*calls, strict=True)
    assert (list(bounds), list(seconds)) == (sorted(bounds), sorted(seconds))
    assert calls[-1] == (result.objective, result.bound, result.seconds)


def test_an_error_in_progress_ends_the_run(endless):
    with pytest.raises(ZeroDivisionError):
        coverpack.solve(endless, progress=lambda *_: 1 / 0)


def test_ctrl_c_keeps_the_best_so_far(endless):
    """The signal comes from another thread, which can only run because the search releases the GIL."""
    found = threading.Event()
    sender = threading.Thread(target=lambda: found.wait() and signal.raise_signal(signal.SIGINT), daemon=True)
    sender.start()
    with pytest.raises(coverpack.Interrupted) as stop:
        coverpack.solve(endless, time_limit=60, progress=lambda objective, *_: objective and found.set())
    result = stop.value.result
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert result.bound < result.objective


def test_auto_uses_the_polynomial_method_on_one_narrow_window():
    unit = np.random.default_rng(0).integers(1, 1000, 300)
    problem = coverpack.Selection(
        demand=100_377, lower=900, upper=1000, unit_cost=unit, fixed_cost=unit[::-1]
    )
    result, with_a_rule = coverpack.solve(problem), coverpack.solve(problem.replace(max_selected=299))
    assert (result.method, with_a_rule.method) == ("uniform", "auto")
    assert result.objective == with_a_rule.objective


def test_ctrl_c_before_a_method_has_anything_to_show(monkeypatch):
    def interrupt(problem):
        raise KeyboardInterrupt

    monkeypatch.setattr("coverpack.formulations._compact.compact", interrupt)
    with pytest.raises(coverpack.Interrupted) as stop:
        coverpack.solve(SMALL, method="highs")
    result = stop.value.result
    assert (result.status, result.stopped_by, result.method) == ("unknown", "interrupt", "highs")
    assert result.bound == -np.inf
