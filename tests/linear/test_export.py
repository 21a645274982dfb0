"""`coverpack export`, `coverpack solve` on its files, and the PuLP example."""

import json
import runpy
from pathlib import Path

import pytest
from instances import CASES

from coverpack._cli import main

BIDS, BREAKS = (str(CASES / "sheets" / name) for name in ("bids.csv", "price_breaks.csv"))


@pytest.mark.parametrize(
    ("arguments", "name", "best"),
    [
        ([BIDS], "model.mps", 30025),
        ([BIDS, "--minimums", "line"], "model.lp", 29950),
        ([BIDS, "--exclude", "Coast Trading"], "model.mps.gz", 31220),
        ([BIDS, "--require", "River Foods"], "model.lp", 30560.5),
        ([BIDS, "--max-suppliers", "2"], "model.mps", None),
        ([BREAKS], "model.mps", 844.99),
        ([BREAKS, "--minimums", "line"], "model.lp", 834),
    ],
)
def test_export_then_solve(tmp_path, capsys, arguments, name, best):
    assert main(["export", *arguments, "-o", str(tmp_path / name)]) == 0
    assert "Wrote" in capsys.readouterr().err
    assert main(["solve", str(tmp_path / name), "--json"]) == (1 if best is None else 0)
    assert json.loads(capsys.readouterr().out)["objective"] == best


@pytest.mark.parametrize("options", [[], ["--no-negate"]])
def test_a_profit_is_negated_unless_the_sense_is_asked_for(tmp_path, capsys, options):
    source, path = tmp_path / "profit.json", tmp_path / "profit.mps"
    source.write_text('{"problem": "selection", "capacity": 5, "upper": [4, 3], "unit_profit": [2, 7]}')
    assert main(["export", str(source), "-o", str(path), *options]) == 0
    assert ("negated profit" in capsys.readouterr().err) == (not options)
    assert ("OBJSENSE" in path.read_text()) == bool(options)
    assert main(["solve", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == 25


def test_the_report_uses_the_models_names(tmp_path, capsys):
    (path := tmp_path / "model.lp").write_text(
        "min\n 2 rye + 3 oats + 100\nst\n c: rye + oats >= 6\nbounds\n rye <= 5\nend\n"
    )
    assert main(["solve", str(path)]) == 0
    printed = capsys.readouterr().out
    assert all(word in printed for word in ("rye", "oats", "113"))


def test_formulation_options(tmp_path):
    (source := tmp_path / "a.json").write_text(
        json.dumps(dict(problem="selection", demand=7, lower=1, upper=5, fixed_cost=[3, 4, 5]))
    )
    path = tmp_path / "model.mps"
    for options, binary in (
        (["pivot"], True),
        (["pivot", "--relax"], False),
        (["signature", "--gap", "50%"], False),
    ):
        assert main(["export", str(source), "-o", str(path), "--formulation", *options]) == 0
        assert ("MARKER" in path.read_text()) == binary
        assert "share(0)" in path.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "model.txt"], "must end in .mps"),
        (["-o", "absent/model.mps"], "folder does not exist"),
        (["-o", "model.mps", "--formulation", "uniform"], "one dimension"),
        (["-o", "model.mps", "--formulation", "pivot", "--max-suppliers", "3"], "--max-suppliers"),
        (["-o", "model.mps", "--formulation", "pivot", "--max-nonzeros", "10"], "raise --max-nonzeros"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert main(["export", BIDS, *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_input_is_never_overwritten(tmp_path):
    path = str(tmp_path / "model.lp")
    assert main(["export", BIDS, "-o", path]) == 0
    before = Path(path).read_bytes()
    assert main(["export", path, "-o", path, "--relax"]) == 2
    assert Path(path).read_bytes() == before


def test_the_pulp_example(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "pulp_model.py"))
    assert capsys.readouterr().out.splitlines() == [
        "Optimal: 356",
        "Answered by coverpack's exact engine.",
        "north: 60",
        "valley: 40",
    ]
