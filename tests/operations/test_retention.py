"""Old days go, with all that names a customer."""

from sqlalchemy import select

from app.retention import forget_old_days
from app.tables import all_tables
from tests.days import small_day, small_plan
from tests.service.runs import finished_run
from tests.service.submitting import expect, submit_day

OLD, KEPT = "2027-03-01", "2027-03-02"


def tables_that_name(database, text):
    with database.read() as session:
        tables = all_tables().sorted_tables
        return [table.name for table in tables if text in str(session.execute(select(table)).all())]


def test_retention_removes_old_days_whole_and_nothing_else(dispatcher, database, clock, configure):
    clock.set("2027-02-28T12:00Z")
    for day in (OLD, KEPT):
        problem = small_day(date=day, timezone="Europe/Rome")
        for demand in problem["demands"]:
            demand.update(carrier="acme", customer=f"customer of {day}")
        submit_day(dispatcher, problem, day)
        run_id = finished_run(database, problem, small_plan())
        expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))
    holders = tables_that_name(database, f"customer of {OLD}")
    clock.set("2027-04-01T12:00Z")
    forget_old_days(database)
    assert tables_that_name(database, f"customer of {OLD}") == holders != []

    configure(retention_days=30)
    forget_old_days(database)

    assert tables_that_name(database, f"customer of {OLD}") == []
    assert tables_that_name(database, f"customer of {KEPT}") == holders
    assert dispatcher.get(f"/v1/days/{KEPT}/schedule").json()["total"] == 2
