"""A small network for `/docs`. The examples of the other routes fit it."""

from typing import Any

ZONE: dict[str, Any] = {"id": "north", "location": {"lat": 45.52, "lon": 9.17}}
SATELLITE: dict[str, Any] = {
    "id": "market",
    "location": {"lat": 45.468, "lon": 9.182},
    "open": [{"from": "06:00", "to": "13:00"}],
    "open_by_weekday": {"sat": [{"from": "06:00", "to": "08:00"}], "sun": []},
    "open_by_date": {"2027-12-25": []},
    "truck_bays": 1,
    "freighter_bays": 3,
    "max_stay_s": 1800,
}
DEPOT: dict[str, Any] = {"id": "garage", "location": {"lat": 45.472, "lon": 9.19}}
TRUCK_TYPE: dict[str, Any] = {
    "id": "truck",
    "profile": "road",
    "capacity": {"kg": 1500, "m3": 10},
    "load_s": 900,
    "unload_s": 300,
    "cost": {"fixed": 120, "per_km": 1.1},
}
FREIGHTER_TYPE: dict[str, Any] = {
    "id": "bike",
    "profile": "lane",
    "capacity": {"kg": 150, "m3": 1.2},
    "count": 6,
    "count_by_weekday": {"sat": 2},
    "load_s": 240,
    "cost": {"fixed": 60, "per_km": 0.8},
}
ROSTER_ENTRY: dict[str, Any] = {
    "id": "Rider 1",
    "type": "bike",
    "home": "garage",
    "shift": {"from": "05:30", "to": "13:30"},
    "shift_by_weekday": {"sat": {"from": "06:00", "to": "10:00"}, "sun": "off"},
}
NETWORK: dict[str, Any] = {
    "version": 1,
    "timezone": "Europe/Rome",
    "horizon": {"from": "05:00", "to": "15:00"},
    "profiles": {"road": {"speed_kmh": 30, "detour": 1.3}, "lane": {"speed_kmh": 13}},
    "zones": [ZONE],
    "satellites": [SATELLITE],
    "depots": [DEPOT],
    "truck_types": [TRUCK_TYPE],
    "freighter_types": [FREIGHTER_TYPE],
    "on_time": 0.98,
}
NEW_RECORDS: dict[str, dict[str, Any]] = {
    "profiles": {"id": "footpath", "speed_kmh": 5, "detour": 1.2},
    "zones": ZONE | {"id": "port"},
    "satellites": SATELLITE | {"id": "station"},
    "depots": DEPOT | {"id": "shed"},
    "truck_types": TRUCK_TYPE | {"id": "lorry"},
    "freighter_types": FREIGHTER_TYPE | {"id": "trike"},
    "roster": ROSTER_ENTRY,
}
