"""What forms store, and how they refuse."""

import pytest

from app.network.schemas import Network
from app.network.store import records_of
from app.pages.content.charts import Axis
from app.pages.forms import notation
from app.pages.forms.fields import edited, texts_of
from app.pages.forms.network import sections_of
from app.pages.words import sentence
from tests.days import random_day
from tests.pages.conftest import DAY

on_sqlite = pytest.mark.databases("sqlite")
KINDS = ("profiles", "zones", "satellites", "depots", "truck_types", "freighter_types")


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (notation.NUMBER, "1,5", 1.5),
        (notation.MINUTES, "2.5", 150),
        (notation.AMOUNTS, "180kg, 1,5 m3; 2 pallets", {"kg": 180, "m3": 1.5, "pallets": 2}),
        (notation.HOURS, "Closed", []),
        (notation.HOURS, "6.30 to 9", [{"from": "06:30", "to": "09:00"}]),
        (
            notation.HOURS,
            "9-13 (1 truck, 2 freighter bays)",
            [{"from": "09:00", "to": "13:00", "truck_bays": 1, "freighter_bays": 2}],
        ),
        (notation.by_date(notation.WHOLE), "2027-12-25: 0\n\n", {"2027-12-25": 0}),
    ],
)
def test_what_people_type_is_read(kind, text, value):
    assert kind.read(text) == value
    assert kind.read(kind.write(value)) == value


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        (notation.AMOUNTS, "1,800 kg", "could mean 1800 or 1.800"),
        (notation.AMOUNTS, "1 800 kg", "not a number and a name"),
        (notation.NUMBER, "nan", "not a number"),
        (notation.WHOLE, "2.5", "not a whole number"),
        (notation.HOURS, "mornings", "not a span of time"),
    ],
)
def test_what_is_unclear_is_refused(kind, text, cause):
    with pytest.raises(ValueError, match=cause):
        kind.read(text)


@pytest.mark.parametrize("seed", range(10))
def test_saving_a_form_untouched_changes_nothing(seed):
    day = random_day(seed).model_dump(mode="json", exclude={"demands"}, exclude_none=True)
    network = Network.model_validate(day | {"timezone": "UTC"})
    for kind in KINDS:
        sections = sections_of(kind, network)
        for record in records_of(network.document(), kind):
            assert edited(sections, record, texts_of(sections, record)) == record


def test_a_message_is_escaped_and_its_names_are_code():
    assert sentence("`<a>` & b") == "<code>&lt;a&gt;</code> &amp; b"


def test_an_axis_has_round_ticks_even_for_one_value():
    assert Axis.over([1403, 1688]).ticks == [1400, 1500, 1600, 1700]
    assert Axis.over([0]).percent(0) == 0


def test_a_refused_record_keeps_what_was_typed_and_stores_nothing(desk, dispatcher, network):
    typed = {"profile": "lane", "capacity": "90 kg", "count": "many", "load_s": "soon"}
    response = desk.submit("/network/freighter_types?id=bike", typed)
    assert response.status_code == 422
    assert all(text in response.text for text in ("How many:", "Loading, min:", 'value="90 kg"'))
    assert dispatcher.get("/v1/network").json() == network


@on_sqlite
def test_a_new_keys_link_starts_with_the_public_address(desk, configure):
    configure(public_url="https://city.example/")
    response = desk.submit("/keys", {"role": "carrier", "name": "swift"})
    assert 'value="https://city.example/sign-in#key=' in response.text


@on_sqlite
def test_a_network_is_begun_from_nothing(desk, dispatcher):
    desk.submit("/network", {"timezone": "Europe/Oslo", "horizon": "6-14"}).raise_for_status()
    place = {"id": "quay", "location.lat": "59,9", "location.lon": "10.7"}
    desk.submit("/network/zones", place).raise_for_status()
    assert dispatcher.get("/v1/network/zones/quay").json()["location"] == {"lat": 59.9, "lon": 10.7}
    desk.submit("/network/zones?id=quay", {"delete": "yes"}).raise_for_status()
    assert dispatcher.get("/v1/network/zones").json()["total"] == 0


def test_a_problem_file_with_a_bad_demand_leaves_the_network_alone(desk, dispatcher, network):
    other = desk.get("/network.json").text.replace("market", "square")
    file = other.rstrip("}") + ', "demands": [{"id": "lost"}]}'
    response = desk.submit("/network-file", {"day": DAY}, files={"file": ("day.json", file)})
    assert (response.status_code, "lost" in response.text) == (422, True)
    assert dispatcher.get("/v1/network").json() == network
