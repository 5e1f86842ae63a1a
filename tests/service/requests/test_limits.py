"""Requests past a limit are refused quickly and clearly, and those within it pass."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.accounts.rates import RateLimiter
from app.core.errors import ServiceError, TooMany
from app.core.json_scan import DEEPEST_NESTING, scan_json

pytestmark = pytest.mark.databases("sqlite")

JSON = {"Content-Type": "application/json"}


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b'{"id": NaN}', 422, "`id` must be a finite number"),
        (b'[{"id": "d7", "size": {"kg": -Infinity}}]', 422, "`0 (d7).size.kg`"),
        (b'{"id": 1e999}', 422, "finite"),
        (b'{"id": ' + b"9" * 5000 + b"}", 422, "100 digits"),
        (b'{"id": "a\\u0000b"}', 422, "NUL"),
        (b'{"id": "a\\\\\\u0000b"}', 422, "NUL"),
        (b'{"id": "a\\ud800"}', 422, "surrogate"),
        (b'{"id": "a\\udc00"}', 422, "surrogate"),
        (b'{"id": "\\ud800\\"\\udc00"}', 422, "surrogate"),
        ('{"id": "a\\u0000"}'.encode("utf-16"), 422, "NUL"),
        (b'{"id": "a\x00b"}', 400, "not JSON"),
        (b'{"id": "\xff\xfe"}', 400, "UTF-8"),
        (b'{"id": ', 400, "not JSON"),
        (b"[" * 100_000, 422, "nested"),
        (b"[" + b"[]," * 1_000_000 + b"[]]", 413, "lists and objects"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_harmful_body_is_refused_by_name(dispatcher, body, status, cause):
    response = dispatcher.post("/v1/carriers", content=body, headers=JSON)

    assert response.status_code == status
    assert response.headers["content-type"] == "application/problem+json"
    assert cause in response.json()["detail"]


@pytest.mark.parametrize("name", ["NaN", "[" * 99, "9" * 150, "1e999", "\\u0000", '"[', "😀"])
def test_text_that_only_looks_harmful_passes(dispatcher, name):
    response = dispatcher.post("/v1/carriers", content=json.dumps({"id": name}), headers=JSON)

    assert response.json()["id"] == name


VALUES = st.recursive(
    st.none() | st.floats(-1e99, 1e99) | st.text('[]{}"\\u0d8NaI😀\0\ud800', max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text('"[\\'), inner, max_size=3),
    max_leaves=8,
)


def depth(value):
    if isinstance(value, dict):
        value = list(value.values())
    return 1 + max(map(depth, value), default=0) if isinstance(value, list) else 0


def has_bad_text(value):
    if isinstance(value, str):
        return "\0" in value or "\ud800" in value
    members = value.values() if isinstance(value, dict) else value
    return isinstance(value, list | dict) and any(map(has_bad_text, members))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(VALUES, st.integers(DEEPEST_NESTING - 4, DEEPEST_NESTING))
def test_the_scan_agrees_with_a_parser(value, wrappings):
    for _ in range(wrappings):
        value = [value]
    try:
        scan_json(json.dumps(value).encode(), most_values=100)
        refused = False
    except ServiceError:
        refused = True

    assert refused == (has_bad_text(value) or depth(value) > DEEPEST_NESTING)


def test_a_string_may_span_the_chunks_of_the_scan():
    long_text = json.dumps(["[" * 3_000_000, "NaN"])

    scan_json(long_text.encode(), most_values=100)
    with pytest.raises(ServiceError, match="finite"):
        scan_json(f"[{long_text}, NaN]".encode(), most_values=100)


@pytest.mark.parametrize("streamed", [False, True])
def test_a_large_body_is_refused_whether_or_not_it_states_its_size(dispatcher, configure, streamed):
    configure(max_body_bytes=100)
    body = json.dumps({"id": "x" * 100}).encode()

    response = dispatcher.post("/v1/carriers", content=iter([body]) if streamed else body)

    assert (response.status_code, response.json()["limit_bytes"]) == (413, 100)


def test_a_large_body_is_not_parsed_for_a_stranger(anonymous):
    response = anonymous.post("/v1/carriers", content=b"[" * 100_000, headers=JSON)

    assert response.status_code == 401


@pytest.mark.parametrize("path", ["/v1/carriers/a%00b", "/v1/audit?action=%00"])
def test_an_address_with_nul_is_refused(dispatcher, path):
    assert dispatcher.get(path).status_code == 422


def test_a_key_past_its_rate_waits_and_others_do_not(dispatcher, carrier, configure):
    configure(requests_per_second=0.01, request_burst=2)

    answers = [carrier.get("/v1/me") for _ in range(3)]

    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert int(answers[2].headers["Retry-After"]) > 0
    assert dispatcher.get("/v1/me").status_code == 200


def test_the_default_rate_allows_300_a_second_but_not_a_flood(configure):
    now = 0.0
    limiter = RateLimiter(timer=lambda: now)
    for request in range(300 * 60):
        now = request / 300
        limiter.count("key")

    with pytest.raises(TooMany):
        for _ in range(10_000):
            limiter.count("key")
