"""Asking where to put satellites, and reading the answer."""

from datetime import date
from typing import Any

from fastapi import Response

from app.core.dependencies import RowId
from app.core.errors import ServiceError
from app.core.paging import Paging, PagingDep
from app.demands.queries import days_with_demands
from app.freezing.day import read_day
from app.network.store import find_network, load_network
from app.pages.content.maps import Marker, is_geographic, route_map, site_map
from app.pages.forms.sites import EFFORT, USUAL, search_request, typed_sites
from app.pages.responses import download, page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer
from app.runs.reading import load_plan, load_problem
from app.studies.sites.ending import cancel_search, delete_search
from app.studies.sites.results import list_searches, read_search
from app.studies.sites.rounds import start_search
from app.studies.sites.schemas import MOST_DAYS, SiteSearchView
from app.studies.sites.table import results_csv
from daybefore._for_service.formats import Location

router = page_router()


@router.get("/studies/sites")
def show_searches(viewer: DispatcherViewer, paging: PagingDep) -> Response:
    """Every search for sites, and the form for a new one."""
    return _form_page(viewer, paging)


@router.post("/studies/sites")
def create_search(viewer: DispatcherViewer) -> Response:
    """Queue a search's first round."""

    def start() -> Response:
        network = load_network(viewer.session)
        request = search_request(viewer.form, network, geographic=is_geographic(network.places()))
        search = start_search(viewer.session, request, viewer.caller.actor)
        return redirect(f"/studies/sites/{search.id}")

    return viewer.attempt(start, lambda error: _form_page(viewer, Paging(), error))


@router.get("/studies/sites/{search_id}")
def show_search(viewer: DispatcherViewer, search_id: RowId) -> Response:
    """The best sets so far, by the number of sites."""
    search = read_search(viewer.session, search_id)
    return viewer.show("sites/search.html", search=search, map=_map_of_the_best(viewer, search))


@router.get("/studies/sites/{search_id}/results.csv")
def download_results(viewer: DispatcherViewer, search_id: RowId) -> Response:
    """The same as a file."""
    table = results_csv(read_search(viewer.session, search_id).results)
    return download(table.encode("utf-8-sig"), "text/csv", f"sites-{search_id}.csv")


@router.post("/studies/sites/{search_id}/cancel")
def cancel(viewer: DispatcherViewer, search_id: RowId) -> Response:
    """Stop searching."""
    cancel_search(viewer.session, search_id, viewer.caller.actor)
    return redirect(f"/studies/sites/{search_id}")


@router.post("/studies/sites/{search_id}/delete")
def delete(viewer: DispatcherViewer, search_id: RowId) -> Response:
    """Delete a search with its runs."""
    delete_search(viewer.session, search_id, viewer.caller.actor)
    return redirect("/studies/sites", f"Search {search_id} is deleted.")


def _form_page(viewer: Viewer, paging: Paging, error: ServiceError | None = None) -> Response:
    network = find_network(viewer.session)
    if network is None:
        return redirect("/network")
    days = days_with_demands(viewer.session)[::-1][: 2 * MOST_DAYS]
    return viewer.show(
        "sites/form.html",
        error,
        searches=list_searches(viewer.session, paging),
        network=network,
        map=site_map(network, _customers(viewer, days[:1])),
        days=days,
        ticked=viewer.form.all("dates") if error else [str(day) for day in days[:3]],
        sites=typed_sites(viewer.form),
        sections=[EFFORT],
        typed=viewer.form.texts if error else USUAL,
    )


def _customers(viewer: Viewer, days: list[date]) -> list[Marker]:
    """Where the orders of some days go, so that a planner sees what the sites are to serve."""
    rows = (row for day in days for row in read_day(viewer.session, day).rows if row["location"])
    return [Marker(row["id"], Location.model_validate(row["location"])) for row in rows]


def _map_of_the_best(viewer: Viewer, search: SiteSearchView) -> dict[str, Any] | None:
    """The satellites of the best set, once the search is over."""
    if search.results.best is None or search.status == "running":
        return None
    best = search.results.best.sites
    run = next(run for run in search.runs if run.sites == best and run.status == "succeeded")
    problem = load_problem(viewer.session, run.id)
    return route_map(problem, load_plan(viewer.session, run.id))
