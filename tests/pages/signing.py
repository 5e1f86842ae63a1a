"""Signing in to the pages with no browser."""

import re


def csrf_of(response):
    return re.search(r'name="csrf" value="(\w+)"', response.text)[1]


def sign_in(client, key):
    """Sign a client in, and return the token that its forms must carry."""
    form = {"key": key, "csrf": csrf_of(client.get("/sign-in"))}
    assert client.post("/sign-in", data=form, follow_redirects=False).status_code == 303
    return csrf_of(client.get("/sign-in"))
