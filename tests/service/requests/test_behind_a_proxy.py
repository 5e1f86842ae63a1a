"""The public address, and other settings that only a request would put to use."""

import subprocess
import sys

import pytest


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(("scheme", "is_secure"), [("https", True), ("http", False)])
def test_the_cookie_is_secure_where_the_public_address_is(anonymous, configure, scheme, is_secure):
    configure(public_url=f"{scheme}://city.example")
    assert ("Secure" in anonymous.get("/sign-in").headers["set-cookie"]) == is_secure


@pytest.mark.parametrize(
    ("setting", "value", "cause"),
    [
        ("public_url", "https://city.example/deliveries", "with no path"),
        ("map_tiles_url", "https://tiles.example/{z}/{x}/{y}?key={key}", "in place of {key}"),
    ],
)
def test_an_address_that_cannot_work_stops_the_start(configure, tmp_path, setting, value, cause):
    configure(**{setting: value})
    command = [sys.executable, "-m", "app.cli", "serve", "--port", "0"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 2
    assert ended.stderr.startswith(f"DAYBEFORE_{setting.upper()}: ") and cause in ended.stderr
