"""An invented day in the centre of Bologna, made from a seed. No shop or carrier in it is real."""

import datetime
import math
import random
from typing import Any, NamedTuple

from daybefore import Problem, read_problem

TIMEZONE = "Europe/Rome"

_CENTRE_LAT, _CENTRE_LON = 44.4945, 11.3430
_METRES_PER_DEGREE = 111_195


class _Trade(NamedTuple):
    """A kind of shop: who supplies it, how much it orders, and when it takes deliveries."""

    name: str
    carrier: str
    kg: tuple[int, int]
    kg_per_m3: int
    windows: tuple[tuple[str, str], ...]


_EARLY, _MORNING, _LATE = ("07:00", "09:00"), ("08:30", "11:00"), ("10:00", "12:30")
_TRADES = (
    _Trade("Forno", "fresco", (15, 45), 220, (_EARLY,)),
    _Trade("Caffè", "fresco", (8, 35), 200, (_EARLY, _MORNING)),
    _Trade("Osteria", "cantina", (25, 70), 320, (_MORNING, _LATE)),
    _Trade("Enoteca", "cantina", (20, 60), 380, (_LATE,)),
    _Trade("Farmacia", "salute", (3, 15), 110, (_EARLY, _MORNING)),
    _Trade("Libreria", "pacchi", (8, 40), 260, (_MORNING, _LATE)),
    _Trade("Sartoria", "pacchi", (4, 20), 70, (_LATE,)),
)
_SIGNS = (
    *("Aurora", "Bussola", "Cometa", "Delfino", "Edera", "Fontana", "Girasole", "Lanterna"),
    *("Luna", "Magnolia", "Meridiana", "Nuvola", "Oliva", "Portico", "Quercia", "Rondine"),
    *("Salvia", "Stella", "Tiglio", "Torre", "Usignolo", "Vela", "Violetta", "Zafferano"),
)
# Each carrier's zone, and when its freight is there.
_CARRIERS = {
    "fresco": ("market", "05:30"),
    "cantina": ("market", "07:00"),
    "salute": ("rail-yard", "05:30"),
    "pacchi": ("rail-yard", "07:00"),
}
# Each quarter's satellite, in metres east and north of the main square. Its shops lie around it.
_QUARTERS = {
    "north-gate": (150, 1050),
    "east-gate": (1100, -80),
    "south-gate": (-60, -1050),
    "west-gate": (-1100, 150),
}


def example_day(seed: int = 1, demands: int = 150, date: datetime.date | None = None) -> Problem:
    """The example network with `demands` deliveries for four carriers."""
    day = {"demands": example_demands(seed, demands), "date": date and date.isoformat()}
    return read_problem(example_network() | day)


def example_network() -> dict[str, Any]:
    """Two zones, four satellites, a depot, and a fleet of trucks and cargo bikes."""
    return {
        "version": 1,
        "name": "Example city",
        "timezone": TIMEZONE,
        "horizon": {"from": "05:00", "to": "14:00"},
        "on_time": 0.98,
        "profiles": {
            "road": {"speed_kmh": 24, "detour": 1.35},
            "cycle": {"speed_kmh": 13, "detour": 1.3},
        },
        "zones": [
            {"id": "market", "location": _location(5200, 3400)},
            {"id": "rail-yard", "location": _location(-4800, 3900)},
        ],
        "satellites": [_satellite(name, *metres) for name, metres in _QUARTERS.items()],
        "depots": [{"id": "bike-depot", "location": _location(-80, 60)}],
        "truck_types": [
            {
                "id": "e-truck",
                "profile": "road",
                "capacity": {"kg": 1200, "m3": 8},
                "count": 5,
                "max_trips": 2,
                "load_s": 900,
                "unload_s": 300,
                "cost": {"fixed": 50, "per_trip": 5, "per_km": 1},
                "co2_g_per_km": 190,
            }
        ],
        "freighter_types": [
            {
                "id": "cargo-bike",
                "profile": "cycle",
                "capacity": {"kg": 180, "m3": 1.5},
                "count": 14,
                "load_s": 240,
                "parking_s": 60,
                "cost": {"fixed": 15, "per_trip": 1, "per_km": 4},
                "co2_g_per_km": 6,
            }
        ],
    }


def example_demands(seed: int = 1, count: int = 150) -> list[dict[str, Any]]:
    """Demands as a carrier would post them. One seed gives one list."""
    chance = random.Random(seed)
    shops = [(trade, sign) for trade in _TRADES for sign in _SIGNS]
    chance.shuffle(shops)
    demands = []
    for number in range(count):
        branch, shop = divmod(number, len(shops))
        trade, sign = shops[shop]
        customer = f"{trade.name} {sign}" + (f" {branch + 1}" if branch else "")
        demands.append(_demand(chance, number + 1, trade, customer))
    return demands


def _demand(chance: random.Random, number: int, trade: _Trade, customer: str) -> dict[str, Any]:
    zone, available_from = _CARRIERS[trade.carrier]
    kg = chance.randint(*trade.kg)
    opens, closes = chance.choice(trade.windows)
    return {
        "id": f"{trade.carrier[0].upper()}{number:03}",
        "carrier": trade.carrier,
        "customer": customer,
        "location": _shop_front(chance),
        "size": {"kg": kg, "m3": round(kg / trade.kg_per_m3, 3)},
        "zone": zone,
        "available_from": available_from,
        "windows": [{"from": opens, "to": closes}],
        "service_s": 180 if kg < 30 else 300,
    }


def _shop_front(chance: random.Random) -> dict[str, float]:
    east_m, north_m = chance.choice(list(_QUARTERS.values()))
    angle, away_m = chance.uniform(0, math.tau), 700 * math.sqrt(chance.uniform(0.05, 1))
    return _location(east_m + away_m * math.cos(angle), north_m + away_m * math.sin(angle))


def _satellite(name: str, east_m: float, north_m: float) -> dict[str, Any]:
    return {
        "id": name,
        "location": _location(east_m, north_m),
        "open": [{"from": "06:15", "to": "12:30"}],
        "truck_bays": 1,
        "freighter_bays": 3,
        "max_stay_s": 1800,
        "max_wait_s": 300,
    }


def _location(east_m: float, north_m: float) -> dict[str, float]:
    east_degrees = east_m / _METRES_PER_DEGREE / math.cos(math.radians(_CENTRE_LAT))
    return {
        "lat": round(_CENTRE_LAT + north_m / _METRES_PER_DEGREE, 5),
        "lon": round(_CENTRE_LON + east_degrees, 5),
    }
