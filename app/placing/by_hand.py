"""What people do about addresses. Audit entries name the carrier, and never the address."""

import threading
from datetime import date

from sqlalchemy import bindparam, delete, update
from sqlalchemy.orm import Session

from app.accounts.audit import record
from app.addresses.book import find_entries, has_geocoder, key_of, remember_answers
from app.addresses.geocoder import Geocoder, Interrupted
from app.addresses.matching import Match, match_address
from app.addresses.nominatim import GeocoderError, new_client
from app.addresses.settings import GeocoderSettings
from app.addresses.tables import AddressRow, ReplyRow
from app.core import clock
from app.core.database import Database
from app.core.errors import Conflict, Invalid, Unavailable
from app.core.settings import load
from app.demands.fit import Fit
from app.network.service_area import ServiceArea
from app.network.store import load_network
from app.placing.day import addresses_of
from app.placing.schemas import AddressAnswer

_PATIENCE_S = 10
_NO_SERVER = (
    "No address server is set up (DAYBEFORE_GEOCODER_URL). Paste coordinates, or click the map."
)


def place_address(session: Session, carrier: str | None, answer: AddressAnswer, actor: str) -> None:
    """Place every demand of a carrier to an address, now and from now on."""
    location = answer.location.model_dump(exclude_none=True)
    fit = Fit(load_network(session))
    misfits = (cause for _, cause in fit.misfits({"location": location}))
    if refusal := fit.outside(location) or next(misfits, None):
        raise Invalid(f"The address cannot be there: {refusal}.")
    placed = {"carrier": carrier, "address": answer.address, "location": location}
    entry = find_entries(session, [key_of(placed)]).get(key_of(placed))
    remember_answers(session, [placed], entry.last_day if entry else clock.now().date())
    record(session, actor, "address.place", carrier or "")


def look_again(session: Session, day: date, actor: str) -> int:
    """Ask the server anew about a day's unsure addresses, as after an update of its map."""
    if not has_geocoder():
        return 0
    unsure = sorted(
        (each.carrier or "", each.digest)
        for each in addresses_of(session, day)
        if each.placing == "unsure"
    )
    if unsure:
        requeue = update(AddressRow).filter_by(
            carrier=bindparam("whose"), digest=bindparam("which"), state="unsure"
        )
        session.connection().execute(
            requeue.values(state="waiting", doubt=None, candidates=None, tries=0),
            [{"whose": carrier, "which": digest} for carrier, digest in unsure],
        )
        session.execute(delete(ReplyRow))
    record(session, actor, "addresses.look_again", str(day), count=len(unsure))
    return len(unsure)


def find_now(database: Database, text: str) -> Match:
    """Look for an address anywhere on the server's map, while a person waits.

    It writes the cache, so on SQLite the caller must hold no transaction that writes.
    """
    url = load(GeocoderSettings).geocoder_url
    if url is None:
        raise Conflict(_NO_SERVER)
    with new_client(url) as client:
        geocoder = Geocoder(database, client, ServiceArea(None, []), threading.Event(), _PATIENCE_S)
        geocoder.day = clock.now().date()
        try:
            return match_address(text, geocoder)
        except Interrupted:
            raise Unavailable("The address server is busy or down. Try again soon.") from None
        except GeocoderError as error:
            raise Unavailable(f"The address server failed: {error.detail}.") from None
