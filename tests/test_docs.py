"""The examples in the docs run, and the links lead somewhere."""

import doctest
import json
import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest

import coverpack
from coverpack._cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = {
    name: getattr(module, name)
    for module in (coverpack, coverpack.approximation, coverpack.formulations)
    for name in module.__all__
}
SESSIONS = re.findall(r"```console\n\$ (.*)\n([^`]+)```", (ROOT / "docs/examples.md").read_text("utf-8"))


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_python_examples_print_what_their_comments_say(page, capsys):
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if ">>>" in value.__doc__])
def test_docstring_examples(name):
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, None)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_the_reference_lists_every_public_name():
    listed = re.findall(
        r"\.\. auto\w+:: (?:coverpack\.)?(\w+)", (ROOT / "docs/site/api.rst").read_text("utf-8")
    )
    assert set(coverpack.__all__) - set(listed) == {"formulate"}  # which comes with its package


@pytest.mark.parametrize(("command", "shown"), SESSIONS, ids=[command for command, _ in SESSIONS])
def test_examples_end_as_their_page_shows(command, shown, monkeypatch, capsys):
    program, *arguments = shlex.split(command)
    monkeypatch.chdir(ROOT)
    if program == "python":
        runpy.run_path(*arguments, run_name="__main__")
    else:
        assert main(arguments) == 0
    assert capsys.readouterr().out.endswith(shown.removeprefix("...\n"))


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
