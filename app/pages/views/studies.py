"""Setting up a study, and reading its results."""

from fastapi import Response

from app.core.dependencies import RowId
from app.core.errors import ServiceError
from app.core.paging import Paging, PagingDep
from app.demands.queries import days_with_demands
from app.network.store import find_network, load_network
from app.pages.forms.studies import USUAL, study_request, study_sections
from app.pages.responses import download, page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer
from app.studies.ending import cancel_study, delete_study
from app.studies.results import list_studies, read_study
from app.studies.starting import start_study
from daybefore import Comparison
from daybefore._for_service.planning import comparison_csv

router = page_router()


@router.get("/studies")
def show_studies(viewer: DispatcherViewer, paging: PagingDep) -> Response:
    """Every study, and the form for a new one."""
    return _studies_page(viewer, paging)


@router.post("/studies")
def create_study(viewer: DispatcherViewer) -> Response:
    """Queue a study's runs."""

    def start() -> Response:
        request = study_request(viewer.form, load_network(viewer.session))
        return redirect(f"/studies/{start_study(viewer.session, request, viewer.caller.actor).id}")

    return viewer.attempt(start, lambda error: _studies_page(viewer, Paging(), error))


@router.get("/studies/{study_id}")
def show_study(viewer: DispatcherViewer, study_id: RowId) -> Response:
    """The results so far, as charts and a table."""
    return viewer.show("studies/study.html", study=read_study(viewer.session, study_id))


@router.get("/studies/{study_id}/results.csv")
def download_results(viewer: DispatcherViewer, study_id: RowId) -> Response:
    """The results so far, as a file."""
    table = comparison_csv(Comparison(scenarios=read_study(viewer.session, study_id).results))
    return download(table.encode("utf-8-sig"), "text/csv", f"study-{study_id}.csv")


@router.post("/studies/{study_id}/cancel")
def cancel(viewer: DispatcherViewer, study_id: RowId) -> Response:
    """Cancel the runs that have not ended."""
    cancel_study(viewer.session, study_id, viewer.caller.actor)
    return redirect(f"/studies/{study_id}")


@router.post("/studies/{study_id}/delete")
def delete(viewer: DispatcherViewer, study_id: RowId) -> Response:
    """Delete a study with its runs."""
    delete_study(viewer.session, study_id, viewer.caller.actor)
    return redirect("/studies", f"Study {study_id} is deleted.")


def _studies_page(viewer: Viewer, paging: Paging, error: ServiceError | None = None) -> Response:
    network = find_network(viewer.session)
    return viewer.show(
        "studies/list.html",
        error,
        studies=list_studies(viewer.session, paging),
        days=days_with_demands(viewer.session)[::-1],
        sections=study_sections(network) if network else [],
        typed=viewer.form.texts if error else USUAL,
    )
