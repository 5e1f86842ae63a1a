"""The personal data on a rider's sheet, and for how long a link shows it."""

from datetime import date, timedelta

from sqlalchemy.orm import Session

from app.core import clock
from app.network.local_time import DayClock
from app.schedules.contacts import Contact, Contacts
from daybefore import Problem
from daybefore._for_service.formats import Demand

SHOWN_AFTER_THE_HORIZON = timedelta(hours=24)


class Doorsteps:
    """Whom a rider meets at each customer. A study's plan has no day, and so nobody."""

    def __init__(
        self, session: Session, day: date | None, problem: Problem, *, by_link: bool
    ) -> None:
        ids = {demand.reference or demand.id for demand in problem.demands}
        self._contacts = Contacts(session, day, ids) if day else None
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
