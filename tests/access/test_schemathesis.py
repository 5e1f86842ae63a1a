"""Requests made up from the API's description, valid and invalid. None may get a 5xx."""

import os

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from tests.service.submitting import DAY

EXAMPLES = int(os.environ.get("DAYBEFORE_TEST_FUZZ_EXAMPLES", 4))
SEED = int(os.environ.get("DAYBEFORE_TEST_FUZZ_SEED", 1))
METHODS = ["get", "post", "put", "patch", "delete"]


# PostgreSQL refuses more values than SQLite does. No worker runs, so nothing made up is contacted.
@pytest.mark.databases("postgresql")
def test_no_request_gets_a_server_error(application, city, client_for):
    schema = schemathesis.openapi.from_asgi("/openapi.json", application)
    operations = [result.ok() for result in schema.get_all_operations()]
    operations.sort(key=lambda operation: METHODS.index(operation.method))
    failures, statuses = {}, set()

    for operation in operations:
        if operation.path == "/readyz":  # It rightly answers 503 where there is no worker.
            continue
        # A new key for each route, since one of them revokes keys.
        key = client_for("dispatcher", "fuzzer").key
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode])

        def attempt(case, on_the_stored_day, key=key):
            if on_the_stored_day and "date" in (case.path_parameters or {}):
                case.path_parameters["date"] = DAY
            try:
                status = case.call(headers={"Authorization": f"Bearer {key}"}).status_code
            except Exception as error:
                status, cause = 500, repr(error)[:300]
            else:
                cause = status
            statuses.add(status)
            if status >= 500:
                failures[case.operation.label] = (
                    cause,
                    case.path_parameters,
                    case.query,
                    case.body,
                )

        fuzz(attempt, cases)

    assert failures == {}
    assert {200, 404, 422} <= statuses


def fuzz(attempt, cases):
    @seed(SEED)
    @settings(
        max_examples=EXAMPLES,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases, st.booleans())
    def run(case, on_the_stored_day):
        attempt(case, on_the_stored_day)

    run()
