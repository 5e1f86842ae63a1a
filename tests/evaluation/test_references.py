import pytest

from daybefore import compare
from tests.days import changed, small_day


@pytest.mark.parametrize("reference", ["single_tier", "no_consolidation"])
@pytest.mark.parametrize(("bike_kg", "trucks", "bikes"), [(10, 1, 0), (100, 0, 1)])
def test_a_truck_at_the_door_counts_as_a_truck(reference, bike_kg, trucks, bikes):
    day = changed(small_day(), bike__capacity={"kg": bike_kg})
    study = {"references": [reference], "seeds": 1, "iteration_limit": 30, "method": "search"}

    figures = compare(day, study).scenarios[1].figures

    assert (figures.trucks.vehicles, figures.freighters.vehicles) == (trucks, bikes)
    assert figures.trucks.km == 14 * trucks
