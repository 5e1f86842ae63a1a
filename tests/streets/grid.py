"""A small town of square blocks, and a real OSRM server for it."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from xml.sax.saxutils import quoteattr

from tests.days import small_day

OSRM = Path(os.environ.get("DAYBEFORE_TEST_OSRM", Path(sys.prefix) / "osrm")) / "osrm"
SIDE = 8
BLOCK_M = 100
ISLAND = 20  # A street on this row has no bridge to the town.


def corner(east, north):
    """The location that lies so many blocks from the town's south-west corner."""
    return {"lat": round(10 + north * 0.000904, 6), "lon": round(20 + east * 0.000912, 6)}


def write_streets(path, streets, node_tags=None):
    """An OpenStreetMap file. A street is its corners and its tags, and residential by default."""

    def written(tags):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())

    corners = sorted({point for points, _ in streets for point in points})
    numbers = {point: number for number, point in enumerate(corners, start=1)}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for point, number in numbers.items():
        place = 'lat="{lat}" lon="{lon}"'.format(**corner(*point))
        tags = written((node_tags or {}).get(point, {}))
        lines.append(f'<node id="{number}" version="1" {place}>{tags}</node>')
    for number, (points, tags) in enumerate(streets, start=1):
        lines.append(f'<way id="{number}" version="1">')
        lines += [f'<nd ref="{numbers[point]}"/>' for point in points]
        lines.append(written({"highway": "residential"} | tags) + "</way>")
    path.write_text("\n".join([*lines, "</osm>"]))


def build(folder, profile, smallest_island=1):
    """Build the routing data of the folder's `town.osm`, and return its path."""
    extract = [OSRM / "bin/osrm-extract", "-p", profile, "town.osm"]
    extract += ["--small-component-size", str(smallest_island)]
    environment = os.environ | {"LUA_PATH": f"{OSRM}/share/profiles/?.lua"}
    for command in (extract, [OSRM / "bin/osrm-contract", "town.osrm"]):
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    return folder / "town.osrm"


def prepare(folder):
    """The town's routing data for cars. The southernmost street is one-way, to the east."""
    streets = [[(east, north) for east in range(SIDE)] for north in [*range(SIDE), ISLAND]]
    streets += [[(east, north) for north in range(SIDE)] for east in range(SIDE)]
    tagged = [(streets[0], {"oneway": "yes"}), *((street, {}) for street in streets[1:])]
    write_streets(folder / "town.osm", tagged)
    return build(folder, OSRM / "share/profiles/car.lua")


@contextlib.contextmanager
def serving(data, *options):
    """Run a server on loopback, and yield its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [OSRM / "bin/osrm-routed", "-i", "127.0.0.1", "-p", str(port), *options, data]
    log = data.with_name(f"{port}.log")
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as server:
        try:
            while "waiting for requests" not in log.read_text():
                assert server.poll() is None, log.read_text()
                time.sleep(0.02)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def town_day(**doors):
    """A day with a demand at each door. The yard is beyond the map, which only bikes use."""
    return small_day(
        zones=[{"id": "yard", "location": corner(-40, 0)}],
        satellites=[{"id": "market", "location": corner(3, 3)}],
        depots=[{"id": "shed", "location": corner(3, 5)}],
        demands=[
            {"id": name, "location": location, "size": {"kg": 10}}
            for name, location in doors.items()
        ],
    )
