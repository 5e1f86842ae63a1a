"""Puts into words the proof that a demand cannot be served, where there is one."""

from daybefore._format.problem import Demand, Problem
from daybefore._format.values import clock
from daybefore._reasons.deliveries import Deliveries
from daybefore._reasons.pickups import Pickups
from daybefore._reasons.system import Blocked, Obstacle, System
from daybefore._reasons.vehicles import Reason, Vehicles

_WORDS = {
    Obstacle.NO_ALLOWED_PLACE: Reason(
        "no_satellite",
        "there is no satellite or direct zone that it and its vehicles may all use",
        "Allow it another satellite, or allow its vehicles its zone and a satellite.",
    ),
    Obstacle.NO_WAY_TO_HAND_OVER: Reason(
        "unreachable",
        "its vehicles have no way to {subject} and back, nor to any other place to load it",
        "Check the location of {subject}, and its travel times.",
    ),
    Obstacle.NO_WAY_TO_CUSTOMER: Reason(
        "unreachable",
        "its location is unreachable: no freighter has a way there and back",
        "Check its coordinates or its matrix `index`, and the travel times to and from it.",
    ),
    Obstacle.SHORT_STAY: Reason(
        "stay_too_short",
        "a truck needs {least:.0f} s at {subject} to hand it over, and may not stay so long",
        "Raise `max_stay_s` at {subject}.",
    ),
    Obstacle.CLOSED: Reason(
        "closed",
        "once it can be there, {subject} is not open long enough, or has no bay",
        "Lengthen the hours of {subject}, or make the freight available earlier.",
    ),
    Obstacle.RANGE: Reason(
        "out_of_range",
        "it takes at least {km:,.1f} km, which is beyond the range of {subject}",
        "Raise `range_m` of {subject}, or add a depot or a satellite nearer to it.",
    ),
    Obstacle.DURATION: Reason(
        "day_too_long",
        "it takes at least {minutes:,.0f} minutes, and {subject} may not work so long",
        "Raise `max_duration_s` of {subject}.",
    ),
    Obstacle.WINDOWS: Reason(
        "too_late",
        "no freighter can be there before {time}, and it has no time window from then on",
        "Give it a window that ends after {time}, or let the freight set out earlier.",
    ),
    Obstacle.SHIFT: Reason(
        "outside_shift",
        "{subject} cannot be back before {time}, after the end of its shift or of the horizon",
        "Lengthen the shift or the horizon, or give the demand earlier times.",
    ),
}
_PICKUP_WORDS = _WORDS | {
    Obstacle.NO_WAY_TO_HAND_OVER: _WORDS[Obstacle.NO_WAY_TO_HAND_OVER]._replace(
        why="its vehicles have no way to {subject} and back, nor to any other place to leave it"
    ),
    Obstacle.SHORT_STAY: _WORDS[Obstacle.SHORT_STAY]._replace(
        why="a truck needs {least:.0f} s at {subject} to take it over, and may not stay so long"
    ),
    Obstacle.CLOSED: _WORDS[Obstacle.CLOSED]._replace(
        remedy="Lengthen the hours of {subject}, or let it be picked up earlier."
    ),
    Obstacle.WINDOWS: _WORDS[Obstacle.WINDOWS]._replace(
        remedy="Give it a window that ends after {time}, or let a freighter set out earlier."
    ),
}


class Prover:
    """Proofs for the demands of one day."""

    def __init__(self, problem: Problem) -> None:
        system = System(problem)
        self._vehicles = Vehicles(system)
        self._deliveries, self._pickups = Deliveries(system), Pickups(system)
        self._has_satellites = bool(problem.satellites)

    def impossibility(self, demand: Demand) -> Reason | None:
        """Why no plan can serve the demand, or None where that cannot be shown."""
        freighters = self._vehicles.freighters_for(demand)
        if isinstance(freighters, Reason):
            return freighters
        trucks = self._vehicles.trucks_for(demand)
        journeys = self._pickups if demand.is_pickup else self._deliveries
        blocked = journeys.obstacle(
            demand, [] if isinstance(trucks, Reason) else trucks, freighters
        )
        if blocked is None:
            return None
        for_want_of_trucks = blocked.obstacle == Obstacle.NO_ALLOWED_PLACE and self._has_satellites
        if for_want_of_trucks and isinstance(trucks, Reason):
            return trucks
        return _in_words(blocked, _PICKUP_WORDS if demand.is_pickup else _WORDS)


def _in_words(blocked: Blocked, wording: dict[Obstacle, Reason]) -> Reason:
    subject, least = blocked.subject, blocked.least
    figures = {"km": least / 1000, "minutes": least / 60, "time": clock(least // 1)}
    words = wording[blocked.obstacle]
    return Reason(*(text.format(subject=subject, least=least, **figures) for text in words))
