import base64
import hashlib
import hmac
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from app.dispatch.starting import start_run
from app.retention import forget_before
from app.runs.schemas import RunRequest
from app.runs.tables import Run
from app.schedules.publishing import publish
from app.webhooks import delivery
from app.webhooks.delivery import deliver_due
from app.webhooks.hosts import refusal
from app.webhooks.outbox import announce_run
from tests.schedules.days import DAY, published, shared_day, shared_plan
from tests.service.runs import finished_run
from tests.service.submitting import expect
from tests.webhooks.receivers import receiving

on_sqlite = pytest.mark.databases("sqlite")


@pytest.fixture
def receiver(configure):
    with receiving() as allowed:
        configure(webhook_hosts=allowed.host)
        yield allowed


@pytest.fixture
def webhook(dispatcher, receiver, clock):
    return expect(dispatcher.post("/v1/webhooks", json={"url": f"{receiver.url}/hook"}))


def last_message(dispatcher, webhook):
    return expect(dispatcher.get(f"/v1/webhooks/{webhook['id']}/messages"))["items"][0]


def test_a_publication_is_sent_once_and_signed(database, dispatcher, receiver, webhook, clock):
    run_id = published(database, dispatcher)
    deliver_due(database)
    clock.advance(hours=1)
    deliver_due(database)

    ((path, headers, body),) = receiver.received
    assert path == "/hook"
    assert json.loads(body)["type"] == "run.published"
    assert json.loads(body)["data"] == {"run": run_id, "date": DAY, "version": 1}
    key = base64.b64decode(webhook["secret"].removeprefix("whsec_"))
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.new(key, signed, hashlib.sha256).digest()
    assert headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode()
    assert last_message(dispatcher, webhook)["status"] == "delivered"
    for route in ("/v1/webhooks", "/v1/audit"):
        assert webhook["secret"] not in dispatcher.get(route).text


def test_a_webhook_hears_the_events_that_it_chose(database, dispatcher, receiver, clock):
    events = ["run.succeeded", "run.failed"]
    expect(dispatcher.post("/v1/webhooks", json={"url": receiver.url, "events": events}))
    run_id = published(database, dispatcher)
    with database.write() as session:
        announce_run(session, session.get(Run, run_id))
        start_run(session, clock.now.date(), RunRequest(), "nightly", "a night with no network")
    deliver_due(database)

    heard = {(told := json.loads(sent.body))["type"]: told["data"] for sent in receiver.received}
    assert set(heard) == set(events)
    totals = {"served": 2, "unserved": 1, "cost": 145}
    assert heard["run.succeeded"] == {"run": run_id, "date": DAY, **totals}
    assert "network" in heard["run.failed"]["error"]


def test_a_change_that_is_rolled_back_sends_nothing(database, receiver, webhook):
    run_id = finished_run(database, shared_day(), shared_plan())
    with database.write_session() as session:
        publish(session, run_id, "desk")
        session.flush()
        session.rollback()
    deliver_due(database)
    assert receiver.received == []


def test_a_failed_attempt_is_repeated_later(database, dispatcher, receiver, webhook, clock):
    receiver.answer = lambda request: (500 if len(receiver.received) < 3 else 204, {}, b"")
    published(database, dispatcher)
    for wait_s, attempts in ((0, 1), (4, 1), (1, 2), (29, 2), (1, 3), (86_400, 3)):
        clock.advance(seconds=wait_s)
        deliver_due(database)
        assert len(receiver.received) == attempts
    assert len({sent.headers["webhook-id"] for sent in receiver.received}) == 1
    assert last_message(dispatcher, webhook)["status"] == "delivered"


@on_sqlite
def test_a_message_is_given_up_with_its_cause(database, dispatcher, receiver, webhook, clock):
    receiver.answer = lambda request: (503, {}, b"")
    published(database, dispatcher)
    for _ in range(11):
        deliver_due(database)
        clock.advance(days=1)
    message = last_message(dispatcher, webhook)
    assert (message["status"], message["attempts"]) == ("failed", 10)
    assert "503" in message["error"]

    forget_before(database, clock.now.date() - timedelta(days=1))
    assert expect(dispatcher.get(f"/v1/webhooks/{webhook['id']}/messages"))["items"] == []


def test_several_workers_send_each_message_once(database, dispatcher, receiver, webhook):
    for later_s in range(4):
        published(database, dispatcher, plan=shared_plan(later_s))
    with ThreadPoolExecutor(4) as workers:
        list(workers.map(deliver_due, [database] * 4))
    versions = [json.loads(sent.body)["data"]["version"] for sent in receiver.received]
    assert sorted(versions) == [1, 2, 3, 4]


@on_sqlite
def test_a_message_outlives_a_sender_that_dies(
    database, dispatcher, receiver, webhook, clock, monkeypatch
):
    published(database, dispatcher)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(delivery, "_send_all", lambda attempts: 1 / 0)
        deliver_due(database)
    clock.advance(minutes=1)
    deliver_due(database)
    assert len(receiver.received) == 1


@on_sqlite
def test_a_silent_receiver_is_not_waited_for(database, dispatcher, receiver, webhook, monkeypatch):
    monkeypatch.setattr(delivery, "DEADLINE_S", 0.1)
    test_over = threading.Event()
    receiver.answer = lambda request: test_over.wait() and (200, {}, b"")
    published(database, dispatcher)
    deliver_due(database)
    test_over.set()
    message = last_message(dispatcher, webhook)
    assert message["status"] == "pending"
    assert "did not answer" in message["error"]


@on_sqlite
def test_nothing_reaches_a_host_that_is_not_allowed(
    database, dispatcher, receiver, webhook, configure, clock, monkeypatch
):
    with receiving() as stranger:
        for url in (stranger.url, f"http://{receiver.host}@{stranger.host}/"):
            assert dispatcher.post("/v1/webhooks", json={"url": url}).status_code == 422

        monkeypatch.setenv("http_proxy", stranger.url)
        monkeypatch.setenv("no_proxy", "")
        receiver.answer = lambda request: (307, {"Location": stranger.url}, b"")
        published(database, dispatcher)
        deliver_due(database)
        assert "Redirects are not followed" in last_message(dispatcher, webhook)["error"]
        assert stranger.received == []

    configure(webhook_hosts="")
    clock.advance(minutes=1)
    deliver_due(database)
    assert "DAYBEFORE_WEBHOOK_HOSTS" in last_message(dispatcher, webhook)["error"]
    assert len(receiver.received) == 1


def test_a_deleted_webhook_hears_no_more(database, dispatcher, receiver, webhook):
    published(database, dispatcher)
    expect(dispatcher.delete(f"/v1/webhooks/{webhook['id']}"))
    deliver_due(database)
    assert receiver.received == []
    assert dispatcher.delete(f"/v1/webhooks/{webhook['id']}").status_code == 404


@pytest.mark.parametrize(
    ("address", "allowed"),
    [
        ("https://hooks.example/a?b=c", True),
        ("http://HOOKS.example:80", True),
        ("https://erp.example:8443/", True),
        ("https://hooks.example:8443/", False),
        ("https://erp.example/", False),
        ("https://hooks.example.other.example/", False),
        ("https://other.example/#hooks.example", False),
        ("https://user@hooks.example/", False),
        ("ftp://hooks.example/", False),
        ("hooks.example", False),
        ("https://hooks.example:port/", False),
    ],
)
def test_the_list_of_hosts_is_matched_exactly(configure, address, allowed):
    configure(webhook_hosts="Hooks.example, erp.example:8443")
    assert (refusal(address) is None) == allowed
