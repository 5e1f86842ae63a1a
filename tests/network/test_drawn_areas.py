"""Service areas as drawing tools save them."""

import pytest

from tests.network.town import demand, network, send, set_network

pytestmark = pytest.mark.databases("sqlite")
PIN = {"type": "Point", "coordinates": [125, 35]}


def square(west):
    ring = [[west, 30], [west + 2, 30], [west + 2, 32], [west, 32], [west, 30]]
    return {"type": "Polygon", "coordinates": [ring]}


def drawing(*shapes):
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    return {"type": "FeatureCollection", "name": "districts", "features": features}


def test_a_drawings_polygons_together_are_the_area(dispatcher, carrier):
    apart = {"type": "GeometryCollection", "geometries": [square(126)]}
    saved = set_network(
        dispatcher, service_area=drawing(PIN, square(120), square(121), None, apart)
    )
    assert dispatcher.put("/v1/network", json=saved).json() == saved
    for lon, status in ((120.5, 200), (121.5, 200), (122.5, 200), (124, 422), (127, 200)):
        send(carrier, demand("a", location={"lat": 31, "lon": lon}), status=status)


@pytest.mark.parametrize(
    ("area", "cause"),
    [
        (drawing(), "has no polygon"),
        (drawing(PIN), "has no polygon"),
        (drawing(square(120), square(500_000)), "in degrees"),
    ],
)
def test_a_drawing_that_encloses_nothing_on_the_globe_is_refused(dispatcher, area, cause):
    refused = dispatcher.put("/v1/network", json=network(service_area=area))
    assert (refused.status_code, cause in refused.json()["detail"]) == (422, True)
