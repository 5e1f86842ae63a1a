"""Logs are structured, and hold no secret."""

import json
import logging
import sys

import pytest

from app.operations.logs import Formatter


@pytest.mark.parametrize(
    "text",
    [
        "Bearer dbk_se-cr_et",
        "GET /track/se-cr_et",
        "GET /sheets/se-cr_et",
        "GET /v1/tracking/se-cr_et?x=1",
        "redis://:se-cr_et@host:6379/0",
        "postgresql://user:p@se-cr_et@host/name",
    ],
)
def test_a_secret_is_masked_in_a_message_and_in_its_traceback(text):
    try:
        raise ValueError(text)
    except ValueError:
        record = logging.makeLogRecord({"msg": text, "exc_info": sys.exc_info(), "run_id": 7})

    line = Formatter(as_json=True).format(record)

    assert "se-cr_et" not in line and "\n" not in line
    assert json.loads(line)["run_id"] == 7 and "ValueError" in json.loads(line)["message"]


@pytest.mark.databases("sqlite")
def test_a_request_is_logged_by_its_route_and_its_run(dispatcher, caplog):
    with caplog.at_level(logging.INFO, "app.operations.requests"):
        dispatcher.post("/v1/runs/7/cancel?private=matter")

    (record,) = [record for record in caplog.records if record.name.startswith("app.")]
    assert (record.getMessage(), record.run_id) == ("POST /v1/runs/{id}/cancel 404", 7)
