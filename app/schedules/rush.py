"""The quick way to a customer's schedule. Customers make most requests, and many come at once.

One query brings several keys, each with the publication and the deliveries of its own label.
"""

import asyncio
from collections.abc import Sequence
from datetime import date
from operator import attrgetter
from typing import Any

from sqlalchemy import Row, bindparam

from app.accounts.callers import LIVE_KEYS, caller_of
from app.accounts.keys import digest_of
from app.accounts.tables import Key
from app.core.batching import Batcher
from app.core.database import Database
from app.core.paging import Paging
from app.demands.tables import DemandRow
from app.schedules.contacts import CONTACT_COLUMNS, Contact, add_contact
from app.schedules.outcome_tables import IS_OUTCOME_OF_DELIVERY, OutcomeRow
from app.schedules.reading import IS_WANTED, promised, read_schedule, schedule_of
from app.schedules.tables import DeliveryRow, Publication

_KEYS_WITH_DELIVERIES = (
    LIVE_KEYS.where(Key.digest.in_(bindparam("digests")))
    .add_columns(Publication.version, Publication.timezone, Publication.published_at)
    .add_columns(DeliveryRow.position, DeliveryRow.demand, DeliveryRow.token)
    .add_columns(DeliveryRow.customer, DeliveryRow.location, DeliveryRow.kind)
    .add_columns(DeliveryRow.part, DeliveryRow.pieces, DeliveryRow.size)
    .add_columns(DeliveryRow.eta, DeliveryRow.promised_from, DeliveryRow.promised_to)
    .add_columns(OutcomeRow.outcome, OutcomeRow.at)
    .add_columns(*(column.label(f"contact_{column.key}") for column in CONTACT_COLUMNS))
    .outerjoin(Publication, IS_WANTED)
    .outerjoin(
        DeliveryRow,
        (DeliveryRow.publication_id == Publication.id)
        & (DeliveryRow.carrier == Key.carrier)
        & (DeliveryRow.customer == Key.name),
    )
    .outerjoin(OutcomeRow, IS_OUTCOME_OF_DELIVERY)
    .outerjoin(
        DemandRow,
        (DemandRow.day == Publication.day)
        & (DemandRow.carrier == DeliveryRow.carrier)
        & (DemandRow.id == DeliveryRow.demand)
        & (DemandRow.customer == DeliveryRow.customer),
    )
)


def _rows_by_digest(
    topic: tuple[Database, date, int | None], digests: Sequence[str]
) -> dict[str, list[Row[Any]]]:
    database, day, version = topic
    wanted = {"digests": digests, "day": day, "version": version}
    found: dict[str, list[Row[Any]]] = {digest: [] for digest in digests}
    for row in database.glance(
        lambda session: session.connection().execute(_KEYS_WITH_DELIVERIES, wanted).all()
    ):
        found[row.digest].append(row)
    return found


# Each size of batch is a statement of its own for PostgreSQL to prepare, so they are few.
_lookups = Batcher(_rows_by_digest, most=8)


async def schedule_json(
    database: Database, secret: str, day: date, paging: Paging, version: int | None, base_url: str
) -> str:
    """What `read_schedule` gives the holder of a key, whoever that is."""
    rows = await _lookups.ask((database, day, version), digest_of(secret))
    caller = caller_of(rows)
    if caller.role != "customer" or len(caller.customers) > 1 or rows[0].version is None:
        return await asyncio.to_thread(
            database.glance,
            lambda session: read_schedule(
                session, caller, day, paging, version, base_url
            ).model_dump_json(),
        )
    own = sorted((row for row in rows if row.position is not None), key=attrgetter("position"))
    items = [promised(row, rows[0].timezone, base_url) for row in own]
    for item, row in zip(items, own, strict=True):
        item.outcome, item.outcome_at = row.outcome, row.at and row.at.astimezone(item.eta.tzinfo)
        add_contact(item, Contact(*(getattr(row, f"contact_{name}") for name in Contact._fields)))
    page = paging.slice(items)
    return schedule_of(day, rows[0], page, []).model_dump_json()
