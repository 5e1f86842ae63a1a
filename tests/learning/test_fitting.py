from dataclasses import replace

import pytest

from app.learning.fitting import fit
from app.learning.legs import evidence_of
from app.learning.sampling import Unknown, sample_of, timed
from daybefore._plans.day import PlannedDay
from tests.learning import streets


def fitted(problem, plan, days):
    day, legs, rounds = PlannedDay(problem, plan), [], {}
    for clock, marks in days:
        for leg in evidence_of(day, marks).legs:
            number = rounds.setdefault((clock.day, leg.route.id), len(rounds))
            legs.append(timed(leg, number, problem.profiles, {}))
    sample, unknowns, _ = sample_of(legs)
    found = fit(sample, len(unknowns))
    return dict(zip(unknowns, found.factors, strict=True)) | found.spreads


@pytest.fixture(scope="module")
def town():
    return streets.planned_day()


@pytest.mark.parametrize("seed", range(3))
def test_known_values_are_found_again(town, seed):
    problem, plan = town

    found = fitted(*town, streets.replayed_marks(streets.street_of(problem), plan, 60, seed))

    true = streets.DELAYS | {
        Unknown("speed", "lane"): 18 / streets.BIKE_KMH,
        Unknown("service"): streets.SERVICE,
        Unknown("loading", "bike"): streets.LOADING,
    }
    assert {name: found[name].value for name in true} == pytest.approx(true, rel=0.15)
    truck = found[Unknown("speed", "road")]
    assert abs(truck.value - 36 / streets.TRUCK_KMH) < 1.5 * truck.margin


def test_with_no_service_times_the_time_at_the_door_is_parking():
    problem, plan = streets.planned_day(orders=60, service=False)

    days = streets.replayed_marks(streets.street_of(problem, parking_s=180), plan, 40)

    assert 120 * fitted(problem, plan, days)[Unknown("parking", "bike")].value == pytest.approx(
        180, rel=0.15
    )


@pytest.mark.parametrize("apart_s", [0, 3, 20])
def test_marks_that_were_made_in_a_batch_are_ignored(town, apart_s):
    problem, plan = town
    ((_, marks),) = streets.replayed_marks(streets.street_of(problem), plan, 1)
    rider = plan.freighters[0].id
    positions = list(marks[rider])
    assert evidence_of(PlannedDay(*town), marks).ignored == 0

    # The rider forgets from the fifth stop on, and catches up over lunch.
    for number, position in enumerate(positions[4:]):
        marks[rider][position] = replace(marks[rider][position], at_s=50_000 + number * apart_s)
    evidence = evidence_of(PlannedDay(*town), marks)

    assert evidence.ignored == len(positions) - 4
    assert max(leg.visit.position for leg in evidence.legs if leg.route.id == rider) == positions[3]
