"""What is stored so that a large run opens quickly shows the same as the run's whole files."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect
from pydantic_core import to_jsonable_python
from sqlalchemy import delete, func, select

from app.pages import stored_views
from app.pages.tables import StoredView
from app.retention import forget_before
from app.runs.excerpt_tables import ExcerptRow
from app.runs.tables import Run
from tests.crew import crew_day, crew_plan
from tests.outcomes.days import DAY, publish
from tests.service.runs import finished_run
from tests.service.submitting import submit_day


@pytest.fixture
def run(database, dispatcher):
    day = crew_day() | {"date": DAY, "timezone": "Europe/Rome"}
    submit_day(dispatcher, day)
    return publish(database, dispatcher, day, crew_plan())


@pytest.fixture
def desk(signed_in, dispatcher):
    return signed_in(dispatcher)


def pages(desk, paths):
    answers = [desk.get(path).raise_for_status() for path in paths]
    return [re.search(r"<main.*</main>", answer.text, re.DOTALL)[0] for answer in answers]


def count(database, table):
    with database.read() as session:
        return session.scalar(select(func.count()).select_from(table))


def test_a_sheet_from_its_excerpt_is_the_sheet_of_the_whole_plan(run, desk, database):
    listing = desk.get(f"/runs/{run}/sheets").text
    queries = re.findall(r'href="(\?(?:vehicle|satellite)=[^"]+)', listing)
    paths = [f"/runs/{run}/sheets{query}" for query in queries]
    assert count(database, ExcerptRow) >= len(paths) >= 3
    from_excerpts = pages(desk, paths)

    with database.write() as session:
        session.execute(delete(ExcerptRow))

    assert pages(desk, paths) == from_excerpts


def test_a_stored_view_is_the_one_that_a_request_works_out(run, desk, database, monkeypatch):
    def shown():
        with database.read() as session:
            parts = (
                stored_views.view_of(session, run).overview,
                stored_views.rounds_in(session, run),
            )
        return to_jsonable_python(parts), desk.get(f"/runs/{run}/drawing").json()

    worked_out = shown()
    stored_views.prepare_view(database)
    assert count(database, StoredView) == 0

    monkeypatch.setattr(stored_views, "LARGE_RUN", 1)
    stored_views.prepare_view(database)

    monkeypatch.delattr(stored_views, "load_plan")
    assert shown() == worked_out
    plainly = desk.get(f"/runs/{run}/drawing", headers={"Accept-Encoding": "identity"})
    assert "content-encoding" not in plainly.headers and plainly.json() == worked_out[1]


def test_the_browser_draws_a_stored_view(run, dispatcher, database, visit, monkeypatch):
    monkeypatch.setattr(stored_views, "LARGE_RUN", 1)
    stored_views.prepare_view(database)

    page = visit(f"/runs/{run}/plan#freighter=Rider+1", dispatcher)

    expect(page.locator("#details-name")).to_contain_text("Rider 1")
    expect(page.get_by_text("Loading the plan")).to_have_count(0)


def test_a_view_that_a_lost_worker_began_is_begun_again(database, clock, monkeypatch):
    clock.set(f"{DAY}T00:10+01:00")
    run = finished_run(database, crew_day() | {"date": DAY}, crew_plan())
    monkeypatch.setattr(stored_views, "LARGE_RUN", 1)

    def is_stored():
        stored_views.prepare_view(database)
        with database.read() as session:
            return session.get(StoredView, run).drawing is not None

    with monkeypatch.context() as lost:
        lost.delattr(stored_views, "plan_view")
        with pytest.raises(NameError):
            stored_views.prepare_view(database)

    assert not is_stored()
    clock.advance(minutes=16)
    assert is_stored()


def test_both_go_with_their_run(run, database, monkeypatch):
    monkeypatch.setattr(stored_views, "LARGE_RUN", 1)
    stored_views.prepare_view(database)
    assert count(database, StoredView) == 1

    forget_before(database, date(2030, 1, 1))

    assert [count(database, table) for table in (Run, StoredView, ExcerptRow)] == [0, 0, 0]


def test_a_large_runs_page_leaves_its_rounds_to_the_worker(run, desk, database, monkeypatch):
    monkeypatch.setattr(stored_views, "LARGE_RUN", 1)
    (waiting,) = pages(desk, [f"/runs/{run}"])
    assert "data-live" in waiting and "See the plan" in waiting and "Who does what" not in waiting

    stored_views.prepare_view(database)

    (ready,) = pages(desk, [f"/runs/{run}"])
    assert "Who does what" in ready and "data-live" not in ready


def test_a_run_too_old_for_the_worker_still_shows_its_rounds(run, desk, database, monkeypatch):
    monkeypatch.setattr(stored_views, "LARGE_RUN", 1)
    with database.write() as session:
        session.get(Run, run).finished_at -= 2 * stored_views.RECENT

    assert "Who does what" in pages(desk, [f"/runs/{run}"])[0]


@pytest.mark.parametrize("path", ["/runs/{run}", f"/days/{DAY}/today"])
def test_the_pages_of_a_list_of_vehicles_hold_each_one_once(run, desk, path):
    def vehicles(query):
        (page,) = pages(desk, [path.format(run=run) + query])
        return re.findall(r'<th>\s*<a href="[^"]*">([^<]+)</a>', page)

    everyone = vehicles("")

    assert len(everyone) >= 2
    for offset, name in enumerate(everyone):
        assert vehicles(f"?limit=1&offset={offset}") == [name]
