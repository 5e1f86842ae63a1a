"""Making, linking and revoking keys."""

from fastapi import Response

from app.accounts import keys
from app.accounts.carriers import list_carriers
from app.accounts.schemas import CreatedKey, Link, NewKey
from app.core.dependencies import RowId
from app.core.errors import ServiceError
from app.core.paging import Paging, PagingDep
from app.pages.links import sign_in_link
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer
from daybefore._for_service.formats import validate

router = page_router()


@router.get("/keys")
def list_keys(viewer: DispatcherViewer, paging: PagingDep) -> Response:
    """Every key, and the form for a new one."""
    return _page(viewer, paging)


@router.post("/keys")
def create_key(viewer: DispatcherViewer) -> Response:
    """Make a key, and show it this once."""

    def create() -> Response:
        new = validate(NewKey, viewer.form.filled("role", "name", "carrier"))
        return _page(viewer, Paging(), keys.create_key(viewer.session, new, viewer.caller.actor))

    return viewer.attempt(create, lambda error: _page(viewer, Paging(), error=error))


@router.post("/keys/{key_id}/revoke")
def revoke_key(viewer: DispatcherViewer, key_id: RowId) -> Response:
    """Refuse a key from now on."""
    keys.revoke_key(viewer.session, key_id, viewer.caller.actor)
    return redirect("/keys", f"Key {key_id} is revoked.")


@router.post("/keys/{key_id}/link")
def link_customer(viewer: DispatcherViewer, key_id: RowId) -> Response:
    """Let a customer's key see a further label, or take one away."""
    link = validate(Link, viewer.form.filled("carrier", "customer"))
    change = keys.unlink_customer if viewer.form["remove"] else keys.link_customer
    change(viewer.session, key_id, link, viewer.caller.actor)
    return redirect("/keys", f"The labels of key {key_id} are changed.")


def _page(
    viewer: Viewer,
    paging: Paging,
    created: CreatedKey | None = None,
    error: ServiceError | None = None,
) -> Response:
    return viewer.show(
        "keys.html",
        error,
        keys=keys.list_keys(viewer.session, paging),
        carriers=list_carriers(viewer.session, Paging()).items,
        typed=viewer.form.texts if error else {},
        created=created,
        link=created and sign_in_link(viewer.site_url, created.key),
    )
