"""Receivers behind a private authority, and receivers that answer nonsense."""

import ssl

import pytest

from app.webhooks.delivery import deliver_due
from tests.schedules.days import published
from tests.service.own_servers import certify
from tests.service.submitting import expect
from tests.webhooks.receivers import receiving

pytestmark = pytest.mark.databases("sqlite")


def hook(dispatcher, url):
    """Make a webhook, and return a reader of its message."""
    made = expect(dispatcher.post("/v1/webhooks", json={"url": url, "events": ["run.published"]}))
    return lambda: expect(dispatcher.get(f"/v1/webhooks/{made['id']}/messages"))["items"][0]


def test_a_private_authority_is_believed_once_it_is_named(
    database, dispatcher, configure, clock, monkeypatch, tmp_path
):
    authority, certificate, key = certify(tmp_path, "IP:127.0.0.1")
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with receiving(tls) as receiver:
        configure(webhook_hosts=receiver.host)
        message = hook(dispatcher, receiver.url)
        published(database, dispatcher)

        deliver_due(database)
        assert "CERTIFICATE_VERIFY_FAILED" in message()["error"]
        monkeypatch.setenv("SSL_CERT_FILE", str(authority))
        clock.advance(minutes=1)
        deliver_due(database)

        assert (message()["status"], len(receiver.received)) == ("delivered", 1)


@pytest.mark.parametrize("location", ["http://[", "mailto:desk", "http://xn--/", "https:relative"])
def test_a_malformed_redirect_holds_up_no_other_message(database, dispatcher, configure, location):
    with receiving() as odd, receiving() as sound:
        configure(webhook_hosts=f"{odd.host},{sound.host}")
        odd.answer = lambda request: (302, {"Location": location}, b"")
        refused, taken = hook(dispatcher, odd.url), hook(dispatcher, sound.url)
        published(database, dispatcher)
        deliver_due(database)

    assert taken()["status"] == "delivered"
    assert refused()["error"] == "The receiver answered HTTP 302. Redirects are not followed."
