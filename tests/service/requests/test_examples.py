"""`/docs` needs no other host, and each route has an example that works."""

import re

import pytest

from tests.service.runs import work

pytestmark = pytest.mark.databases("sqlite")

METHODS = ["post", "put", "patch", "get", "delete"]
FIRST = [
    "PUT /v1/network",
    "POST /v1/days/{date}/demands",
    "POST /v1/days/{date}/runs",
    "POST /v1/runs/{id}/stop",
    "POST /v1/runs/{id}/publish",
    "POST /v1/network/roster",
    "POST /v1/runs/{id}/swap",
]
REFUSED = {
    "POST /v1/runs/{id}/cancel": 409,  # The example's run has succeeded by then.
    "GET /v1/tracking/{token}": 404,  # No token can be known beforehand.
    "GET /readyz": 503,  # This test has no worker.
}


def operations(description):
    """Every route, in an order in which a user could try them."""
    found = {
        f"{method.upper()} {path}": operation
        for method in METHODS
        for path, item in sorted(description["paths"].items(), reverse=method == "delete")
        if (operation := item.get(method))
    }
    return {name: found[name] for name in FIRST} | found


def example_body(description, operation):
    if "requestBody" not in operation:
        return None
    content = operation["requestBody"]["content"]["application/json"]
    if "example" in content:
        return content["example"]
    schema = content["schema"].get("anyOf", [content["schema"]])[0]
    if "$ref" in schema and "examples" not in schema:
        schema = description["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    return schema["examples"][0]


def example_request(description, name, operation):
    method, path = name.split()
    given = {"path": {}, "query": {}}
    for parameter in operation.get("parameters", []):
        if parameter["required"]:
            given[parameter["in"]][parameter["name"]] = parameter["example"]
    url, body = path.format(**given["path"]), example_body(description, operation)
    return {"method": method, "url": url, "params": given["query"], "json": body}


def test_every_route_has_an_example_that_works(dispatcher, client_for, database, configure, clock):
    clock.set("2027-02-28T09:00Z")
    description = dispatcher.get("/openapi.json").json()
    requests = {}
    for name, operation in operations(description).items():
        assert operation.get("description"), name
        requests[name] = example_request(description, name, operation)
    configure(webhook_hosts=requests["POST /v1/webhooks"]["json"]["url"].split("/")[2])
    client_for("customer", "1001", "acme")
    carrier, refusals = client_for("carrier", "acme"), {}

    for name, request in requests.items():
        is_a_carriers = re.search(r"/(demands|standing-orders|customers|upload-mapping)", name)
        response = (carrier if is_a_carriers else dispatcher).request(**request)
        if name == "POST /v1/runs/{id}/stop":
            work(database)
        if response.status_code != REFUSED.get(name) and not response.is_success:
            refusals[name] = response.text

    assert refusals == {}


def test_the_page_loads_nothing_from_elsewhere(anonymous):
    page = anonymous.get("/docs").text

    assets = re.findall(r'(?:src|href)="([^"]+)"', page)

    assert assets and all(anonymous.get(asset).status_code == 200 for asset in assets)
    assert all(asset.startswith("/") for asset in assets)
