"""Runs the tutorial's commands as they are written, but on a free port."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import openpyxl

from tests.service.deployment import PATIENCE_S, free_port
from tests.service.servers import missing

TUTORIAL = Path(__file__).parents[2] / "docs/tutorial.md"


def test_the_tutorial_works(tmp_path, configure):
    if not (shutil.which("curl") and shutil.which("bash")):
        missing("curl and bash")
    text = TUTORIAL.read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
    script = script.replace("8000", str(free_port()))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "no_proxy": "127.0.0.1"}
    with (tmp_path / "output").open("w") as output:
        shell = subprocess.Popen(
            ["bash", "-e", "-c", script],
            cwd=tmp_path,
            env=environment,
            stdout=output,
            start_new_session=True,
        )
    try:
        code = shell.wait(PATIENCE_S)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGTERM)
    printed = (tmp_path / "output").read_text()

    assert code == 0, printed
    quoted_answers = re.findall(r'`("\w+":[^`]+)`', text)
    assert len(quoted_answers) == 3
    assert [answer for answer in quoted_answers if answer not in printed] == []
    assert len(list(openpyxl.load_workbook(tmp_path / "schedule.xlsx").active.rows)) == 21
    assert (tmp_path / "plan.html").exists()
