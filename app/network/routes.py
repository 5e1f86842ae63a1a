"""The network's routes: as a whole, and a record at a time."""

from typing import Annotated, Any

from fastapi import APIRouter, Path
from pydantic import BaseModel

from app.accounts.callers import DISPATCHERS_ONLY, Dispatcher
from app.core.dependencies import SessionDep
from app.core.errors import NotFound
from app.core.paging import Page, PagingDep
from app.network import examples, records, schemas
from app.network.documents import JsonObject, described_body, patched, with_id
from app.network.schemas import Kind, Network
from app.network.store import find_network, hold_network, save_network

router = APIRouter(prefix="/v1/network", tags=["Network"], dependencies=[DISPATCHERS_ONLY])


@router.put("", openapi_extra=described_body(Network, examples.NETWORK))
def put_network(caller: Dispatcher, document: JsonObject, session: SessionDep) -> dict[str, Any]:
    """Replace the network: a problem file without `demands`, with a `timezone`."""
    return save_network(session, document, caller.actor).document()


@router.get("")
def get_network(session: SessionDep) -> dict[str, Any]:
    """The network as it was typed. It can be changed and put back."""
    network = find_network(session)
    if network is None:
        raise NotFound("There is no network yet. Set it with PUT /v1/network.")
    return network.document()


def _add_record_routes(kind: Kind, model: type[BaseModel]) -> None:
    noun, example = records.noun_of(kind), examples.NEW_RECORDS[kind]
    body = described_body(model, example)
    all_path = f"/{kind.replace('_', '-')}"
    one_path = f"{all_path}/{{id:path}}"
    in_path = Path(alias="id", examples=[example["id"]])

    def described(verb: str, description: str) -> dict[str, Any]:
        return {"name": f"{verb}_{noun.replace(' ', '_')}", "description": description}

    @router.get(all_path, name=f"list_{kind}", description=f"Every {noun}.")
    def list_all(session: SessionDep, paging: PagingDep) -> Page[dict[str, Any]]:
        return paging.slice(records.list_records(session, kind))

    @router.post(
        all_path, status_code=201, openapi_extra=body, **described("create", f"Add a {noun}.")
    )
    def create(caller: Dispatcher, document: JsonObject, session: SessionDep) -> dict[str, Any]:
        return records.create_record(session, kind, document, caller.actor)

    @router.get(one_path, **described("get", f"One {noun}."))
    def get(record_id: Annotated[str, in_path], session: SessionDep) -> dict[str, Any]:
        return records.get_record(session, kind, record_id)

    @router.put(one_path, openapi_extra=body, **described("put", f"Replace a {noun}, or add it."))
    def put(
        record_id: Annotated[str, in_path],
        caller: Dispatcher,
        document: JsonObject,
        session: SessionDep,
    ) -> dict[str, Any]:
        return records.save_record(session, kind, with_id(document, record_id), caller.actor)

    @router.patch(
        one_path,
        openapi_extra=described_body(dict[str, Any], dict(list(example.items())[-1:])),
        **described("change", f"Replace some fields of a {noun}. Null removes one."),
    )
    def change(
        record_id: Annotated[str, in_path],
        caller: Dispatcher,
        changes: JsonObject,
        session: SessionDep,
    ) -> dict[str, Any]:
        hold_network(session)
        document = patched(records.get_record(session, kind, record_id), changes)
        return records.save_record(session, kind, with_id(document, record_id), caller.actor)

    @router.delete(one_path, status_code=204, **described("delete", f"Remove a {noun}."))
    def remove(record_id: Annotated[str, in_path], caller: Dispatcher, session: SessionDep) -> None:
        records.delete_record(session, kind, record_id, caller.actor)


_add_record_routes("zones", schemas.Zone)
_add_record_routes("satellites", schemas.Satellite)
_add_record_routes("depots", schemas.Depot)
_add_record_routes("truck_types", schemas.TruckType)
_add_record_routes("freighter_types", schemas.FreighterType)
_add_record_routes("profiles", schemas.NamedProfile)
_add_record_routes("roster", schemas.RosterEntry)
