"""The benchmark, on one small case of our own in each format, with optima worked out here."""

import json

import pytest

import daybefore
from benchmarks.quality.__main__ import main
from benchmarks.quality.case import Result, Run, Setting
from benchmarks.quality.sets import find_cases
from benchmarks.quality.tables import faults, targets_table

# A truck (50) drives 2 x 5, and one freighter (25) drives 3 + 4 + 5: 97.
DELLAERT = """\
0 3 0 99 20 10
4 3 0 99 30 10
0 0 10
-3 -4 0
10 200 50
20 50 25
"""
# The truck drives 2 x 10. The freighter goes to the satellite and on, twice: 3 + 4 + 4 + 4 + 5.
GRANGIER = """\
OWN
VEHICLE
NUMBER CAPACITY
-1 800
-1 100
POINT
LABEL XCOORD. YCOORD. DEMAND READY_TIME DUE_DATE SERVICE_TIME
CDC
CDC 0 10
SLDEPOT
0 0 -3 0 0 200 0
SATELLITE
SAT0 0 0
CUSTOMER
1 4 0 60 0 150 5
2 -4 0 60 0 150 5
"""
# The second load is released after the first customer's window: 2 x 5, and 2 x 1.4.
MULTI_TRIP = """\
NAME: own
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 3
VEHICLES: 2
CAPACITY: 10
SERVICE_TIME: 1
NODE_COORD_SECTION
1 0 0
2 3 4
3 1 1
DEMAND_SECTION
1 0
2 2
3 2
TIME_WINDOW_SECTION
1 0 100
2 0 10
3 0 90
RELEASE_TIME_SECTION
1 0
2 0
3 20
VEHICLES_RELOAD_DEPOT_SECTION
1 1
2 1
DEPOT_SECTION
1
EOF
"""


@pytest.fixture
def sets(tmp_path):
    for name, file, text, published in (
        ("dellaert", "own-1,1,2.txt", DELLAERT, 'instance,optimum\n"own-1,1,2",97'),
        ("grangier", "own.txt", GRANGIER, "instance,trucks,freighters,distance\nown,1,1,40"),
        ("multi-trip", "own.vrp", MULTI_TRIP, "instance,best_known,optimal\nown,12.8,True"),
    ):
        (tmp_path / name).mkdir()
        (tmp_path / name / file).write_text(text)
        (tmp_path / name / "best_known.csv").write_text(published)
    return tmp_path


def test_each_conversion_has_the_optimum_worked_out_on_paper(sets):
    days = [case.convert(case.path) for case in find_cases(sets)]
    costs = [daybefore.solve(day, method="search", iteration_limit=300).cost for day in days]
    assert costs == pytest.approx([97, 11_040, 12.8])


def test_a_set_is_run_beside_pyvrp_and_can_be_resumed(sets, capsys):
    log, chart = sets / "log.jsonl", sets / "chart.svg"
    line = f"{sets} --set multi-trip --iterations 100 --results {log} --chart {chart} --resume"
    assert main(line.split()) == 0
    table = capsys.readouterr().out
    assert "gap +0.00%; PyVRP +0.00%" in table
    assert "<svg" in chart.read_text(encoding="utf-8")
    assert main(line.split()) == 0
    assert capsys.readouterr().out == table
    costs = [json.loads(line)["cost"] for line in log.read_text().splitlines()]
    assert costs == pytest.approx([12.8, 12.8])


@pytest.mark.parametrize(
    ("result", "met", "fault"),
    [
        (Result(cost=97), "yes", None),
        (Result(cost=98), "no", None),
        (Result(cost=60, unserved=1), "no", None),
        (Result(cost=96), "yes", "below the proven optimum"),
        (Result(cost=97, seconds=9), "yes", "against a limit of 5 s"),
        (Result(error="Rule 2"), "no", "Rule 2"),
    ],
)
def test_misses_and_faults_are_reported(sets, result, met, fault):
    runs = [Run(find_cases(sets)[0], Setting("auto"), result)]
    assert targets_table(runs).endswith(f"| {met} |")
    assert [fault in text for text in faults(runs)] == ([True] if fault else [])
