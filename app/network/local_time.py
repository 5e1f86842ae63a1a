"""Between a city's clocks and the seconds that have elapsed since a day's midnight."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

DAY_S = 86_400


class DayClock:
    """One day in one time zone.

    A *reading* is what the clocks show, in seconds, and passes 24 hours on the next morning.
    It differs from the elapsed time once the clocks have changed.
    """

    def __init__(self, day: date, timezone: str) -> None:
        self.day = day
        self.zone = ZoneInfo(timezone)
        self._face = datetime.combine(day, time())
        self._midnight = self._face.replace(tzinfo=self.zone).astimezone(UTC)

    def moment(self, elapsed_s: float) -> datetime:
        """The local moment that lies so long after midnight."""
        return (self._midnight + timedelta(seconds=elapsed_s)).astimezone(self.zone)

    def iso(self, elapsed_s: float) -> str:
        """The same moment as people read it: ISO 8601 with an offset."""
        return self.moment(elapsed_s).isoformat()

    def elapsed(self, moment: datetime) -> float:
        """The seconds from midnight to a moment that has an offset."""
        return (moment - self._midnight).total_seconds()

    def face(self, reading_s: float) -> datetime:
        """The date and time, with no offset, that a reading stands for."""
        return self._face + timedelta(seconds=reading_s)

    def reading(self, moment: datetime) -> float:
        """What the clocks show at a moment. One with no offset is taken as local."""
        local = moment.astimezone(self.zone) if moment.tzinfo else moment
        return (local.replace(tzinfo=None) - self._face).total_seconds()

    def when(self, reading_s: float) -> float:
        """When the clocks show a reading. Raises ValueError unless they show it exactly once."""
        first, second = self._candidates(reading_s)
        if first == second:
            return first
        face = self.face(reading_s)
        where = f"{face:%H:%M} on {face:%Y-%m-%d}"
        if first > second:
            raise ValueError(f"{where} does not exist in {self.zone}: the clocks skip it")
        raise ValueError(
            f"{where} exists twice in {self.zone}, as the clocks go back: "
            f"write {self.iso(first)} or {self.iso(second)}"
        )

    def when_first_reached(self, reading_s: float) -> float:
        """When the clocks first show a reading or jump past it.

        A time that repeats every day must mean something on the days of a change too.
        """
        first, second = self._candidates(reading_s)
        if first <= second:
            return first
        jump = second // 60 * 60
        while self.reading(self.moment(jump)) < reading_s:
            jump += 60
        return jump

    def _candidates(self, reading_s: float) -> tuple[float, float]:
        """The elapsed time by the offset before a change, and by the one after it."""
        local = self.face(reading_s).replace(tzinfo=self.zone)
        return self.elapsed(local), self.elapsed(local.replace(fold=1))
