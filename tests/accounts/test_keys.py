"""Keys: their roles, their secrecy, their links and their end."""

import pytest
from sqlalchemy import select

from app.accounts.callers import authenticate
from app.accounts.tables import Key


def test_a_new_key_works_and_its_secret_is_stored_nowhere(dispatcher, anonymous, database):
    created = dispatcher.post("/v1/keys", json={"role": "carrier", "name": "acme"}).json()

    me = anonymous.get("/v1/me", headers={"Authorization": f"Bearer {created['key']}"}).json()

    assert (me["role"], me["carrier"]) == ("carrier", "acme")
    with database.read() as session:
        assert created["key"] not in str(session.execute(select(Key.__table__)).all())
    assert created["key"] not in dispatcher.get("/v1/keys").text + dispatcher.get("/v1/audit").text


def test_a_revoked_key_is_refused_and_still_listed(dispatcher, carrier):
    assert dispatcher.delete(f"/v1/keys/{carrier.key_id}").status_code == 204

    refusal = carrier.get("/v1/me")

    assert (refusal.status_code, refusal.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert dispatcher.get(f"/v1/keys/{carrier.key_id}").json()["revoked_at"] is not None
    latest = dispatcher.get("/v1/audit", params={"action": "key.revoke"}).json()["items"]
    assert [entry["actor"] for entry in latest] == [f"desk (key {dispatcher.key_id})"]


def test_only_a_dispatcher_makes_keys(carrier, anonymous):
    body = {"role": "dispatcher", "name": "other"}

    assert carrier.post("/v1/keys", json=body).status_code == 403
    assert anonymous.post("/v1/keys", json=body).status_code == 401


@pytest.mark.parametrize(
    "body",
    [{"role": "customer", "name": "1001"}, {"role": "dispatcher", "name": "a", "carrier": "b"}],
)
def test_a_key_needs_the_carrier_of_its_role(dispatcher, body):
    response = dispatcher.post("/v1/keys", json=body)

    assert response.status_code == 422
    assert "carrier" in response.json()["detail"]


def test_links_widen_what_a_customer_sees(dispatcher, customer, other_carrier, database):
    def pairs():
        with database.read() as session:
            return authenticate(session, customer.key).customers

    path, link = f"/v1/keys/{customer.key_id}/links", {"carrier": "bolt", "customer": "77"}

    assert dispatcher.post(path, json=link).json()["links"] == [link]
    assert pairs() == (("acme", "1001"), ("bolt", "77"))
    assert dispatcher.delete(path, params=link).status_code == 204
    assert pairs() == (("acme", "1001"),)
    assert dispatcher.post(f"/v1/keys/{other_carrier.key_id}/links", json=link).status_code == 409
    assert dispatcher.post(path, json={**link, "carrier": "nobody"}).status_code == 404


def test_a_carrier_is_created_renamed_and_deleted_once_it_has_nothing(dispatcher, client_for):
    assert dispatcher.post("/v1/carriers", json={"id": "bolt"}).status_code == 201
    assert dispatcher.post("/v1/carriers", json={"id": "bolt"}).status_code == 409
    dispatcher.put("/v1/carriers/bolt", json={"name": "Bolt Freight"})
    assert dispatcher.get("/v1/carriers").json()["items"] == [
        {"id": "bolt", "name": "Bolt Freight"}
    ]

    key_id = client_for("carrier", "bolt").key_id
    assert "still has keys" in dispatcher.delete("/v1/carriers/bolt").json()["detail"]
    dispatcher.delete(f"/v1/keys/{key_id}")

    assert dispatcher.delete("/v1/carriers/bolt").status_code == 204
    assert dispatcher.get("/v1/carriers/bolt").status_code == 404
