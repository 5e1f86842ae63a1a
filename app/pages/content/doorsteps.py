"""The personal data on a rider's sheet, and for how long a link shows it."""

import re
from datetime import date, timedelta

from sqlalchemy.orm import Session

from app.core import clock
from app.network.local_time import DayClock
from app.schedules.contacts import Contact, Contacts
from daybefore import Problem
from daybefore._for_service.formats import Demand

SHOWN_AFTER_THE_HORIZON = timedelta(hours=24)

_PHONE_NUMBER = re.compile(r"\+?[ (]*[0-9](?:[ ()./\-]{0,3}[0-9]){2,}")
_MOST_DIGITS = 15


class Doorsteps:
    """Whom a rider meets at each customer. A study's plan has no day, and so nobody."""

    def __init__(
        self, session: Session, day: date | None, problem: Problem, *, by_link: bool
    ) -> None:
        self._contacts = Contacts(session, day) if day else None
        self._has_expired = False
        if day and by_link:
            since_s = DayClock(day, problem.timezone or "UTC").elapsed(clock.now())
            since_s -= problem.horizon.end
            self._has_expired = since_s >= SHOWN_AFTER_THE_HORIZON.total_seconds()

    def contact(self, demand: Demand) -> Contact:
        """What may be shown of a demand now."""
        return Contact() if self._has_expired else self._stored(demand)

    def is_withheld(self, demand: Demand) -> bool:
        """Whether it has personal data that is no longer shown. Its place on the map goes too."""
        return self._has_expired and self._stored(demand) != Contact()

    def _stored(self, demand: Demand) -> Contact:
        if self._contacts is None:
            return Contact()
        return self._contacts.of(demand.carrier, demand.reference or demand.id, demand.customer)


def dialled(phone: str) -> str | None:
    """The first number in a typed text, as a phone dials it. After a "+", a "(0)" is not."""
    found = _PHONE_NUMBER.search(phone.replace("(0)", " ") if "+" in phone else phone)
    if found is None:
        return None
    # A slash follows the area code in some countries, and elsewhere parts two numbers.
    is_two = sum(map(str.isdigit, found[0])) > _MOST_DIGITS
    return re.sub(r"[^0-9+]", "", found[0].split("/")[0] if is_two else found[0])
