"""Typed lines against a real Nominatim."""

import pytest

from app.addresses.coordinates import pasted_location
from tests.addresses.orders import addresses, place, send_addresses
from tests.addresses.town import FAR_ROW, LONE_ROW, house, spot
from tests.network.town import set_network

pytestmark = pytest.mark.databases("sqlite")

HOUSES = {
    ("Mill Road", "12"): [
        "12 Mill Road",
        "12 mill rd., Norwick",
        "Flat 3, 12 Mill Road, Norwick NW",
        "3/12 Mill Road",
        "Shop 1 Ltd 12 Mill Road Apt 4, 2nd floor",
        "12 Mill Road #7 Norwick Homeland",
    ],
    ("Mill Road", "12 B"): ["12B Mill Road", "Mill Road 12 b"],
    ("Mill Road", "14-16"): ["14 - 16 Mill Road", "14 Mill Road"],
    ("Mill Road", "2"): ["2 Mill Road, Norwick", "2 Mill Road, 20100", "Norwick, Mill Road 2"],
    ("Old Mill Road", "1"): ["1 Old Mill Road", "Shop 2 Old Mill Road 1"],
    ("Gärtnerstraße", "5"): [
        "Gärtnerstr.5",
        "GAERTNERSTRASSE 5, 3. OG links",
        "Gartnerstrasse Nr. 5, D-20100 Norwick",
        "Gärnterstraße 5",
        "c/o Shop 3 GmbH / Gärtnerstraße 5 C 12",
        "Gärtnerstraße 5, Shop GmbH",
    ],
    ("Gärtnerstraße", "7a"): ["Gärtnerstraße 7 A"],
    ("Via Giuseppe Verdi", "12"): ["Via Verdi, 12, 20100 Norvico", "Via G. Verdi 12/3 scala B"],
    ("Via 4 Novembre", "9"): ["Via 4 Novembre 9"],
    ("Rue des Lilas", "8"): ["8, rue des Lilas", "Seringenstraat 8 bus 2"],
    ("Rue des Lilas", "8 bis"): ["8 bis rue des Lilas"],
    ("Satamakatu", "3"): ["Satamak. 3, Nwk", "Corner Shop Satamakatu 3 as. 6"],
    ("Esplanade", "20"): ["Espla. 20"],
    ("5th Avenue", "30"): ["30 5th Ave"],
}
DOUBTS = {
    "Mill Road": "No house number",
    "Satamakatu, 3. krs": "No house number",
    "77 Mill Road": "no number 77",
    "Old Mill Road 12": "no number 12",
    "Esplanade 18": "no number 18",
    "Shop 3 Satamakatu 50": "no number 50",
    "New Mill Road 12": "“New”",
    "12 Mill Road North, Norwick": "“North”",
    "12 Mill Road, Farley": "“Farley”",
    "Elsewhere, Satamakatu 3": "“Elsewhere”",
    "Satamakatu 3 B 2 Elsewhere, Homeland": "“Elsewhere”",
    "1 Heath Lane, Elsewhere": "“Elsewhere”",
    "Satamakatu 3, 99999": "postcode",
    "2 Mill Road": "several places",
    "Satamakatu 6": "several places",
    "3 Satamakatu 4": "more than one",
    "Esplanade 20, Satamakatu 3, Norwick": "more than one",
    "30 6th Avenue": "no street",
    "12 Hill Road": "no street",
    "!!!": "no street",
}


def test_each_spelling_of_a_house_is_placed_there(database, town, carrier, geocoder):
    wanted = {text: house(*where) for where, texts in HOUSES.items() for text in texts}
    wanted |= {"2 Mill Road, Farley": spot(FAR_ROW, 0), "Esplanade 20": house("Esplanade", "20")}
    wanted["1 Heath Lane, Posttown"] = spot(LONE_ROW, 0)
    send_addresses(carrier, *wanted)

    place(database)

    found = {text: each["location"] or each["doubt"] for text, each in addresses(carrier).items()}
    assert found == wanted


def test_anything_less_is_asked_about(database, town, carrier, geocoder):
    send_addresses(carrier, *DOUBTS)

    place(database)

    found = addresses(carrier)
    doubts = {text: found[text]["doubt"] or "placed" for text in DOUBTS}
    assert {text: doubt for text, doubt in doubts.items() if DOUBTS[text] not in doubt} == {}
    assert [each["is_house"] for each in found["2 Mill Road"]["candidates"]] == [True, True]
    assert not any(each["is_house"] for each in found["77 Mill Road"]["candidates"])


def test_only_the_service_area_is_searched(database, dispatcher, carrier, geocoder):
    ring = [[9.1, 45.4], [9.3, 45.4], [9.3, 45.5], [9.1, 45.6], [9.1, 45.58], [9.25, 45.5]]
    ring += [[9.1, 45.5], [9.1, 45.4]]
    set_network(dispatcher, service_area={"type": "Polygon", "coordinates": [ring]})
    send_addresses(carrier, "2 Mill Road", "99 Mill Road")

    place(database)

    found = addresses(carrier)
    assert found["2 Mill Road"]["location"] == house("Mill Road", "2")
    assert found["99 Mill Road"]["placing"] == "unsure"
    assert "viewbox=9.1000%2C45.4000%2C9.3000%2C45.6000&bounded=1" in geocoder.requests[0][1]


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("45.5, -9.25", (45.5, -9.25)),
        ("(45.5\t9.25)", (45.5, 9.25)),
        ("45,5; 9,25", (45.5, 9.25)),
        ("45°30'00.0\"S 9°15'E", (-45.5, 9.25)),
        ("45.5° N, 9.25° W", (45.5, -9.25)),
        ("https://maps.example/place/@1.0,2.0,17z/data=!3d45.5!4d9.25", (45.5, 9.25)),
        ("https://maps.example/#map=18/45.5/9.25", (45.5, 9.25)),
        ("geo:45.5,9.25", (45.5, 9.25)),
        ("145.5, 9.25", None),
        ("45,5", None),
        ("12 Mill Road 3", None),
    ],
)
def test_pasted_coordinates(text, point):
    assert pasted_location(text) == (point and {"lat": point[0], "lon": point[1]})
