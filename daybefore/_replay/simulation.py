"""What `simulate` returns. Times are seconds since midnight, and shares run from 0 to 1."""

from pydantic import BaseModel, ConfigDict

from daybefore._format.problem import Delays


class _Result(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Punctuality(_Result):
    """How the customer stops keep their windows."""

    on_time: float
    """The share of customer stops that start inside their window."""
    over_10_minutes_late: float
    """The share that start more than 10 minutes after it."""
    late_stops: float
    """How many stops are late in a day."""
    longest_lateness_s: float
    """How late the latest stop of a day is."""


class Overrun(_Result):
    """How often one kind of limit is passed."""

    share: float
    """The share of all stays at satellites, or for shifts of all vehicles' days, that pass it."""
    days: float
    """The share of days on which at least one does."""


class Overruns(_Result):
    """The limits that hold nobody back in a replay."""

    bays: Overrun
    """A vehicle arrives when all its tier's bays are taken."""
    calendars: Overrun
    """A stay begins before the satellite opens, or ends after it closes."""
    stays: Overrun
    """A stay passes `max_stay_s` or `max_wait_s`."""
    shifts: Overrun
    """A day ends after its shift or the horizon, or passes `max_duration_s`."""


class StopRisk(_Result):
    """How one customer stop fares."""

    vehicle: str
    """The freighter's id."""
    stop: int
    """The stop's index among that freighter's stops."""
    demand: str
    """The demand's id."""
    planned: float
    """When the plan starts service."""
    late: float
    """The chance that it is late."""
    likely_from: float
    """Service starts before this on 1 day in 20."""
    likely_to: float
    """Service starts after this on 1 day in 20."""


class HandOverRisk(_Result):
    """How one meeting of a truck and a freighter fares. Each figure is a mean over all days."""

    satellite: str
    """The satellite's id."""
    truck: str
    """The truck's id."""
    truck_stop: int
    """The index of its stop."""
    freighter: str
    """The freighter's id."""
    freighter_stop: int
    """The index of its stop."""
    planned: float
    """When the plan starts the freighter's work."""
    freighter_wait_s: float
    """How long the freighter waits for this truck, once it is there and is due to start."""
    truck_wait_s: float
    """How long the truck waits for this freighter, once it is done and is due to leave."""
    late_stops: float
    """How many customer stops are late, and would be on time without those waits."""
    lateness_s: float
    """The lateness that those waits add, summed over customer stops."""


class VehicleRisk(_Result):
    """How one vehicle's day ends."""

    vehicle: str
    """Its id."""
    planned_end: float
    """When the plan ends its day."""
    mean_end: float
    """When its day ends, on average."""
    over_shift: float
    """The chance that it passes its shift, the horizon or `max_duration_s`."""


class Reliability(Punctuality):
    """How a plan fares under delays, as a whole. The first figures are means over all days."""

    days: int
    """How many days were replayed."""
    seed: int
    """The seed of the random delays."""
    delays: Delays
    """The spreads that were used."""
    bad_day: Punctuality
    """Each figure as it is, or worse, on 1 day in 10."""
    overruns: Overruns
    """How often bays, calendars, longest stays and shifts are passed."""


class Simulation(Reliability):
    """How a plan fares under delays: as a whole, and at each stop, hand-over and vehicle."""

    stops: list[StopRisk]
    """Every customer stop, vehicle by vehicle."""
    handovers: list[HandOverRisk]
    """Every hand-over, in order of time."""
    vehicles: list[VehicleRisk]
    """Every truck, then every freighter."""

    def overall(self) -> Reliability:
        """The figures of the whole plan, without the lists."""
        return Reliability(**{name: getattr(self, name) for name in Reliability.model_fields})
