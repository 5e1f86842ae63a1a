import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import daybefore
from tests.days import changed, demand, random_day, small_day, small_plan

SOLVE = "solve day.json --iterations 100"


def test_solve_writes_a_plan_and_sums_it_up(run, folder):
    day = small_day()
    day["demands"].append(demand("safe", 0, 500, kg=900))
    (folder / "day.json").write_text(json.dumps(day))
    code, out, err = run(f"{SOLVE} -o new.json --report new.html")
    assert code == 0
    assert daybefore.check("day.json", "new.json").cost == pytest.approx(145)
    for words in ("2 of 3 demands", "1 truck (1 trip)", "15.0 km", "145.00", "safe (too_large)"):
        assert words in out
    assert "cost 145.00" in err
    assert "<html" in (folder / "new.html").read_text(encoding="utf-8")
    assert len(list(folder.iterdir())) == 4


def test_with_no_output_file_the_plan_alone_goes_to_stdout(run):
    code, out, err = run(f"{SOLVE} --quiet --start plan.json")
    assert (code, daybefore.check("day.json", json.loads(out)).valid) == (0, True)
    assert err.startswith("Served")


def test_a_link_is_written_through_and_keeps_its_mode(run, folder):
    (folder / "link.json").symlink_to("plan.json")
    (folder / "plan.json").chmod(0o600)
    assert run(f"{SOLVE} -o link.json").code == 0
    assert "solver" in json.loads((folder / "plan.json").read_text())
    assert (folder / "plan.json").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve absent.json -o new.json", "Cannot read absent.json"),
        ("solve plan.json -o new.json", "`horizon`: is required"),
        ("solve day.json -o nowhere/new.json", "there is no folder nowhere"),
        ("solve day.json -o .", "it is a folder"),
        ("solve day.json -o day.json", "already uses that file"),
        ("solve day.json -o new.json --report nowhere/new.html", "there is no folder"),
        ("solve day.json -o new.json --time-limit nan", "--time-limit"),
        ("solve day.json -o new.json --time-limit -1", "--time-limit"),
        ("solve day.json -o new.json --method magic", "--method"),
        ("check day.json day.json", "`cost`: is required"),
        ("compare day.json plan.json", "is not a known field"),
    ],
)
def test_bad_input_is_a_sentence_and_exit_2_and_writes_nothing(run, folder, line, words):
    code, out, err = run(line)
    assert (code, out) == (2, "")
    assert words in err
    assert sorted(path.name for path in folder.iterdir()) == ["day.json", "plan.json"]


def test_a_failure_of_ours_is_a_sentence_too_and_leaves_the_old_plan(run, monkeypatch):
    def fail(*_, **__):
        raise MemoryError

    monkeypatch.setattr(daybefore, "solve", fail)
    code, _, err = run(f"{SOLVE} -o plan.json")
    assert (code, err.startswith("Daybefore failed: MemoryError.")) == (3, True)
    assert json.loads(Path("plan.json").read_text()) == small_plan()


def test_ctrl_c_writes_the_best_plan_so_far(folder):
    (folder / "day.json").write_text(random_day(1, demands=40).model_dump_json())
    command = [sys.executable, "-m", "app.cli", "solve", "day.json", "-o", "new.json"]
    environment = os.environ | {"PYTHONPATH": str(Path(daybefore.__file__).parents[1])}
    with subprocess.Popen(
        [*command, "--time-limit", "3600"], stderr=subprocess.PIPE, text=True, env=environment
    ) as process:
        try:
            next(line for line in process.stderr if "cost" in line)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=120) == 0
        finally:
            process.kill()
    assert daybefore.check("day.json", "new.json").valid
    assert daybefore.read_plan("new.json").freighters


def test_check_exits_0_or_1_with_each_broken_rule(run, folder):
    code, out, _ = run("check day.json plan.json")
    assert (code, out.splitlines()[0]) == (0, "The plan is valid.")
    (folder / "plan.json").write_text(
        json.dumps(changed(small_plan(), cost=1, F1__stops__2__start=0))
    )
    code, out, _ = run("check day.json plan.json")
    assert code == 1
    assert "Rule 2 (driving), vehicle F1, stop 3 (cafe)" in out
    assert "Rule 9 (integrity)" in out


def test_compare_prints_a_table_and_writes_json_and_csv(run, folder):
    dear = {"name": "[dear]", "change": {"truck_types": {"*": {"cost": {"fixed": 200}}}}}
    (folder / "study.json").write_text(json.dumps({"scenarios": [dear], "method": "search"}))
    code, out, err = run("compare day.json study.json --iterations 50 --seeds 2 --json a --csv b")
    assert code == 0
    rows = {line.split("  ")[0]: line.split() for line in out.splitlines()}
    assert rows["Mean cost"][2:4] == ["145.00", "245.00"]
    assert rows["Verdict"][1:3] == ["base", "dearer"]
    assert "8/8" in err
    assert json.loads((folder / "a").read_text())["scenarios"][1]["costs"] == [245, 245]
    assert [row["name"] for row in csv.DictReader((folder / "b").open())][:2] == ["base", "[dear]"]


def test_the_version(run):
    assert run("--version").out == f"daybefore {daybefore.__version__}\n"
