"""Bodies for `/docs`. They fit the example network."""

from typing import Any

DEMAND: dict[str, Any] = {
    "id": "A-1",
    "customer": "1001",
    "location": {"lat": 45.4642, "lon": 9.19},
    "size": {"kg": 24.5, "m3": 0.2},
    "zone": "north",
    "available_from": "06:00",
    "windows": [{"from": "08:00", "to": "10:30"}],
    "service_s": 180,
    "name": "Shop 1",
    "address": "Via Torino 2, Milano",
    "phone": "+39 02 0000 0001",
    "notes": "Door code 1234",
    "parcels": 2,
}
CUSTOMER: dict[str, Any] = {
    "id": "1001",
    "location": DEMAND["location"],
    "windows": DEMAND["windows"],
    "service_s": 180,
}
STANDING_ORDER: dict[str, Any] = DEMAND | {"id": "bread", "weekdays": ["tue", "thu"]}
DEMANDS_CSV = (
    "id,customer,lat,lon,kg,m3,zone,available_from,window_from,window_to,service_s\n"
    "A-1,1001,45.4642,9.19,24.5,0.2,north,06:00,08:00,10:30,180\n"
)
CUSTOMERS_CSV = (
    "customer,lat,lon,window_from,window_to,service_s\n1001,45.4642,9.19,08:00,10:30,180\n"
)
