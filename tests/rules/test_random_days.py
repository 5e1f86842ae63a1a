"""On days that mix all the rules, plans are valid, and nothing served is said to be impossible."""

import random
import subprocess
import sys
from pathlib import Path

import pytest

import daybefore
from tests.rules.trial import ITERATIONS, day_for, try_day

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("method", "days"), [("search", 60), ("auto", 15), ("decomposition", 10), ("exact", 5)]
)
def test_every_method_s_plans_pass_the_checker(method, days):
    trials = [try_day(seed, method) for seed in range(days)]
    assert [trial for trial in trials if trial.fault] == []
    # An empty plan is valid too, so this keeps the test from passing on nothing.
    assert sum(trial.served for trial in trials) > 0.4 * sum(trial.demands for trial in trials)


# On the single days, a slower type takes over a loading as its site closes, or its truck leaves.
@pytest.mark.parametrize(("first_seed", "days"), [(1000, 250), (1559, 1), (10164, 1)])
def test_no_index_is_out_of_bounds_and_nothing_hangs(first_seed, days):
    """The benchmark checks every index, audits every iteration, and has a watchdog."""
    command = [sys.executable, "-m", "benchmarks.random_days", "--method", "search"]
    options = ["--days", str(days), "--first-seed", str(first_seed)]
    done = subprocess.run(command + options, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"| search | {days} | 0 |" in done.stdout


def test_making_room_ends_though_each_try_gets_its_vehicle_back():
    assert try_day(679, "search").fault is None


def test_a_pinned_truck_with_no_room_for_a_new_break_loses_its_pin():
    assert try_day(26788, "search").fault is None


def with_instant_drives(seed, seconds):
    """A quarter of each congested profile's drives take `seconds`, at one pace or another."""
    day = day_for(seed, "auto").model_dump(mode="json", exclude_defaults=True, by_alias=True)
    chance = random.Random(seed)
    for profile in day["profiles"].values():
        paces = [profile, *profile["congestion"]] if "congestion" in profile else []
        for row in (row for pace in paces for row in pace.get("durations_s", [])):
            row[:] = [seconds if cell and chance.random() < 0.25 else cell for cell in row]
    return day


# On these days, a drive leaves just as its pace ends, or a wait is limited after such a drive.
@pytest.mark.parametrize(
    ("seed", "seconds"), [(823, 0), (1674, 0), (2356, 0), (5153, 0), (2810, 1)]
)
def test_an_arrival_that_leaps_where_the_pace_changes(seed, seconds):
    day = with_instant_drives(seed, seconds)
    plan = daybefore.solve(day, seed=seed, iteration_limit=ITERATIONS)
    assert daybefore.check(day, plan).valid
    assert len(plan.unserved) < len(day["demands"])
