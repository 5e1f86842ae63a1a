import subprocess
import sys


def test_the_library_and_the_command_line_load_nothing_heavy():
    code = "import sys, daybefore, app.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    modules = set(loaded.stdout.split())
    assert "daybefore" in modules
    assert not modules & {"numba", "ortools", "numpy", "fastapi", "sqlalchemy", "celery"}
