"""Cookies, CSRF tokens and headers."""

import pytest

from app.pages.sign_ins import COOKIE
from tests.pages.conftest import DAY
from tests.pages.signing import csrf_of

on_sqlite = pytest.mark.databases("sqlite")


def is_signed_in(client):
    return client.get("/keys", follow_redirects=False).status_code == 200


def test_the_cookie_is_new_hidden_from_scripts_and_not_the_key(anonymous, dispatcher):
    form = {"key": f" {dispatcher.key}\n", "csrf": csrf_of(anonymous.get("/sign-in"))}
    before = anonymous.cookies[COOKIE]
    cookie = anonymous.post("/sign-in", data=form, follow_redirects=False).headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=lax" in cookie
    assert before not in cookie
    assert dispatcher.key not in cookie
    assert is_signed_in(anonymous)
    assert anonymous.get("/v1/me").status_code == 401


@on_sqlite
def test_a_wrong_key_is_told_so(anonymous):
    form = {"key": "dbk_wrong", "csrf": csrf_of(anonymous.get("/sign-in"))}
    response = anonymous.post("/sign-in", data=form)
    assert (response.status_code, "This key is unknown" in response.text) == (401, True)


@on_sqlite
def test_signing_in_leads_only_to_this_site(desk, dispatcher):
    for then in (
        "//elsewhere.invalid",
        "/\\elsewhere.invalid",
        "https://elsewhere.invalid",
        "/\t/x",
    ):
        form = {"key": dispatcher.key, "then": then, "csrf": csrf_of(desk.get("/sign-in"))}
        assert desk.post("/sign-in", data=form, follow_redirects=False).headers["location"] == "/"


@on_sqlite
@pytest.mark.parametrize("ending", ["sign out", "revoke", "a week"])
def test_a_sign_in_ends(ending, clock, desk, dispatcher):
    cookie = desk.cookies[COOKIE]
    assert is_signed_in(desk)
    if ending == "sign out":
        desk.submit("/sign-out")
    elif ending == "revoke":
        desk.submit(f"/keys/{dispatcher.key_id}/revoke")
    else:
        clock.advance(days=7)
    assert desk.cookies[COOKIE] == cookie
    assert not is_signed_in(desk)


@on_sqlite
def test_a_form_needs_the_token_of_its_own_cookie(desk, signed_in, dispatcher, day):
    for token in ("", "é", signed_in(dispatcher).csrf):
        assert desk.post(f"/days/{day}/runs", data={"csrf": token}).status_code == 403
    assert dispatcher.get("/v1/runs").json()["total"] == 0


@on_sqlite
def test_failures_are_pages_under_the_same_policy(desk, signed_in, carrier):
    for client, path, status in [
        (desk, "/runs/9", 404),
        (desk, "/days/tomorrow", 422),
        (desk, "/track/unknown", 404),
        (signed_in(carrier), "/keys", 403),
        (desk, f"/days/{DAY}/schedule", 200),
    ]:
        response = client.get(path)
        assert (response.status_code, response.text[:15]) == (status, "<!doctype html>")
        assert response.headers["content-security-policy"].startswith("default-src 'none'")
        assert "unsafe" not in response.headers["content-security-policy"]


@on_sqlite
@pytest.mark.parametrize(
    ("path", "accept", "answer"),
    [
        ("/nothing", "text/html", "text/html"),
        ("/nothing", "*/*", "application/problem+json"),
        ("/v1/nothing", "text/html", "application/problem+json"),
    ],
)
def test_an_unknown_address_is_a_page_only_for_a_browser(anonymous, path, accept, answer):
    response = anonymous.get(path, headers={"Accept": accept})
    assert (response.status_code, response.headers["content-type"].split(";")[0]) == (404, answer)
