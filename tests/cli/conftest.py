import json
import shutil
from typing import NamedTuple

import pytest
from instances import CASES

from coverpack._cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in a folder that holds bids.csv and price_breaks.csv. A dict is passed as a JSON file."""
    shutil.copytree(CASES / "sheets", tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("coverpack._cli.solve._HINT_SECONDS", 600)  # so that no test depends on the clock

    def argument(value):
        if not isinstance(value, dict):
            return str(value)
        (tmp_path / "problem.json").write_text(json.dumps(value))
        return "problem.json"

    def command(*arguments):
        return Outcome(main([argument(value) for value in arguments]), *capsys.readouterr())

    return command
