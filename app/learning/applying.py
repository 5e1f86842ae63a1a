"""Writes learned values into the network."""

from collections.abc import Sequence
from typing import Literal

from pydantic import Field
from sqlalchemy.orm import Session

from app.accounts import audit
from app.core.bodies import Body
from app.core.errors import Conflict, Invalid
from app.learning.sampling import TIMES_OF_A_TYPE, level_of, starts_at_midnight
from app.network.schemas import Network
from app.network.store import Fields, hold_network, load_network, write_network
from app.network.validation import read_network


class Choice(Body):
    """A proposal that was accepted. It names a value and not a change, so twice is as once."""

    kind: Literal["delays", "service", "parking", "loading", "unloading", "speed", "times"]
    name: str
    value: float = Field(ge=0, le=10_000)


def apply_proposals(session: Session, choices: Sequence[Choice], actor: str) -> None:
    """Change the network. Runs that are started later plan with the new values."""
    if not choices:
        raise Invalid("Tick at least one value to apply.")
    hold_network(session)
    network = load_network(session)
    document = network.document()
    for choice in choices:
        _write(document, network, choice)
    write_network(session, read_network(document))
    audit.record(session, actor, "network.learn", network.name or "", values=choices)


def _write(document: Fields, network: Network, choice: Choice) -> None:
    name, value = choice.name, choice.value
    types = [*document.get("truck_types", []), *document.get("freighter_types", [])]
    fleets = {fleet["id"]: fleet for fleet in types}
    kind, level = level_of(network.profiles[name]) if name in network.profiles else (None, 1)
    if choice.kind == "delays":
        document.setdefault("delays", {})[name] = value
    elif choice.kind == "service":
        document["service_factor"] = value
    elif choice.kind in TIMES_OF_A_TYPE and name in fleets:
        fleets[name][TIMES_OF_A_TYPE[choice.kind]] = value
    elif choice.kind == kind == "speed":
        document["profiles"][name]["speed_kmh"] = value
    elif choice.kind == kind == "times":
        _slow_down(document["profiles"][name], value / level)
    else:
        raise Conflict(f"The network's {name!r} has changed or gone. Load the page again.")


def _slow_down(profile: Fields, by: float) -> None:
    """Times from a matrix or a street server are changed by congestion that lasts all day."""
    entries = profile.setdefault("congestion", [])
    if not entries or "factor" not in entries[0] or not starts_at_midnight(entries[0]["from"]):
        entries.insert(0, {"from": 0, "factor": 1})
    for entry in entries:
        if "factor" in entry:
            entry["factor"] = round(entry["factor"] * by, 6)
        else:
            rows = entry["durations_s"]
            entry["durations_s"] = [[cell and cell * by for cell in row] for row in rows]
