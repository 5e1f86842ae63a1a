"""A small town of square blocks, and a real OSRM server for it."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

from tests.days import small_day

OSRM = Path(os.environ.get("DAYBEFORE_TEST_OSRM", Path(sys.prefix) / "osrm")) / "osrm"
SIDE = 8
BLOCK_M = 100
ISLAND = 20  # A street on this row has no bridge to the town.


def corner(east, north):
    """The location that lies so many blocks from the town's south-west corner."""
    return {"lat": round(10 + north * 0.000904, 6), "lon": round(20 + east * 0.000912, 6)}


def write_town(path):
    """The southernmost street is one-way, to the east."""
    streets = [[(east, north) for east in range(SIDE)] for north in [*range(SIDE), ISLAND]]
    streets += [[(east, north) for north in range(SIDE)] for east in range(SIDE)]
    corners = sorted({point for street in streets for point in street})
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for number, point in enumerate(corners, start=1):
        lines.append(
            '<node id="{}" version="1" lat="{lat}" lon="{lon}"/>'.format(number, **corner(*point))
        )
    for number, street in enumerate(streets, start=1):
        lines.append(f'<way id="{number}" version="1">')
        lines += [f'<nd ref="{corners.index(point) + 1}"/>' for point in street]
        one_way = "yes" if number == 1 else "no"
        lines.append(f'<tag k="highway" v="residential"/><tag k="oneway" v="{one_way}"/></way>')
    path.write_text("\n".join([*lines, "</osm>"]))


def prepare(folder):
    """Build the routing data for cars, and return its path."""
    write_town(folder / "town.osm")
    profile = OSRM / "share/profiles/car.lua"
    extract = [OSRM / "bin/osrm-extract", "--small-component-size", "1", "-p", profile, "town.osm"]
    for command in (extract, [OSRM / "bin/osrm-contract", "town.osrm"]):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "town.osrm"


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
