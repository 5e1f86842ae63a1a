import os
import re
import signal
import socket
import subprocess
import sys

import httpx
import pytest

from app.demo.city import example_day
from app.demo.crew import crew_demands, crew_network
from app.demo.sample import write_files
from daybefore import InputError, read_problem, solve
from daybefore._evaluation.scenarios import study_days
from daybefore._evaluation.study import read_study

DEMO = [sys.executable, "-m", "app.cli", "demo"]


def test_one_seed_gives_one_day_that_can_be_served_whole():
    assert example_day(seed=1) == example_day(seed=1) != example_day(seed=2)
    assert solve(example_day(), method="search", iteration_limit=200).unserved == []


def test_the_day_with_a_crew_has_named_riders_breaks_and_returns():
    day = read_problem(crew_network() | {"demands": crew_demands()})
    plan = solve(day, method="search", iteration_limit=300)
    assert plan.unserved == []
    assert all(rider.id.startswith("Rider ") for rider in plan.freighters)
    assert any(rider.breaks for rider in plan.freighters)
    assert any(truck.stops[-1].unload for truck in plan.trucks)


def test_the_files_fit_together_and_replace_nobodys_work(tmp_path):
    day, scenarios, *_ = write_files(tmp_path / "example")
    assert len(study_days(read_problem(day), read_study(scenarios))) == 6
    write_files(tmp_path / "example")
    day.write_text("mine")
    with pytest.raises(InputError, match=r"day\.json exists"):
        write_files(tmp_path / "example")
    assert day.read_text() == "mine"


def test_the_demo_publishes_a_day_and_leaves_nothing_behind(tmp_path):
    real_deployment = {"DAYBEFORE_DATABASE_URL": f"sqlite:///{tmp_path}/real.db"}
    with subprocess.Popen(
        [*DEMO, "--port", "0", "--time-limit", "0.5"],
        cwd=tmp_path,
        env=os.environ | real_deployment | {"TMPDIR": str(tmp_path)},
        stdout=subprocess.PIPE,
        text=True,
    ) as demo:
        try:
            printed = ""
            while "Serving until" not in printed:
                line = demo.stdout.readline()
                assert line, printed
                printed += line
            url = re.search(r"(http://\S+)/sign-in#key=", printed)[1]
            day = re.search(r"Published (\S+):", printed)[1]
            keys = dict(re.findall(r"^  (dispatcher|carrier|customer) +(\S+)", printed, re.M))
            sheet = httpx.get(re.search(r"phone: (\S+)", printed)[1], trust_env=False, timeout=60)
            totals = [
                httpx.get(
                    f"{url}/v1/days/{day}/schedule",
                    headers={"Authorization": f"Bearer {key}"},
                    trust_env=False,
                    timeout=60,
                ).json()["total"]
                for key in keys.values()
            ]
        finally:
            demo.send_signal(signal.SIGINT)
    assert totals[0] > totals[1] > totals[2] == 1
    assert "Start at bike-depot" in sheet.text
    assert demo.returncode == 0
    assert list(tmp_path.iterdir()) == []


def test_a_port_that_is_taken_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        result = subprocess.run([*DEMO, "--port", port], capture_output=True, text=True)
    assert result.returncode == 2
    assert port in result.stderr
    assert "Traceback" not in result.stderr
