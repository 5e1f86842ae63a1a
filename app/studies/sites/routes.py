"""Routes that start a search for sites, and read its results."""

from fastapi import APIRouter

from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.dependencies import RowId, SessionDep
from app.core.paging import Page, PagingDep
from app.studies.sites.ending import cancel_search, delete_search
from app.studies.sites.results import list_searches, read_search
from app.studies.sites.rounds import start_search
from app.studies.sites.schemas import SiteSearchRequest, SiteSearchSummary, SiteSearchView

router = APIRouter(prefix="/v1/site-searches", tags=["Studies"], dependencies=[DISPATCHERS_ONLY])


@router.post("", status_code=202)
def start_site_search(
    request: SiteSearchRequest, caller: Dispatcher, session: SessionDep
) -> SiteSearchView:
    """Search for the best sets of candidate satellites. Its runs wait behind those of real days."""
    return read_search(session, start_search(session, request, caller.actor).id)


@router.get("")
def list_site_searches(paging: PagingDep, session: SessionDep) -> Page[SiteSearchSummary]:
    """Every search for sites, newest first."""
    return list_searches(session, paging)


@router.get("/{id}")
def get_site_search(id: RowId, session: SessionDep) -> SiteSearchView:
    """A search's progress, and its best sets so far."""
    return read_search(session, id)


@router.post("/{id}/cancel")
def cancel_site_search(id: RowId, caller: Dispatcher, session: SessionDep) -> SiteSearchView:
    """Stop searching. The results so far stay."""
    cancel_search(session, id, caller.actor)
    return read_search(session, id)


@router.delete("/{id}", status_code=204)
def delete_site_search(id: RowId, caller: Dispatcher, session: SessionDep) -> None:
    """Delete a search with its runs and their plans."""
    delete_search(session, id, caller.actor)
