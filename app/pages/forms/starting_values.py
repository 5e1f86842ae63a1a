"""What the form of a new record starts with: figures that a first plan can be made with."""

from typing import Any

from app.network.schemas import Kind, Network

_CARGO_BIKE: dict[str, Any] = {
    "capacity": {"kg": 150, "m3": 1.5},
    "load_s": 300,
    "parking_s": 60,
    "cost": {"fixed": 15, "per_km": 0.2, "per_hour": 20},
    "co2_g_per_km": 6,
}
_TRUCK: dict[str, Any] = {
    "capacity": {"kg": 1200, "m3": 12},
    "load_s": 1200,
    "unload_s": 600,
    "cost": {"fixed": 60, "per_km": 0.5, "per_hour": 28},
    "co2_g_per_km": 250,
}


def starting_values(kind: Kind, network: Network) -> dict[str, Any]:
    """A typical record. Trucks take the fastest profile, and cargo bikes the slowest."""
    by_speed = sorted(network.profiles, key=lambda name: network.profiles[name].speed_kmh or 0)
    if kind == "truck_types":
        return _TRUCK | {"profile": next(reversed(by_speed), None)}
    if kind == "freighter_types":
        return _CARGO_BIKE | {"profile": next(iter(by_speed), None)}
    return {"speed_kmh": 15, "detour": 1.3} if kind == "profiles" else {}
