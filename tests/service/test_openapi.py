"""The OpenAPI document is fit to generate a client from, and such a client lives through a day."""

import datetime
import importlib
import os
import re
import subprocess
from pathlib import Path

import pytest

from app.network.examples import NETWORK
from tests.service.runs import work
from tests.service.servers import missing
from tests.service.submitting import DAY

GENERATOR = Path(__file__).parents[2] / ".venv/generator/bin"
FREE_FORM = {"AuditView.details"}
"""Objects whose fields cannot be known beforehand."""


@pytest.fixture(scope="module")
def document(shared_application):
    return shared_application.openapi()


def operations(document):
    return [operation for item in document["paths"].values() for operation in item.values()]


def fields(document):
    return {
        f"{name}.{field}": schema
        for name, record in document["components"]["schemas"].items()
        for field, schema in record.get("properties", {}).items()
    }


def is_untyped(schema):
    """Whether a schema, or a part of it, is an object that may hold anything."""
    parts = [*schema.get("anyOf", []), *([schema["items"]] if schema.get("items") else [])]
    is_open = schema.get("type") == "object" and schema.get("additionalProperties", True) is True
    return not schema or (is_open and "properties" not in schema) or any(map(is_untyped, parts))


def test_each_schema_has_one_plain_name(document):
    schemas = document["components"]["schemas"]

    assert [name for name in schemas if not re.fullmatch(r"[A-Z][A-Za-z]+", name)] == []
    assert {"Network", "NetworkZone", "Problem", "Zone", "Plan", "Delivery"} <= set(schemas)


def test_operation_ids_are_short_and_unique(document):
    ids = [operation["operationId"] for operation in operations(document)]

    assert [name for name in ids if len(name) > 26 or ids.count(name) > 1] == []


def test_every_field_and_parameter_is_described(document):
    parameters = {
        f"{operation['operationId']}({parameter['name']})": parameter
        for operation in operations(document)
        for parameter in operation.get("parameters", [])
    }

    described = fields(document) | parameters

    assert [name for name, schema in described.items() if not schema.get("description")] == []


def test_bodies_replies_and_fields_are_typed(document):
    schemas = fields(document)
    for operation in operations(document):
        for part, body in {"body": operation.get("requestBody"), **operation["responses"]}.items():
            if body and (content := body.get("content", {}).get("application/json")):
                schemas[f"{operation['operationId']} {part}"] = content["schema"]

    assert {name for name, schema in schemas.items() if is_untyped(schema)} == FREE_FORM


@pytest.fixture
def generated(anonymous, tmp_path, monkeypatch):
    """Imports a module of a client that openapi-python-client has just made."""
    if not (GENERATOR / "openapi-python-client").exists():
        missing("openapi-python-client (`make test` installs it)")
    (tmp_path / "openapi.json").write_bytes(anonymous.get("/openapi.json").content)
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = "--path openapi.json --config config.json --meta none --output-path generated"
    result = subprocess.run(
        [GENERATOR / "openapi-python-client", "generate", *options.split()],
        cwd=tmp_path,
        env={"PATH": os.environ["PATH"]},
        capture_output=True,
        text=True,
        check=True,
    )
    warnings = re.findall(r"(?:WARNING|Unable).*\n+(.*)", result.stdout + result.stderr)
    assert [text for text in warnings if not re.search("Unsupported content.type", text)] == []
    monkeypatch.syspath_prepend(tmp_path)
    return lambda name: importlib.import_module(f"generated.{name}")


@pytest.mark.databases("sqlite")
@pytest.mark.filterwarnings(
    "ignore::SyntaxWarning"
)  # The generator leaves a space to its formatter.
def test_a_generated_client_lives_through_a_day(generated, dispatcher, carrier, database):
    models, day = generated("models"), datetime.date.fromisoformat(DAY)

    def call(keyed, name, *arguments, **options):
        client = generated("client").Client(base_url="").set_httpx_client(keyed)
        return generated(f"api.{name}").sync(*arguments, client=client, **options)

    call(dispatcher, "network.put_network", body=models.Network.from_dict(NETWORK))
    change = models.SatelliteChange(freighter_bays=2)
    call(dispatcher, "network.change_satellite", "market", body=change)
    demand = models.NewDemand(
        id="A-1",
        location=models.Location(lat=45.4642, lon=9.19),
        windows=[models.LocalWindow(from_="08:00", to="10:30")],
    )
    receipt = call(carrier, "demands.send_demands", day, body=[demand])
    run = call(dispatcher, "runs.start_run", day, body=models.RunRequest(iteration_limit=20))
    work(database)
    publication = call(dispatcher, "schedules.publish_run", run.id)
    (delivery,) = call(carrier, "schedules.get_schedule", day).items

    assert (receipt.created, publication.version, delivery.demand) == (1, 1, "A-1")
    assert datetime.time(8) <= delivery.eta.time() <= datetime.time(10, 30)
    assert call(carrier, "demands.list_demands", day).items[0].location.lat == 45.4642
    assert call(dispatcher, "network.get_network").satellites[0].freighter_bays == 2
    assert call(dispatcher, "runs.get_run", run.id).figures.served == 1
    assert call(dispatcher, "runs.get_problem", run.id).demands[0].id == "acme:A-1"
    assert call(dispatcher, "runs.get_plan", run.id).freighters[0].id == delivery.freighter
