"""Questions to the map: answered from the cache, or else by the server at the operator's rate."""

import hashlib
import json
import threading
from datetime import date, timedelta
from typing import Any

import httpx
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.addresses.nominatim import HITS, GeocoderError, Hit, search
from app.addresses.settings import GeocoderSettings
from app.addresses.spelling import folded
from app.addresses.tables import GeocoderRow, ReplyRow, StreetNameRow
from app.core.database import Database, database_time, insert, lock
from app.core.settings import load
from app.network.service_area import ServiceArea

FIRST_PAUSE_S = 1
LONGEST_PAUSE_S = 30
LONGEST_ASKED_PAUSE_S = 3600


class Interrupted(Exception):
    """The turn did not come: the process is stopping, or the caller cannot wait so long."""


class Geocoder:
    """Looks up streets, houses and towns for the addresses of one `day`, which dates the cache."""

    def __init__(
        self,
        database: Database,
        client: httpx.Client,
        area: ServiceArea,
        stopping: threading.Event,
        patience_s: float = float("inf"),
    ) -> None:
        self.day = date.min
        self._database, self._client, self._area = database, client, area
        self._stopping, self._patience_s = stopping, patience_s
        self.street_names: dict[str, list[str]] = {}
        """Every name of a street that the server has given, with its folded words."""
        with database.read() as session:
            for name in session.scalars(select(StreetNameRow.name)):
                self.street_names[name] = folded(name)

    def streets(self, name: str) -> list[Hit]:
        """Pieces of the streets in the service area that the server takes a name to mean."""
        return [hit for hit in self._nearby(street=name, layer="address") if hit.is_street]

    def houses(self, street: str, number: str, town: str | None = None) -> list[Hit]:
        """What the server finds for a house in the service area. It may be other things too."""
        where = {"city": town} if town else {}
        return self._nearby(street=f"{number} {street}", layer="address", dedupe=0, **where)

    def districts(self, name: str) -> list[Hit]:
        """The quarters, towns and countries of some name, wherever they are."""
        return [hit for hit in self._ask({"q": name, "limit": 10}) if hit.is_district]

    def anything(self, text: str) -> list[Hit]:
        """Whatever in the service area has these words, such as a shop of that name."""
        return self._nearby(q=text, limit=10)

    def require_an_answer(self) -> None:
        """Ask the server something harmless, past the cache. If it is down, this raises."""
        while not self._has_its_turn():
            pass
        self._fetch("probe", {"q": "street", "limit": 1})

    def _nearby(self, **question: Any) -> list[Hit]:
        if box := self._area.bounds():
            question |= {"viewbox": ",".join(f"{side:.4f}" for side in box), "bounded": 1}
        return [hit for hit in self._ask(question) if not self._area.refusal(hit.lat, hit.lon)]

    def _ask(self, question: dict[str, Any]) -> list[Hit]:
        asked = json.dumps([str(self._client.base_url), question], ensure_ascii=False).lower()
        digest = hashlib.sha256(asked.encode()).hexdigest()
        while (hits := self._cached(digest)) is None:
            if self._has_its_turn():
                hits = self._fetch(digest, question)
                break
        self.street_names |= {name: folded(name) for name in _street_names(hits)}
        return hits

    def _cached(self, digest: str) -> list[Hit] | None:
        with self._database.read() as session:
            reply = session.get(ReplyRow, digest)
        return None if reply is None else HITS.validate_python(reply.hits)

    def _has_its_turn(self) -> bool:
        """Take the next request of all workers, or else wait until that is due."""
        with self._database.write() as session:
            server = _held_server(session)
            wait_s = (server.next_request_at - database_time(session)).total_seconds()
            if wait_s <= 0:
                _pause(session, server)
                return True
        if wait_s > self._patience_s or self._stopping.wait(wait_s):
            raise Interrupted
        return False

    def _fetch(self, digest: str, question: dict[str, Any]) -> list[Hit]:
        try:
            hits = search(self._client, question)
        except GeocoderError as error:
            with self._database.write() as session:
                _back_off(session, error)
            raise
        with self._database.write() as session:
            server = _held_server(session)
            server.failures, server.trouble = 0, None
            # Counted from the reply, the gap holds however long this request took to arrive.
            _pause(session, server)
            reply = {"digest": digest, "hits": HITS.dump_python(hits, exclude_defaults=True)}
            names = [{"name": name} for name in _street_names(hits)]
            for table, rows in ((ReplyRow, [reply]), (StreetNameRow, names)):
                if rows:
                    statement = insert(session, table).values(day=self.day)
                    session.connection().execute(statement.on_conflict_do_nothing(), rows)
        return hits


def server_trouble(session: Session) -> str | None:
    """What went wrong with the last request, if it failed."""
    return session.scalar(select(GeocoderRow.trouble))


def _street_names(hits: list[Hit]) -> set[str]:
    return {name for hit in hits if hit.is_street for name in hit.names}


def _held_server(session: Session) -> GeocoderRow:
    lock(session, "geocoder")
    server = session.get(GeocoderRow, 1)
    if server is None:
        session.add(server := GeocoderRow(id=1, next_request_at=database_time(session), failures=0))
    return server


def _back_off(session: Session, error: GeocoderError) -> None:
    """Each failure in a row doubles the pause, up to a limit."""
    server = _held_server(session)
    own_s = min(FIRST_PAUSE_S * 2 ** min(server.failures, 20), LONGEST_PAUSE_S)
    _pause(session, server, max(own_s, min(error.retry_after_s, LONGEST_ASKED_PAUSE_S)))
    server.failures, server.trouble = server.failures + 1, error.detail


def _pause(session: Session, server: GeocoderRow, at_least_s: float = 0) -> None:
    gap = timedelta(seconds=max(at_least_s, 1 / load(GeocoderSettings).geocoder_per_second))
    server.next_request_at = max(server.next_request_at, database_time(session) + gap)
