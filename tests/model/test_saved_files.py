"""What version 0.1.0 saved still opens. It wrote the files in cases/saved: never make them anew."""

import json
import pickle
import subprocess
import sys

import pytest
from instances import CASES

import coverpack
from coverpack._cli import main

SAVED = CASES / "saved"


@pytest.fixture
def objects():
    return pickle.loads((SAVED / "objects.pickle").read_bytes())


def test_problems_keep_their_rules(objects):
    selection, assignment = objects["problems"]
    assert selection == coverpack.read(SAVED / "problem.json")
    assert selection.to_dict() == json.loads((SAVED / "problem.json").read_text())
    assert (selection.required, selection.max_share, selection.discounts) == ((1,), 0.8, "incremental")
    assert assignment.min_per_item.tolist() == [1, 1, 1]


def test_results_can_be_reported_and_agree_with_today(objects, tmp_path):
    assert [result.status for result in objects["results"]] == ["optimal", "optimal", "infeasible"]
    for result in objects["results"]:
        assert type(result) is coverpack.Result
        assert result.objective == result.to_dict()["objective"] == coverpack.solve(result.problem).objective
        assert result.table()["total_cost"].sum() == (result.objective or 0)
        assert str(pickle.loads(pickle.dumps(result))) == str(result)
        result.save(tmp_path / "award.html")


def test_a_model_can_be_solved(objects):
    assert objects["model"].solve().objective == objects["results"][0].objective


def test_a_pickle_loads_before_coverpack_is_imported():
    script = "import pickle; pickle.loads(b'ccoverpack._selection\\nSelection\\n.')"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx"])
def test_awards_pass_the_check(suffix, objects, capsys):
    assert main(["check", str(SAVED / "problem.json"), str(SAVED / f"award.{suffix}"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == objects["results"][0].objective
