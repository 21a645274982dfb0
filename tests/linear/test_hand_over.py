"""Any linear model gets an answer: the engine's, HiGHS's, or the better of the two."""

import json
import math
import shlex
from dataclasses import replace

import numpy as np
import pytest
from instances import CASES
from linear_models import Draft, model_of

from coverpack import _solve_model
from coverpack._cli import main
from coverpack._engine.run import Run
from coverpack._linear import race
from coverpack._linear.formats import read_model
from coverpack._linear.hand_over import hand_over
from coverpack._linear.request import Request
from coverpack._linear.solution import Solution

KNAPSACK = "max 5 a + 4 b + 3 c + 1\n st w: 4 a + 3 b + 2 c <= 5 bin a b c end"


def lp(text):
    return read_model(text, "lp", "model", None, pytest.fail)


@pytest.mark.parametrize(
    "case", json.loads((CASES / "models" / "expected.json").read_text()), ids=lambda case: case["file"]
)
def test_the_stored_models(case, capsys):
    code = main(["solve", str(CASES / "models" / case["file"]), *shlex.split(case["options"]), "--json"])
    printed = capsys.readouterr()
    if case["optimum"] is None:
        assert (code, case["or_names"] in printed.err) == (2, True)
        return
    result = json.loads(printed.out)
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(case["optimum"], rel=1e-9))
    assert result["method"] == "auto" or not case.get("native")


def test_the_report_says_who_answered_and_why(capsys):
    assert main(["solve", str(CASES / "models" / "diet.lp")]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "Answered by HiGHS, to its tolerances: row '_C5' does not fit" in printed
    assert main(["solve", str(CASES / "models" / "diet.lp"), "--method", "dp"]) == 2


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("min - x st c: x - y <= 1 end", "unbounded"),
        ("min - x st c: x - y <= 1 gen x y end", "unbounded"),
        ("min - z st c: 3 x - 3 y + u = 1 d: z - x >= 0 bounds u <= 0.5 x <= 9 gen x y end", "infeasible"),
        ("min x st c: x - y >= 1 d: 2 x - y <= 0 e: x - 3 y <= 4 end", "infeasible"),
    ],
)
def test_models_without_an_optimum(tmp_path, capsys, text, status):
    (tmp_path / "a.lp").write_text(text)
    assert main(["solve", str(tmp_path / "a.lp"), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["status"] == status
    assert hand_over(lp(text), Run(), Request()).status == status


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("min a + 2 b st c: a + b >= 180000 bounds 50 <= a <= 600000 semi a end", 180000),
        ("min a + 2 b st c: a + b >= 3 bounds a >= 7 semi a end", 6),
        ("min a + 3 b st c: a + b >= 3 bounds a >= 7 semi a end", 7),
        ("min - a + 2 b st c: b - a >= 3 bounds\n -inf <= a <= -7 semi a end", 6),
        ("min 100 y + 50 u st c: x + u >= 1 l: x - 1e8 y <= 0 bin y end", 50),
    ],
)
def test_what_highs_gets_wrong_by_itself(text, best):
    solution = hand_over(lp(text), Run(), Request({"presolve": "off"}))
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(best))


def test_a_chain_of_stocks_is_handed_over_at_once():
    rows = " ".join(f"t{t}: s{t} + x{t} - s{t + 1} = 2 u{t}: x{t} - 9 y{t} <= 0" for t in range(6))
    costs = " + ".join(f"5 y{t} + s{t + 1}" for t in range(6))
    model = lp(f"min {costs} st {rows} bounds s0 = 0 bin y0 y1 y2 y3 y4 y5 end")
    solution = _solve_model.solve_model(model, Run())
    assert (solution.objective, "long chain" in solution.handed_over) == (pytest.approx(21), True)


def test_an_option_that_only_highs_can_honour(tmp_path):
    request = Request({"write_model_file": str(tmp_path / "a.lp")})
    solution = _solve_model.solve_model(lp(KNAPSACK), Run(), request)
    assert (solution.objective, solution.method, (tmp_path / "a.lp").exists()) == (8, "highs", True)


def test_an_answer_of_the_engine_that_breaks_a_row_is_not_passed_on(monkeypatch):
    recognise = _solve_model.recognise
    monkeypatch.setattr(
        _solve_model, "recognise", lambda *given: recognise(*given)._replace(values=lambda _: np.ones(3))
    )
    solution = _solve_model.solve_model(lp(KNAPSACK), Run())
    assert (solution.objective, solution.method) == (8, "highs")
    assert "row 'w'" in solution.handed_over


def test_long_numbers_that_miss_by_rounding_are_left_to_highs():
    draft = Draft()
    draft.row("all", {draft.binary(f"y{k}", 1): math.sqrt(k + 2) for k in range(3)}, 5.14626437)
    assert _solve_model.solve_model(model_of(draft), Run()).objective == 3


def stalled(objective, run):
    """An engine that gets no further than this solution."""
    found = Solution(status="feasible", method="auto", bound=20, objective=objective, values=np.zeros(3))
    try:
        while run.seconds_left() > 0:
            run.progress(objective, 20, run.seconds())
    except KeyboardInterrupt:
        return replace(found, stopped_by="interrupt")
    return replace(found, stopped_by="time_limit")


@pytest.mark.parametrize("threads", [1, 2])
def test_highs_overtakes_an_engine_that_stalls(monkeypatch, threads):
    monkeypatch.setattr(race, "HEAD_START_SECONDS", 0)
    solution = race.race(lp(KNAPSACK), lambda run: stalled(1, run), Run(threads=threads), Request())
    assert (solution.status, solution.objective, solution.method) == ("optimal", 8, "highs")
    assert (solution.stopped_by, solution.handed_over) == (None, "the engine had not finished")


def test_highs_is_not_believed_against_a_checked_solution(monkeypatch):
    claim = Solution(status="optimal", method="highs", bound=4, objective=4)
    monkeypatch.setattr("coverpack._linear.hand_over.hand_over", lambda *_: claim)
    solution = race.race(lp(KNAPSACK), lambda run: stalled(6, run), Run(time_limit=0.05), Request(), True)
    assert (solution.status, solution.objective, solution.method) == ("feasible", 6, "auto")


def test_highs_takes_over_at_the_memory_limit():
    stopped = Solution(status="unknown", method="auto", bound=20, stopped_by="memory_limit")
    assert race.race(lp(KNAPSACK), lambda _: stopped, Run(), Request()).objective == 8


@pytest.mark.parametrize(("bound", "method"), [(15, "highs"), (25, "auto")])
def test_at_the_time_limit_the_better_solution_and_bound_are_kept(monkeypatch, bound, method):
    worse = Solution(status="feasible", method="highs", bound=bound, objective=4, stopped_by="time_limit")
    own = Solution(status="feasible", method="auto", bound=20, objective=6, stopped_by="memory_limit")
    monkeypatch.setattr("coverpack._linear.hand_over.hand_over", lambda *_: worse)
    solution = race.race(lp(KNAPSACK), lambda _: own, Run(), Request())
    assert (solution.status, solution.objective, solution.bound) == ("feasible", 6, min(bound, 20))
    assert (solution.method, solution.stopped_by) == (method, "time_limit")


def test_ctrl_c_stops_both(monkeypatch):
    monkeypatch.setattr(race, "HEAD_START_SECONDS", 0)
    rng, draft, calls = np.random.default_rng(0), Draft(), iter(range(2))
    columns = [draft.binary(f"y{k}", rng.integers(9)) for k in range(120)]
    for k, weights in enumerate(rng.integers(100, size=(12, 120))):
        draft.row(f"r{k}", dict(zip(columns, weights, strict=True)), weights.sum() // 2, weights.sum() // 2)

    def interrupt(*_):
        if next(calls, None) is None:
            raise KeyboardInterrupt

    solution = _solve_model.solve_model(model_of(draft), Run(threads=1, progress=interrupt))
    assert (solution.status, solution.stopped_by) == ("unknown", "interrupt")
