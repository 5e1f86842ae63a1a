"""One request to stop may arrive twice. Only a later one ends the process."""

import signal
import subprocess
import sys

import pytest

SCRIPT = """
import signal, time
from app.cli.terminal import stop_requests

now = 0
time.monotonic = lambda: now
with stop_requests() as should_stop:
    signal.raise_signal(signal.SIGTERM)
    now = {apart_s}
    signal.raise_signal(signal.SIGTERM)
    assert should_stop()
"""


@pytest.mark.parametrize(("apart_s", "code"), [(0.01, 0), (2, -signal.SIGTERM)])
def test_a_second_signal(apart_s, code):
    command = [sys.executable, "-c", SCRIPT.format(apart_s=apart_s)]
    assert subprocess.run(command, capture_output=True, check=False).returncode == code
