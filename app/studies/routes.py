"""Routes that start a study and read its results."""

from fastapi import APIRouter, Response

from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.bodies import download
from app.core.dependencies import RowId, SessionDep
from app.core.described import described_body
from app.core.paging import Page, PagingDep
from app.network.documents import JsonObject
from app.studies.ending import cancel_study, delete_study
from app.studies.results import list_studies, read_study
from app.studies.schemas import EXAMPLE, StudyRequest, StudySummary, StudyView
from app.studies.starting import start_study
from daybefore import Comparison
from daybefore._for_service.formats import validate
from daybefore._for_service.planning import comparison_csv

router = APIRouter(prefix="/v1/studies", tags=["Studies"], dependencies=[DISPATCHERS_ONLY])


@router.post(
    "", name="start_study", status_code=202, openapi_extra=described_body(StudyRequest, EXAMPLE)
)
def post_study(caller: Dispatcher, document: JsonObject, session: SessionDep) -> StudyView:
    """Queue a run for each scenario and seed. They wait behind the runs of real days."""
    study = start_study(session, validate(StudyRequest, document), caller.actor)
    return read_study(session, study.id)


@router.get("", name="list_studies")
def get_studies(paging: PagingDep, session: SessionDep) -> Page[StudySummary]:
    """Every study, newest first."""
    return list_studies(session, paging)


@router.get("/{id}")
def get_study(id: RowId, session: SessionDep) -> StudyView:
    """A study's progress, and its results so far."""
    return read_study(session, id)


@router.get(
    "/{id}/results.csv", response_class=Response, responses={200: {"content": {"text/csv": {}}}}
)
def get_study_results(id: RowId, session: SessionDep) -> Response:
    """The results so far, with a row for each scenario."""
    table = comparison_csv(Comparison(scenarios=read_study(session, id).results))
    return download(table.encode("utf-8-sig"), "text/csv", f"study-{id}.csv")


@router.post("/{id}/cancel", name="cancel_study")
def post_study_cancel(id: RowId, caller: Dispatcher, session: SessionDep) -> StudyView:
    """Cancel the runs that have not ended. The results of the others stay."""
    cancel_study(session, id, caller.actor)
    return read_study(session, id)


@router.delete("/{id}", name="delete_study", status_code=204)
def remove_study(id: RowId, caller: Dispatcher, session: SessionDep) -> None:
    """Delete a study with its runs and their plans."""
    delete_study(session, id, caller.actor)
