import json
from typing import NamedTuple

import pytest

from app.cli import main
from tests.days import small_day, small_plan


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the small day and its plan in it."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "day.json").write_text(json.dumps(small_day()))
    (tmp_path / "plan.json").write_text(json.dumps(small_plan()))
    return tmp_path


@pytest.fixture
def run(folder, capsys):
    def run_command(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        return Outcome(ended.value.code, *capsys.readouterr())

    return run_command
