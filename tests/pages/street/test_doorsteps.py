"""What a rider's sheet says of each customer, and what the other sheets do not."""

import re

import pytest

from app.pages.words import dialled
from daybefore import read_problem
from tests.days import small_plan
from tests.pages.conftest import DAY, MARKUP, labelled_day
from tests.service.runs import finished_run

pytestmark = pytest.mark.databases("sqlite")

CAFE = {"name": "Shop 1", "address": "Main St 7", "phone": "+39 02 555 0101", "notes": "Code 4711"}


@pytest.fixture
def links(day, database, dispatcher, desk, clock):
    """Each sheet's link. The one bike takes both orders, first the cafe's."""
    for name, fields in (("cafe", CAFE | {"parcels": 3}), ("shop", {"notes": MARKUP})):
        dispatcher.patch(f"/v1/days/{DAY}/demands/{name}", json=fields).raise_for_status()
    problem = labelled_day()
    del problem["demands"][2]
    run = finished_run(database, problem, small_plan())
    dispatcher.post(f"/v1/runs/{run}/publish").raise_for_status()
    desk.submit(f"/runs/{run}/sheets")
    listing = desk.get(f"/runs/{run}/sheets").text
    clock.set(f"{DAY}T00:00+01:00")
    found = re.findall(r'value="[^"]*(/sheets/\w+)" aria-label="Link for (\w+)"', listing)
    return {name: link for link, name in found}


def test_the_rider_sees_whom_to_ring_as_text(links, anonymous):
    sheet = anonymous.get(links["F1"]).text

    assert all(text in sheet for text in [*CAFE.values(), "3 parcels", '"tel:+39025550101"'])
    assert "<b>Bar" not in sheet


def test_trucks_and_satellites_see_no_personal_data(links, anonymous):
    for name in ("T1", "market"):
        sheet = anonymous.get(links[name]).text
        assert "cafe" in sheet
        assert not any(text in sheet for text in [*CAFE.values(), "parcel", "Bar"])


def test_the_last_stop_is_loaded_first(links, anonymous):
    for name in ("F1", "T1", "market"):
        loading = re.findall(r"(\w+) <strong>(\w+)</strong>", anonymous.get(links[name]).text)
        assert loading[:2] == [("bolt", "shop"), ("acme", "cafe")]


def test_a_corrected_door_code_needs_no_new_plan(links, anonymous, carrier):
    carrier.patch(f"/v1/days/{DAY}/demands/cafe", json={"notes": "Code 9"}).raise_for_status()
    assert "Code 9" in anonymous.get(links["F1"]).text


def test_a_link_forgets_a_day_after_the_horizon_ends(links, anonymous, clock):
    clock.advance(hours=24, seconds=read_problem(labelled_day()).horizon.end - 1)
    assert CAFE["phone"] in anonymous.get(links["F1"]).text

    clock.advance(seconds=1)
    sheet = anonymous.get(links["F1"]).text
    assert "cafe" in sheet
    assert not any(text in sheet for text in [*CAFE.values(), "parcel", "tel:"])


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("'+358 40 123 4567", "+358401234567"),
        ("+44 (0)20 7946-0000 ext. 12", "+442079460000"),
        ("030/123456", "030123456"),
        ("040 123 4567 / 050 765 4321", "0401234567"),
        ("(555) 010-0100, evenings 555 0199", "5550100100"),
        ("javascript:alert(1)", None),
    ],
)
def test_a_link_dials_the_first_number(typed, number):
    assert dialled(typed) == number
