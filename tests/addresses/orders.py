"""Short ways to send addresses, and to have them placed."""

import threading

from app.placing.background import place_waiting
from tests.network.town import DAY, answer, demand, send

ADDRESSES = f"/v1/days/{DAY}/addresses"


def send_addresses(client, *texts, **params):
    orders = (demand(str(at), location=None, address=text) for at, text in enumerate(texts))
    return send(client, *orders, **params)


def place(database):
    """What a worker's tick does."""
    place_waiting(database, threading.Event())


def addresses(client):
    return {each["address"]: each for each in answer(client.get(ADDRESSES))["items"]}
