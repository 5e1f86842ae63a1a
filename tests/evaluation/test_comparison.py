import csv
import io

import pytest

import daybefore
from daybefore._evaluation.comparison import summarise
from daybefore._evaluation.figures import figures
from daybefore._evaluation.tables import comparison_csv
from tests.days import changed, small_day, small_plan

FIGURES = figures(daybefore.read_problem(small_day()), daybefore.read_plan(small_plan()))
QUICK = {"seeds": 2, "iteration_limit": 100, "method": "search"}


def runs(*costs, unserved=0):
    update = {"unserved": unserved, "unserved_by_priority": {0: unserved}}
    return [FIGURES.model_copy(update=update | {"cost": cost}) for cost in costs]


@pytest.mark.parametrize(
    ("own", "verdict"),
    [
        # Both deviations are 2, which is 1.96%. The standard error is 1.6%, and 2.78 of it 4.5%.
        (runs(102.4, 104.4, 106.4), "noise"),
        (runs(102.7, 104.7, 106.7), "dearer"),
        (runs(90, 90, 90), "cheaper"),
        (runs(50, 50, 50, unserved=1), "serves fewer"),
        (runs(50), "one seed"),
    ],
)
def test_a_difference_counts_only_beyond_the_seeds_own_spread(own, verdict):
    base, other = summarise({"base": runs(98, 100, 102), "other": own, "waiting": []}).scenarios
    assert (base.verdict, base.cost_deviation, other.verdict) == ("base", 2, verdict)
    assert other.change == pytest.approx(other.mean_cost / 100 - 1)


def test_the_spread_is_learnt_from_every_design():
    two = {"base": runs(98, 102), "other": runs(108, 112)}
    assert summarise(two).scenarios[1].verdict == "noise"
    more = {f"design {number}": runs(196, 204) for number in range(3)}
    assert summarise(two | more).scenarios[1].verdict == "dearer"


def test_the_figures_are_those_of_the_plan_that_serves_most():
    (outcome,) = summarise({"base": runs(50, unserved=1) + runs(120, 110)}).scenarios
    assert outcome.figures.cost == 110


def test_the_csv_is_flat_and_holds_no_formula():
    text = comparison_csv(summarise({"base": runs(100), "=1+1": runs(90)}))
    _, row = csv.DictReader(io.StringIO(text))
    assert (row["name"], row["change"], row["trucks.empty_km"]) == ("'=1+1", "-0.1", "5.0")
    assert row["satellites.market.size.kg"] == "90.0"


def test_two_tiers_against_the_references():
    day = changed(small_day(), cafe__carrier="acme", shop__carrier="bolt")
    result = daybefore.compare(day, QUICK)
    # One bike from the yard and back: 20 + 14 km. A bike each: 20 + 12 km, and 20 + 14 km.
    assert [one.mean_cost for one in result.scenarios] == pytest.approx([145, 34, 66])
    assert result.scenarios[2].figures.vehicles_by_type == {"bike (acme)": 1, "bike (bolt)": 1}


def test_a_stopped_study_keeps_the_plans_that_were_finished():
    made = []
    result = daybefore.compare(
        small_day(),
        QUICK,
        on_plan=lambda *plan: made.append(plan),
        should_stop=lambda: len(made) == 2,
    )
    assert [one.name for one in result.scenarios] == ["base", "single tier"]
