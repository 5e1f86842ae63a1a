"""Walks every route and page as each role, with no key and with a revoked one."""

import io
import logging
import re
import zipfile

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient
from sqlalchemy import select

from app.tables import all_tables
from tests.access.rules import EVERYONE, RULES
from tests.days import demand
from tests.pages.signing import csrf_of, sign_in
from tests.service.submitting import DAY, expect

# Acme names Bolt wherever a request has room for it.
ORDER = demand("007", 1000, 0, kg=7, customer="1001", carrier="bolt")
ENTRY = {"id": "1001", "location": ORDER["location"], "carrier": "bolt"}
BODIES = {
    "/v1/days/{date}/demands": [ORDER],
    "/v1/days/{date}/demands/{id}": ORDER,
    "/v1/standing-orders/{id}": ORDER | {"id": "008", "weekdays": ["wed"]},
    "/v1/customers": [ENTRY],
    "/v1/customers/{id}": ENTRY,
    "/v1/upload-mapping": {"columns": {"Net": "kg"}},
}
FORM = {"carrier": "bolt", "demand": "crate", "confirm": "yes", "replace": "yes"}
FILE = ("demands.csv", "id,carrier,x,y,kg\n007,bolt,1000,0,7\n")
IDS = {"demands": "007", "standing-orders": "008", "customers": "1001", "carriers": "acme"}
METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"]


class Visitor:
    """Sends its key to the API, and its cookie to the pages."""

    def __init__(self, application, key):
        self.api = TestClient(
            application, headers={"Authorization": f"Bearer {key}"} if key else {}
        )
        self.browser = TestClient(application, follow_redirects=False)
        self.csrf = sign_in(self.browser, key) if key else csrf_of(self.browser.get("/sign-in"))

    def visit(self, method, path, url):
        query = {"carrier": "bolt"}
        if is_api(path):
            body = None if method in ("GET", "DELETE") else BODIES.get(path, {})
            return self.api.request(method, url, params=query, json=body)
        if method == "POST":
            return self.browser.post(url, data=FORM | {"csrf": self.csrf}, files={"file": FILE})
        return self.browser.request(method, url, params=query)


def is_api(path):
    return path.startswith(("/v1/", "/metrics"))


def urls(path, city, spare_key_id):
    """The path with records that exist, once for each format that it has."""
    kind = re.search(r"([\w-]+)/\{id\}|$", path)[1]
    values = {
        "date": DAY,
        "run_id": 1,
        "study_id": 1,
        "search_id": 1,
        "key_id": spare_key_id,
        "path": "icon.svg",
    }
    values |= {"id": {**IDS, "keys": spare_key_id}.get(kind, 1), "kind": "zones"}
    formats = ["csv", "xlsx"] + (["geojson", "ics"] if "schedule" in path else [])
    return sorted({path.format(**values, token=city.token, format=name) for name in formats})


def in_order(rule):
    """Reads first, and last whatever takes away something that other routes need."""
    method, path = rule
    return path == "/sign-out", METHODS.index(method), -len(path)


def refusal(response):
    """How a request was turned away, or None."""
    to_sign_in = response.headers.get("location", "").startswith("/sign-in")
    return {401: "unknown", 403: "forbidden"}.get(401 if to_sign_in else response.status_code)


def text_of(response):
    content = response.content
    if zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as workbook:
            content = b"".join(map(workbook.read, workbook.namelist()))
    # Calendars fold long lines.
    return (content.decode(errors="replace").replace("\r\n ", "") + str(response.headers)).lower()


def stored(database, **only):
    """Every row, or those with these values in the tables that have such columns."""
    with database.read() as session:
        return {
            name: sorted(map(repr, session.execute(select(table).filter_by(**only))))
            for name, table in all_tables().tables.items()
            if set(only) <= set(table.c.keys())
        }


def test_every_route_has_a_rule(shared_application):
    routes = {
        (method, route.path_format)
        for route in iter_route_contexts(shared_application.routes)
        for method in getattr(route, "methods", None) or ["GET"]
    }
    assert routes == set(RULES)


@pytest.fixture
def visitors(application, city, client_for, dispatcher, carrier, customer):
    revoked = client_for("dispatcher", "gone")
    keys = dict(
        zip(EVERYONE, (dispatcher.key, carrier.key, customer.key, None, revoked.key), strict=True)
    )
    visitors = {who: Visitor(application, key) for who, key in keys.items()}
    expect(dispatcher.delete(f"/v1/keys/{revoked.key_id}"))
    return visitors, [key for key in keys.values() if key], revoked.key_id


@pytest.mark.databases("sqlite")
def test_each_rule_holds_and_nobody_sees_or_changes_anothers_data(database, city, visitors, caplog):
    caplog.set_level(logging.DEBUG, "app")
    visitors, keys, spare_key_id = visitors
    faults, seen = [], dict.fromkeys(visitors, "")

    def walk(who, *, allowed):
        for method, path in sorted(RULES, key=in_order):
            if (who in RULES[method, path]) != allowed:
                continue
            expected = None if allowed else "unknown" if "key" in who else "forbidden"
            for url in urls(path, city, spare_key_id):
                response = visitors[who].visit(method, path, url)
                text = text_of(response)
                seen[who] += text
                is_wrong = refusal(response) != expected and path not in ("/sign-in", "/sign-out")
                if is_wrong or response.status_code == 500:
                    faults.append(f"{who}: {method} {url} gave {response.status_code}")
                if who != "dispatcher" and any(secret in text for secret in city.secrets):
                    faults.append(f"{who}: {method} {url} shows Bolt's data")

    everything, bolts = stored(database), stored(database, carrier="bolt")
    for who in EVERYONE:
        walk(who, allowed=False)
    assert stored(database) == everything
    for who in ("no key", "revoked key", "customer", "carrier"):
        walk(who, allowed=True)
    assert stored(database, carrier="bolt") == bolts
    assert stored(database, carrier="acme")["demands"] == []  # So Acme's requests did take effect.
    walk("dispatcher", allowed=True)

    assert faults == []
    assert all(secret in seen["dispatcher"] for secret in city.secrets)
    assert all(city.token in seen[who] for who in ("carrier", "customer"))
    logged = "".join(repr(vars(record)) for record in caplog.records if record.name[:3] == "app")
    assert "/v1/tracking/{token}" in logged
    for secret in (*keys, city.token):
        assert secret not in logged
    assert not any(key.lower() in text for key in keys for text in seen.values())


@pytest.mark.databases("sqlite")
def test_a_cookie_opens_no_route_and_a_key_opens_no_page(application, dispatcher):
    visitor = Visitor(application, dispatcher.key)
    assert visitor.browser.get("/v1/keys").status_code == 401
    assert refusal(visitor.api.get("/keys", follow_redirects=False)) == "unknown"
