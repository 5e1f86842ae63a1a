"""Works through the addresses that wait. The queue is the address book, so it outlasts a restart.

Every worker's tick calls this. Two may take the same address: they share the cache and the rate,
and the first verdict stands.
"""

import logging
import threading
from typing import Any

from sqlalchemy import Row, select, update

from app.addresses.geocoder import Geocoder, Interrupted
from app.addresses.matching import Match, match_address
from app.addresses.nominatim import GeocoderError, SearchFailed, new_client
from app.addresses.settings import GeocoderSettings
from app.addresses.tables import AddressRow
from app.core.database import Database
from app.core.settings import load
from app.network.store import load_network

MOST_TRIES = 8
"""After so many, an address on which a working server fails is left to a person."""

_NEXT = (
    select(AddressRow.__table__)
    .where(AddressRow.state == "waiting")
    .order_by(AddressRow.tries, AddressRow.last_day)
    .limit(1)
)
_UNREADABLE = Match(doubt="Looking for this address failed.")

logger = logging.getLogger(__name__)


def place_waiting(database: Database, stopping: threading.Event) -> None:
    """Place addresses until none waits, or the server fails. The nearest day's go first."""
    url = load(GeocoderSettings).geocoder_url
    if url is None or (entry := _next(database)) is None:
        return
    with database.read() as session:
        area = load_network(session).area()
    with new_client(url) as client:
        geocoder = Geocoder(database, client, area, stopping)
        try:
            while entry is not None and not stopping.is_set():
                _place(database, geocoder, entry)
                entry = _next(database)
        except GeocoderError as error:
            logger.warning("Addresses wait for the geocoder, because %s.", error.detail)
        except Interrupted:
            pass


def _next(database: Database) -> Row[Any] | None:
    with database.read() as session:
        return session.execute(_NEXT).first()


def _place(database: Database, geocoder: Geocoder, entry: Row[Any]) -> None:
    geocoder.day = entry.last_day
    try:
        match = match_address(entry.text, geocoder)
    except GeocoderError as error:
        _change(database, entry, tries=entry.tries + 1)
        if not isinstance(error, SearchFailed) or entry.tries < MOST_TRIES:
            raise
        geocoder.require_an_answer()
        match = _UNREADABLE
    except (ArithmeticError, LookupError, ValueError) as error:
        # One odd line must not hold up the queue. The error's message could quote it.
        logger.error("An address could not be read: %s.", type(error).__name__)
        match = _UNREADABLE
    if match.house:
        location = match.house.model_dump(include={"lat", "lon"})
        _change(database, entry, state="placed", location=location, doubt=None)
    elif not match.knows_the_street and entry.doubt is None:
        # It may be mistyped, and the addresses behind it may yet bring the street's right name.
        _change(database, entry, tries=entry.tries + 1, doubt=match.doubt)
    else:
        candidates = [each.model_dump() for each in match.candidates]
        _change(database, entry, state="unsure", doubt=match.doubt, candidates=candidates)


def _change(database: Database, entry: Row[Any], **values: Any) -> None:
    """A person who has answered meanwhile is not overruled."""
    still_waiting = update(AddressRow).filter_by(
        carrier=entry.carrier, digest=entry.digest, state="waiting"
    )
    with database.write() as session:
        session.execute(still_waiting.values(values))
