"""Claims, fences and leases, one transaction at a time."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime

import pytest
from sqlalchemy import update

from app.runs import broker
from app.runs.queue import cancel_run, queue_run
from app.runs.schemas import RunOptions
from app.runs.tables import Run
from daybefore import read_problem
from tests.days import small_day
from worker import leases

LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)


@pytest.fixture
def step(database):
    def in_transaction(function, *arguments):
        with database.write() as session:
            return function(session, *arguments)

    return in_transaction


def queue(session, day=date(2027, 3, 1)):
    return queue_run(session, read_problem(small_day()), RunOptions(), "test", day).id


def let_time_pass(session):
    session.execute(update(Run).values(lease_until=LONG_AGO, sent_at=LONG_AGO))


def test_rival_workers_never_claim_one_run(step):
    run_ids = [step(queue) for _ in range(6)]

    with ThreadPoolExecutor(8) as workers:
        claims = list(workers.map(lambda _: step(leases.claim_next), range(12)))

    assert sorted(claim.run_id for claim in claims if claim) == run_ids


def test_a_day_goes_before_a_study(step):
    study, day = step(queue, None), step(queue)

    assert [step(leases.claim_next).run_id for _ in range(2)] == [day, study]


def test_only_an_expired_lease_is_taken_back_and_its_holder_is_fenced_out(step):
    step(queue)
    first = step(leases.claim_next)
    step(leases.requeue_expired)
    assert step(leases.hold, first) is not None

    step(let_time_pass)
    step(leases.requeue_expired)
    second = step(leases.claim_next)

    assert step(leases.hold, first) is None
    assert step(leases.hold, second).attempt == 2


def test_cancelling_fences_the_holder_out(step):
    run_id, claim = step(queue), step(leases.claim_next)

    step(cancel_run, run_id, "dispatcher")

    assert step(leases.hold, claim) is None


def test_three_lost_attempts_fail_a_run_however_many_ticks_race(step):
    run_id = step(queue)
    for _ in range(3):
        assert step(leases.claim_next) is not None
        step(let_time_pass)
        with ThreadPoolExecutor(4) as ticks:
            list(ticks.map(lambda _: step(leases.requeue_expired), range(4)))

    run = step(lambda session: session.get(Run, run_id))
    assert (run.status, run.failures) == ("failed", 3)
    assert "worker stopped answering" in run.error


def test_handing_back_is_no_failure(step):
    run_id = step(queue)
    for _ in range(5):
        claim = step(leases.claim_next)
        step(lambda session, claim: leases.hand_back(session, leases.hold(session, claim)), claim)

    assert step(leases.has_queued, run_id)


def test_an_id_is_sent_after_the_commit_and_again_once_overdue(step, database, monkeypatch):
    sent = []

    def send(run_ids):
        with database.read() as session:
            sent.extend(session.get(Run, run_id).id for run_id in run_ids)

    monkeypatch.setattr(broker, "send", send)
    run_id = step(queue)
    step(leases.resend_overdue)
    assert sent == [run_id]

    step(let_time_pass)
    step(leases.resend_overdue)
    step(leases.resend_overdue)

    assert sent == [run_id, run_id]
