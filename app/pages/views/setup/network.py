"""The network: on a map, a record at a time, and as a file."""

import json
from typing import Any

from fastapi import Response

from app.core.errors import ServiceError
from app.network import records
from app.network.schemas import Kind
from app.network.store import find_network, hold_network, load_network, save_network
from app.pages.content.maps import site_map
from app.pages.forms.fields import edited, faults_by_label
from app.pages.forms.network import GENERAL, sections_of
from app.pages.forms.notation import HOURS
from app.pages.forms.overtaken import form_values, refuse_if_overtaken
from app.pages.forms.starting_values import starting_values
from app.pages.plain_words import plain
from app.pages.responses import download, page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer

_BLANK_NETWORK: dict[str, Any] = {
    "version": 1,
    "horizon": {"from": "05:00", "to": "15:00"},
    "on_time": 0.98,
    "profiles": {
        "road": {"speed_kmh": 25, "detour": 1.3},
        "lane": {"speed_kmh": 13, "detour": 1.3},
    },
}

router = page_router()


@router.get("/network")
def show_network(viewer: DispatcherViewer) -> Response:
    """The places on a map, and every record."""
    return _network_page(viewer)


@router.post("/network")
def save_general(viewer: DispatcherViewer) -> Response:
    """Change what holds for the whole city, or begin a network."""

    def save() -> Response:
        hold_network(viewer.session)
        network = find_network(viewer.session)
        document = network.document() if network else _BLANK_NETWORK
        refuse_if_overtaken(GENERAL, document, viewer.form.texts)
        document = edited(GENERAL, document, viewer.form.texts)
        with faults_by_label(GENERAL):
            save_network(viewer.session, document, viewer.caller.actor)
        return redirect("/network", "The network is saved.")

    return viewer.attempt(save, lambda error: _network_page(viewer, error))


@router.get("/network.json")
def download_network(viewer: DispatcherViewer) -> Response:
    """The network as a file, which can be changed and loaded again."""
    content = json.dumps(load_network(viewer.session).document(), indent=1, ensure_ascii=False)
    return download(content, "application/json", "network.json")


@router.get("/network/{kind}")
def show_record(viewer: DispatcherViewer, kind: Kind, id: str = "") -> Response:
    """The form of one record, or of a new one."""
    return _record_page(viewer, kind, id)


@router.post("/network/{kind}")
def save_record(viewer: DispatcherViewer, kind: Kind, id: str = "") -> Response:
    """Change, add or delete one record."""
    session, form, actor = viewer.session, viewer.form, viewer.caller.actor
    noun, back = plain(records.noun_of(kind)), _list_of(kind)

    def change() -> Response:
        hold_network(session)
        stored = records.get_record(session, kind, id) if id else {"id": form["id"]}
        sections = sections_of(kind, load_network(session))
        if id:
            refuse_if_overtaken(sections, stored, form.texts)
        if form["delete"]:
            records.delete_record(session, kind, id, actor)
            return redirect(back, f"The {noun} {id} is deleted.")
        document = edited(sections, stored, form.texts)
        with faults_by_label(sections):
            (records.save_record if id else records.create_record)(session, kind, document, actor)
        return redirect(back, f"The {noun} {document['id']} is saved.")

    return viewer.attempt(change, lambda error: _record_page(viewer, kind, id, error))


def _list_of(kind: Kind) -> str:
    return "/roster" if kind == "roster" else "/network"


def _network_page(viewer: Viewer, error: ServiceError | None = None) -> Response:
    network = find_network(viewer.session)
    stored = network.document() if network else _BLANK_NETWORK
    return viewer.show(
        "network/network.html",
        error,
        network=network,
        map=network and site_map(network),
        write_hours=HOURS.write,
        sections=GENERAL,
        **form_values(GENERAL, stored, viewer.form.texts, error),
    )


def _record_page(
    viewer: Viewer, kind: Kind, record_id: str, error: ServiceError | None = None
) -> Response:
    network = load_network(viewer.session)
    sections = sections_of(kind, network)
    stored = starting_values(kind, network)
    if record_id:
        stored = records.get_record(viewer.session, kind, record_id)
    return viewer.show(
        "network/record.html",
        error,
        kind=kind,
        back=_list_of(kind),
        noun=plain(records.noun_of(kind)),
        record_id=record_id,
        map=site_map(network) if kind in ("zones", "satellites", "depots") else None,
        sections=sections,
        **form_values(sections, stored, viewer.form.texts, error),
    )
