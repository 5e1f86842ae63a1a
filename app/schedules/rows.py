"""Turns a plan into the rows of a schedule, keeping the links and promises given before."""

import secrets
from collections import defaultdict
from typing import Any

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from app.core.settings import load
from app.network.local_time import DayClock
from app.schedules.promises import Starts, promise, replayed_starts
from app.schedules.settings import ScheduleSettings
from app.schedules.tables import DeliveryRow, Publication, UnservedRow
from daybefore import Problem
from daybefore._for_service.formats import Demand, Unserved
from daybefore._for_service.planning import Journey, PlannedDay, Span

# Carrier, id and customer. With the customer in it, an id that a carrier gives to someone
# else gets a new link, and the old link shows nothing of theirs.
_Identity = tuple[str | None, str, str | None]


def write_rows(
    session: Session, publication: Publication, previous: Publication | None, day: PlannedDay
) -> None:
    """Store every delivery and every unserved demand of a new publication."""
    maker = _RowMaker(session, publication, previous, day.problem)
    starts = replayed_starts(day)
    deliveries = [
        maker.delivery(
            one, day.window(one.at_customer), starts.get((one.freighter, one.at_customer.position))
        )
        for one in day.journeys.values()
    ]
    unserved = [maker.unserved(entry) for entry in day.plan.unserved]
    for table, rows in ((DeliveryRow, deliveries), (UnservedRow, unserved)):
        if rows:
            session.connection().execute(
                insert(table),
                [
                    {"publication_id": publication.id, "position": position, **row}
                    for position, row in enumerate(rows)
                ],
            )


class _RowMaker:
    def __init__(
        self,
        session: Session,
        publication: Publication,
        previous: Publication | None,
        problem: Problem,
    ) -> None:
        self._clock = DayClock(publication.day, publication.timezone)
        self._demands = {demand.id: demand for demand in problem.demands}
        self._width_s = load(ScheduleSettings).promise_minutes * 60
        self._tokens = defaultdict(_new_token, _tokens_of_the_day(session, publication))
        self._promises = _promises(session, previous, self._clock) if previous else {}

    def delivery(self, journey: Journey, window: Span, starts: Starts | None) -> dict[str, Any]:
        demand = journey.demand
        row = self._whose(demand)
        eta_s = round(journey.eta_s)
        earlier = self._promises.get((row["token"], journey.part))
        promised = promise(eta_s, window, self._width_s, earlier, starts)
        far_end = journey.far_end.stop
        at_far_end_s = far_end.arrive if demand.is_pickup else far_end.depart
        return row | {
            "part": journey.part,
            "pieces": journey.pieces,
            "size": {unit: round(amount, 9) for unit, amount in journey.size.items()},
            "location": demand.location.model_dump(exclude={"index"}, exclude_none=True),
            "eta": self._clock.moment(min(max(eta_s, promised.start), promised.end)),
            "promised_from": self._clock.moment(promised.start),
            "promised_to": self._clock.moment(promised.end),
            "zone": far_end.place,
            "leaves_zone_at": self._clock.moment(round(at_far_end_s)),
            "truck": journey.truck,
            "satellite": journey.satellite,
            "freighter": journey.freighter,
        }

    def unserved(self, entry: Unserved) -> dict[str, Any]:
        row = self._whose(self._demands[entry.demand])
        return row | {"reason": entry.reason, "detail": entry.detail}

    def _whose(self, demand: Demand) -> dict[str, Any]:
        submitted_id = demand.reference or demand.id
        return {
            "demand": submitted_id,
            "kind": demand.kind,
            "carrier": demand.carrier,
            "customer": demand.customer,
            "token": self._tokens[demand.carrier, submitted_id, demand.customer],
        }


def _new_token() -> str:
    return secrets.token_hex(16)


def _tokens_of_the_day(session: Session, publication: Publication) -> dict[_Identity, str]:
    tokens = {}
    for table in (DeliveryRow, UnservedRow):
        query = select(table.carrier, table.demand, table.customer, table.token).distinct()
        rows = session.execute(query.join(Publication).where(Publication.day == publication.day))
        for carrier, demand, customer, token in rows:
            tokens[carrier, demand, customer] = token
    return tokens


def _promises(
    session: Session, publication: Publication, clock: DayClock
) -> dict[tuple[str, int | None], Span]:
    query = select(
        DeliveryRow.token, DeliveryRow.part, DeliveryRow.promised_from, DeliveryRow.promised_to
    ).where(DeliveryRow.publication_id == publication.id)
    return {
        (token, part): Span(clock.elapsed(start), clock.elapsed(end))
        for token, part, start, end in session.execute(query)
    }
