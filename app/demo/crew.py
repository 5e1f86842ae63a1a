"""The example day with a crew: named riders, their lunch, and crates that go back."""

import random
from typing import Any

from app.demo.city import example_demands, example_network

RIDERS = 10
_LUNCH = {"from": "10:30", "to": "11:30", "duration_s": 1800}
_HOURS = ({"from": "06:00", "to": "12:00"}, {"from": "06:30", "to": "14:00"})


def crew_network() -> dict[str, Any]:
    """The example network, whose cargo bikes are ridden by the riders of a roster."""
    network = example_network()
    (bike,) = network["freighter_types"]
    bike["breaks"] = [_LUNCH]
    roster = [
        {
            "id": f"Rider {number}",
            "type": bike["id"],
            "home": "bike-depot",
            "shift": _HOURS[number > RIDERS // 3],
        }
        for number in range(1, RIDERS + 1)
    ]
    return network | {"roster": roster}


def crew_demands() -> list[dict[str, Any]]:
    """The example's deliveries, and empty crates from every third of the wine merchant's shops."""
    chance, deliveries = random.Random(1), example_demands()
    returns = [
        {field: delivery[field] for field in ("carrier", "customer", "location", "zone", "windows")}
        | {"id": f"R{delivery['id'][1:]}", "kind": "pickup", "service_s": 120}
        | {"size": {"kg": (kg := chance.randint(6, 18)), "m3": kg / 100}}
        for delivery in [each for each in deliveries if each["carrier"] == "cantina"][::3]
    ]
    return deliveries + returns
