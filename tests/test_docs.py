"""The examples in the docs run, and the links lead somewhere."""

import doctest
import json
import re
import runpy
import sys
from pathlib import Path

import pytest

import coverpack

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_python_examples_print_what_their_comments_say(page, capsys):
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)


@pytest.mark.parametrize("kind", [coverpack.Selection, coverpack.Assignment])
def test_docstring_examples(kind):
    (example,) = (test for test in doctest.DocTestFinder().find(kind) if test.examples)
    assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_unit_commitment_example(tmp_path, monkeypatch, capsys):
    def generator(low, high, cost_at_low, cost_at_high):
        points = [dict(mw=low, cost=cost_at_low), dict(mw=high, cost=cost_at_high)]
        return dict(
            must_run=0, power_output_minimum=low, power_output_maximum=high, piecewise_production=points
        )

    system = dict(
        demand=[30, 100, 500],
        thermal_generators=dict(coal=generator(50, 100, 500, 900), gas=generator(10, 40, 200, 800)),
        renewable_generators=dict(wind=dict(power_output_minimum=[0, 0, 0], power_output_maximum=[5, 20, 0])),
    )
    (tmp_path / "system.json").write_text(json.dumps(system))
    monkeypatch.setattr(sys, "argv", ["example", str(tmp_path / "system.json")])
    runpy.run_path(str(ROOT / "examples" / "unit_commitment.py"), run_name="__main__")
    _, first, second, third, _ = capsys.readouterr().out.splitlines()
    assert (first.split()[-2], second.split()[-2]) == ("500.00", "740.00")
    assert "500 needed, 140 on offer" in third
