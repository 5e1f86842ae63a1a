"""Starting a run, watching it, and ending or publishing it."""

import hashlib

from fastapi import Response

from app.core.dependencies import Day, RowId
from app.core.paging import PagingDep
from app.dispatch.starting import start_run
from app.dispatch.swapping import Swap, swap_rounds
from app.freezing.stale import staleness
from app.network.schemas import OFF
from app.network.store import find_network
from app.pages.content.charts import StepChart
from app.pages.content.rounds import Rounds
from app.pages.forms.runs import run_request
from app.pages.responses import page_router, redirect
from app.pages.stored_views import rounds_in
from app.pages.viewers import DispatcherViewer, Viewer
from app.runs import queue
from app.runs.reading import get_run, has_stored_plan, samples
from app.runs.schemas import RunView, Sample
from app.schedules.publishing import publish, published_run_id
from daybefore._for_service.formats import validate

MOST_ROUNDS = 200
"""On one page."""

router = page_router()


@router.post("/days/{date}/runs")
def start(viewer: DispatcherViewer, date: Day) -> Response:
    """Plan the day, from nothing or from an earlier plan with pins."""
    run = start_run(viewer.session, date, run_request(viewer.form), viewer.caller.actor)
    return redirect(f"/runs/{run.id}")


@router.get("/runs/{run_id}")
def watch(viewer: DispatcherViewer, run_id: RowId, paging: PagingDep) -> Response:
    """How a run stands. The page keeps itself up to date until the run ends."""
    run = RunView.model_validate(get_run(viewer.session, run_id))
    return viewer.show(
        "run/run.html",
        run=run,
        chart=_cost_chart(run, samples(viewer.session, run_id)),
        rounds=_rounds(viewer, run),
        paging=paging.at_most(MOST_ROUNDS),
        named=_at_work(viewer, run),
        has_plan=has_stored_plan(viewer.session, run_id),
        published=run.day and published_run_id(viewer.session, run.day),
    )


@router.post("/runs/{run_id}/stop")
def stop(viewer: DispatcherViewer, run_id: RowId) -> Response:
    """End a run with its best plan so far."""
    queue.stop_run(viewer.session, run_id, viewer.caller.actor)
    return redirect(f"/runs/{run_id}")


@router.post("/runs/{run_id}/cancel")
def cancel(viewer: DispatcherViewer, run_id: RowId) -> Response:
    """End a run with no plan."""
    queue.cancel_run(viewer.session, run_id, viewer.caller.actor)
    return redirect(f"/runs/{run_id}")


@router.post("/runs/{run_id}/publish")
def publish_run(viewer: DispatcherViewer, run_id: RowId) -> Response:
    """Make a run's plan the day's schedule. If the day has changed since, ask first."""
    run = get_run(viewer.session, run_id)
    if run.day and run.status == "succeeded":
        stale = staleness(viewer.session, run).sentences
        seen = hashlib.sha256(repr(stale).encode()).hexdigest()
        if stale and viewer.form["seen"] != seen:
            published = published_run_id(viewer.session, run.day)
            return viewer.show(
                "run/publish.html", run=run, stale=stale, seen=seen, published=published
            )
    publication = publish(viewer.session, run_id, viewer.caller.actor)
    notice = f"Run {run_id} is published as version {publication.version}."
    return redirect(f"/days/{publication.day}", notice)


@router.post("/runs/{run_id}/swap")
def swap(viewer: DispatcherViewer, run_id: RowId) -> Response:
    """Make a new run in which two riders have each other's round."""
    asked = validate(Swap, {"vehicles": viewer.form.all("vehicle")})
    run = swap_rounds(viewer.session, run_id, asked, viewer.caller.actor)
    notice = f"{' and '.join(asked.vehicles)} have swapped. Publish this run to tell them."
    return redirect(f"/runs/{run.id}", notice)


def _rounds(viewer: Viewer, run: RunView) -> Rounds | None:
    if run.status != "succeeded":
        return None
    return rounds_in(viewer.session, run.id)


def _at_work(viewer: Viewer, run: RunView) -> list[str]:
    """Those on the roster who could take a round on the run's day."""
    network = find_network(viewer.session)
    if network is None or run.day is None:
        return []
    return [entry.id for entry in network.roster if entry.shift_on(run.day) != OFF]


def _cost_chart(run: RunView, found: list[Sample]) -> StepChart | None:
    if not found:
        return None
    now_s = run.progress.elapsed_s if run.progress else 0
    end_s = run.options.time_limit_s if run.status == "running" else 0
    return StepChart.of([(sample.elapsed_s, sample.cost) for sample in found], now_s, end_s)
