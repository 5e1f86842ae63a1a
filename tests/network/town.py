"""A small town's network, and short ways to talk to the service about it."""

from copy import deepcopy
from datetime import date

from app.freezing.day import freeze_day
from app.network.examples import NETWORK

DAY = "2027-03-01"
"""A Monday."""


def network(**changes):
    return deepcopy(NETWORK) | changes


def window(start, end, **fields):
    return {"from": start, "to": end, **fields}


def demand(name, **fields):
    usual = {"location": {"lat": 45.465, "lon": 9.19}, "size": {"kg": 10}, "zone": "north"}
    return {"id": name} | usual | fields


def answer(response, status=200):
    assert response.status_code == status, response.text
    return response.json() if response.content else None


def set_network(dispatcher, **changes):
    return answer(dispatcher.put("/v1/network", json=network(**changes)))


def send(client, *demands, day=DAY, status=200, **params):
    return answer(client.post(f"/v1/days/{day}/demands", json=demands, params=params), status)


def listed(client, day=DAY, **params):
    return answer(client.get(f"/v1/days/{day}/demands", params=params))["items"]


def ids(client, day=DAY, **params):
    return [item["id"] for item in listed(client, day, **params)]


def frozen(database, day=DAY):
    with database.write() as session:
        return freeze_day(session, date.fromisoformat(day))


def hours(windows):
    return [(each.start / 3600, each.end / 3600) for each in windows]
