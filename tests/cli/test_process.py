"""Ctrl-C, progress, pipes, encodings and imports."""

import os
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import coverpack
from coverpack._cli import progress, solver


def interrupt_solve(monkeypatch, after=0, **fields):
    """Let some solves finish, and interrupt the next."""
    calls, deliver = iter(range(after + 1)), solver.deliver

    def interrupted(answer, run):
        result = deliver(answer, run)
        if next(calls) < after:
            return result
        raise coverpack.Interrupted(replace(result, stopped_by="interrupt", bound=29000.0, **fields))

    monkeypatch.setattr(solver, "deliver", interrupted)


def test_ctrl_c_prints_and_saves_the_best_so_far(run, monkeypatch):
    interrupt_solve(monkeypatch, status=coverpack.Status.FEASIBLE, gap=1025 / 29000)
    code, out, _ = run("solve", "bids.csv", "-o", "award.csv")
    assert code == 130
    assert "Total cost: 30025.00\nStopped by Ctrl-C, within 3.6% of the optimum." in out
    assert "Stopped by Ctrl-C" in Path("award.csv").read_text()


def test_ctrl_c_without_a_solution_replaces_no_file(run, monkeypatch):
    nothing = dict.fromkeys(["objective", "gap", "selected", "quantities"])
    interrupt_solve(monkeypatch, status=coverpack.Status.UNKNOWN, **nothing)
    Path("award.csv").write_text("earlier")
    outcome = run("solve", "bids.csv", "-o", "award.csv", "--json")
    assert (outcome.code, outcome.json["stopped_by"]) == (130, "interrupt")
    assert Path("award.csv").read_text() == "earlier"


def test_ctrl_c_keeps_the_finished_scenarios(run, monkeypatch):
    interrupt_solve(monkeypatch, after=4)  # the award, and the loss of each of its 3 winners
    outcome = run("compare", "bids.csv", "--json")
    assert outcome.code == 130
    assert (len(outcome.json["at_most"]), len(outcome.json["without"])) == (1, 3)


def test_progress_is_drawn_on_a_terminal_and_wiped(run, monkeypatch):
    drawn, describe, answer_to = threading.Event(), progress.describe, solver.answer_to

    def watched(label, objective, bound, seconds):
        if objective is not None:
            drawn.set()
        return describe(label, objective, bound, seconds)

    def slowly(problem, run, method):
        run.progress(30600.0, 30000.0, 1.0)
        assert drawn.wait(60)
        run.progress = None
        return answer_to(problem, run, method)

    monkeypatch.setattr(solver, "answer_to", slowly)
    monkeypatch.setattr(progress, "describe", watched)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    outcome = run("solve", "bids.csv", "--minimums", "line", "--json")
    *_, last, wiped, end = outcome.err.split("\r")
    assert "gap 2%  best 30,600  bound 30,000" in last
    assert (wiped.strip(), end) == ("", "")
    assert outcome.json["status"] == "optimal"


def python(*arguments, env=None, **options):
    options = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE, timeout=120) | options
    return subprocess.run([sys.executable, *arguments], env=os.environ | (env or {}), **options)


@pytest.mark.usefixtures("run")
def test_a_closed_pipe_is_quiet_and_loses_no_file():
    reader, writer = os.pipe()
    os.close(reader)
    done = python("-m", "coverpack", "solve", "bids.csv", "-o", "award.csv", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
    assert "North Mill" in Path("award.csv").read_text()


@pytest.mark.usefixtures("run")
def test_a_file_on_standard_input_is_not_overwritten():
    with open("bids.csv") as stdin:
        done = python("-m", "coverpack", "solve", "-", "-o", "bids.csv", stdin=stdin)
    assert done.returncode == 2
    assert b"never overwritten" in done.stderr


def test_files_are_written_when_standard_output_is_closed(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        assert run("solve", "bids.csv", "-o", "award.csv").code == 0
    assert Path("award.csv").exists()


@pytest.mark.usefixtures("run")
def test_a_terminal_that_is_not_utf8():
    Path("names.csv").write_text("supplier,price,max,demand\nMüller 株,€2,9,5\n", "utf-8")
    done = python("-m", "coverpack", "solve", "names.csv", env={"PYTHONIOENCODING": "latin-1"})
    assert (done.returncode, done.stderr) == (0, b"")
    assert "Müller \\u682a" in done.stdout.decode("latin-1")
    assert "\\u25" not in done.stdout.decode("latin-1")


@pytest.mark.usefixtures("run")
def test_solving_a_sheet_loads_nothing_heavy():
    script = "import sys; from coverpack._cli import main; main(['solve', 'bids.csv']); print(*sys.modules)"
    loaded = set(python("-c", script).stdout.decode().splitlines()[-1].split())
    assert "coverpack._report.terminal" in loaded
    assert not loaded & {"matplotlib", "jinja2", "xlsxwriter", "scipy", "highspy", "pandas"}
