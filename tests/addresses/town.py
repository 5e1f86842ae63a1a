"""A small town as OpenStreetMap data. Its streets run east, 220 m apart, in several languages."""

from itertools import count
from xml.etree.ElementTree import Element, SubElement, tostring

SOUTH, WEST = 45.455, 9.180

# Each street's tags, and its house numbers, which stand 78 m apart in this order.
STREETS = [
    ({"name": "Mill Road"}, ["1", "2", "12", "12 B", "14-16"]),
    ({"name": "Old Mill Road"}, ["1", "3"]),
    ({"name": "Gärtnerstraße"}, ["5", "7", "7a"]),
    ({"name": "Via Giuseppe Verdi"}, ["4", "12"]),
    ({"name": "Via 4 Novembre"}, ["9"]),
    ({"name": "Rue des Lilas", "name:nl": "Seringenstraat"}, ["8", "8 bis"]),
    ({"name": "Satamakatu"}, ["3", "6", "2", "4", "6"]),
    ({"name": "Esplanade"}, ["20"]),
    ({"name": "5th Avenue"}, ["30"]),
]
FAR_ROW = 40
"""The row of the village of Farley, which has a Mill Road too."""
LONE_ROW = -100
"""The row of a lane that lies in no town, but whose houses name one."""


def house(street, number):
    """Where a house of the town is."""
    row = [tags["name"] for tags, _ in STREETS].index(street)
    return spot(row, STREETS[row][1].index(number))


def spot(row, column):
    return {"lat": round(SOUTH + row * 0.002 + 0.0001, 6), "lon": round(WEST + column * 0.001, 6)}


def as_osm():
    root, ids, ways = Element("osm", version="0.6"), count(1), []

    def add(kind, tags, **attributes):
        texts = {name: str(value) for name, value in attributes.items()}
        element = SubElement(root, kind, id=str(next(ids)), version="1", **texts)
        for key, value in tags.items():
            SubElement(element, "tag", k=key, v=value)
        return element

    rows = dict(enumerate(STREETS)) | {FAR_ROW: ({"name": "Mill Road"}, ["2", "99"])}
    rows[LONE_ROW] = {"name": "Heath Lane"}, ["1"]
    for row, (tags, numbers) in rows.items():
        ends = [add("node", {}, lat=SOUTH + row * 0.002, lon=WEST + at) for at in (-0.001, 0.006)]
        ways.append((tags | {"highway": "residential"}, ends))
        postcode = "27000" if row == FAR_ROW else "20100"
        for column, number in enumerate(numbers):
            address = {"street": tags["name"], "housenumber": number, "postcode": postcode}
            address |= {"city": "Posttown"} if row == LONE_ROW else {}
            add("node", {f"addr:{key}": text for key, text in address.items()}, **spot(row, column))
    add("node", {"highway": "bus_stop", "name": "Esplanade 18"}, **spot(7, 3))
    add("node", {"place": "town", "name": "Norwick", "name:it": "Norvico"}, **spot(4, 2))
    add("node", {"place": "village", "name": "Farley"}, **spot(FAR_ROW, 2))
    for tags, ends in ways:
        way = add("way", tags)
        for end in ends:
            SubElement(way, "nd", ref=end.get("id"))
    return tostring(root, encoding="utf-8", xml_declaration=True)
