"""Every failure is a problem document, and no success is announced before its commit."""

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient

from app.accounts.tables import Key
from app.core import problem_documents
from app.core.database import Database
from app.core.dependencies import SessionDep


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v1/nothing", 404),
        ("PATCH", "/v1/keys", 405),
        ("GET", "/v1/keys/99", 404),
        ("GET", "/v1/keys/first", 404),
        ("GET", f"/v1/keys/{10**30}", 404),
        ("GET", "/v1/keys?limit=1001", 422),
        ("GET", "/v1/days/2027-02-30/runs", 422),
        ("GET", "/v1/days/86400/runs", 422),
        ("POST", "/v1/keys", 422),
    ],
)
def test_a_refusal_is_a_problem_document(dispatcher, method, path, status):
    response = dispatcher.request(method, path)

    assert response.headers["content-type"] == "application/problem+json"
    assert response.status_code == response.json()["status"] == status
    assert response.json().keys() >= {"type", "title", "detail"}


@pytest.mark.databases("sqlite")
def test_every_bad_field_is_named(dispatcher):
    response = dispatcher.post("/v1/keys", json={"role": "king", "nmae": "x"})

    assert {error["field"] for error in response.json()["errors"]} == {"role", "name", "nmae"}


def test_pages_of_a_list_join_up(dispatcher):
    for name in "abcde":
        dispatcher.post("/v1/carriers", json={"id": name})

    pages = [dispatcher.get(f"/v1/carriers?limit=2&offset={at}").json() for at in (0, 2, 4, 9)]

    assert [item["id"] for page in pages for item in page["items"]] == list("abcde")
    assert [page["next_offset"] for page in pages] == [2, 4, None, None]
    assert {page["total"] for page in pages} == {5}


def faulty_client(database):
    application = FastAPI()
    application.state.database = database
    problem_documents.install(application)

    @application.post("/fails-at-commit")
    def fail_at_commit(session: SessionDep):
        session.add(Key(digest="d", role="carrier", name="n", carrier="nobody"))
        return "stored"

    @application.post("/crashes")
    def crash():
        raise RuntimeError("a private matter")

    return TestClient(application, raise_server_exceptions=False)


def test_a_commit_that_fails_is_not_answered_with_success(database):
    assert faulty_client(database).post("/fails-at-commit").status_code == 409


def test_a_crash_tells_the_caller_nothing_private_and_a_lost_database_is_503(tmp_path):
    client = faulty_client(Database(f"sqlite:///{tmp_path}/absent/daybefore.db"))

    crash, lost = client.post("/crashes"), client.post("/fails-at-commit")

    assert (crash.json()["status"], "private" in crash.text) == (500, False)
    assert (lost.status_code, lost.headers["Retry-After"]) == (503, "2")
