"""The network's routes: as a whole, and a record at a time."""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Response
from pydantic import BaseModel

from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.dependencies import SessionDep
from app.core.described import changes_to, described_body, described_reply
from app.core.errors import NotFound
from app.core.ids import ID_IN_PATH
from app.core.paging import Page, PagingDep
from app.network import examples, records, schemas
from app.network.documents import JsonObject, patched, with_id
from app.network.schemas import Kind, Network
from app.network.store import Fields, find_network, save_network
from app.network.tags import TAGGED, IfMatch, hold_if_match, network_tag, record_tag

router = APIRouter(prefix="/v1/network", tags=["Network"], dependencies=[DISPATCHERS_ONLY])


@router.put(
    "",
    openapi_extra=described_body(Network, examples.NETWORK),
    **described_reply(Network, **TAGGED),
)
def put_network(
    caller: Dispatcher,
    document: JsonObject,
    session: SessionDep,
    response: Response,
    if_match: IfMatch = None,
) -> Fields:
    """Replace the network: a problem file without `demands`, with a `timezone`."""
    hold_if_match(session, if_match)
    network = save_network(session, document, caller.actor)
    response.headers["ETag"] = network_tag(session)
    return network.document()


@router.get("", **described_reply(Network, **TAGGED))
def get_network(session: SessionDep, response: Response) -> Fields:
    """The network as it was typed. It can be changed and put back."""
    network = find_network(session)
    if network is None:
        raise NotFound("There is no network yet. Set it with PUT /v1/network.")
    response.headers["ETag"] = network_tag(session)
    return network.document()


def _tagged(response: Response, fields: Fields) -> Fields:
    response.headers["ETag"] = record_tag(fields)
    return fields


def _add_record_routes(kind: Kind, model: type[BaseModel]) -> None:
    noun, example = records.noun_of(kind), examples.NEW_RECORDS[kind]
    body = described_body(model, example)
    change_model = changes_to(model, f"{noun.title().replace(' ', '')}Change")
    all_path = f"/{kind.replace('_', '-')}"
    one_path = f"{all_path}/{ID_IN_PATH}"
    in_path = Path(alias="id", description=f"The {noun}'s id.", examples=[example["id"]])

    def described(verb: str, description: str, status: int = 200) -> dict[str, Any]:
        reply = {"status_code": 204} if status == 204 else described_reply(model, status, **TAGGED)
        return {"name": f"{verb}_{noun.replace(' ', '_')}", "description": description, **reply}

    page = described_reply(Page.__class_getitem__(model), **TAGGED)

    @router.get(all_path, name=f"list_{kind}", description=f"Every {noun}.", **page)
    def list_all(session: SessionDep, paging: PagingDep, response: Response) -> Page[Fields]:
        response.headers["ETag"] = network_tag(session)
        return paging.slice(records.list_records(session, kind))

    @router.post(all_path, openapi_extra=body, **described("create", f"Add a {noun}.", 201))
    def create(
        caller: Dispatcher,
        document: JsonObject,
        session: SessionDep,
        response: Response,
        if_match: IfMatch = None,
    ) -> Fields:
        hold_if_match(session, if_match)
        return _tagged(response, records.create_record(session, kind, document, caller.actor))

    @router.get(one_path, **described("get", f"One {noun}."))
    def get(record_id: Annotated[str, in_path], session: SessionDep, response: Response) -> Fields:
        return _tagged(response, records.get_record(session, kind, record_id))

    @router.put(one_path, openapi_extra=body, **described("put", f"Replace a {noun}, or add it."))
    def put(
        record_id: Annotated[str, in_path],
        caller: Dispatcher,
        document: JsonObject,
        session: SessionDep,
        response: Response,
        if_match: IfMatch = None,
    ) -> Fields:
        hold_if_match(session, if_match, kind, record_id)
        saved = records.save_record(session, kind, with_id(document, record_id), caller.actor)
        return _tagged(response, saved)

    @router.patch(
        one_path,
        openapi_extra=described_body(change_model, dict(list(example.items())[-1:])),
        **described("change", f"Replace some fields of a {noun}. Null removes one."),
    )
    def change(
        record_id: Annotated[str, in_path],
        caller: Dispatcher,
        changes: JsonObject,
        session: SessionDep,
        response: Response,
        if_match: IfMatch = None,
    ) -> Fields:
        hold_if_match(session, if_match, kind, record_id)
        document = patched(records.get_record(session, kind, record_id), changes)
        return put(record_id, caller, document, session, response)

    @router.delete(one_path, **described("delete", f"Remove a {noun}.", 204))
    def remove(
        record_id: Annotated[str, in_path],
        caller: Dispatcher,
        session: SessionDep,
        if_match: IfMatch = None,
    ) -> None:
        hold_if_match(session, if_match, kind, record_id)
        records.delete_record(session, kind, record_id, caller.actor)


_add_record_routes("zones", schemas.Zone)
_add_record_routes("satellites", schemas.Satellite)
_add_record_routes("depots", schemas.Depot)
_add_record_routes("truck_types", schemas.TruckType)
_add_record_routes("freighter_types", schemas.FreighterType)
_add_record_routes("profiles", schemas.NamedProfile)
_add_record_routes("roster", schemas.RosterEntry)
