"""Planned and real times side by side, over a range of days, with the values that they suggest."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from statistics import fmean
from typing import Literal

import numpy as np
from sqlalchemy import select, union
from sqlalchemy.orm import Session

from app.demands.rows import frozen_id
from app.demands.tables import DemandRow
from app.learning.fitting import Estimate, fit
from app.learning.legs import evidence_of
from app.learning.sampling import TIMES_OF_A_TYPE, Timed, Unknown, Uses, level_of, sample_of, timed
from app.network.schemas import Network
from app.outcomes.forecast import GRACE_S
from app.outcomes.marks import marks_of
from app.outcomes.published import PublishedDay, read_day
from app.outcomes.tables import CallRow
from app.runs.reading import get_run
from app.schedules.outcome_tables import OutcomeRow
from app.schedules.publishing import current_publication
from daybefore._for_service.formats import Delays
from daybefore._for_service.planning import PlannedDay, replayer

USUAL_DAYS, MOST_DAYS = 28, 120
STRONG, FAIR = 0.15, 0.35
"""The widest margins, as shares of the value, with which evidence is called so."""
_FEWEST_LEGS, _FEWEST_VEHICLE_DAYS = 30, 5

Strength = Literal["strong", "fair", "too little"]


@dataclass(frozen=True)
class Finding:
    """One value as the street has it, and what that rests on."""

    found: Estimate
    legs: int
    vehicle_days: int

    @property
    def strength(self) -> Strength:
        """How far to trust it."""
        if self.legs < _FEWEST_LEGS or self.vehicle_days < _FEWEST_VEHICLE_DAYS:
            return "too little"
        value, margin = self.found
        return (
            "strong"
            if margin <= STRONG * value
            else "fair"
            if margin <= FAIR * value
            else "too little"
        )


@dataclass(frozen=True)
class Duration(Finding):
    """The mean seconds of one kind of drive or work."""

    of: Unknown
    planned_s: float


@dataclass(frozen=True)
class Proposal(Finding):
    """A value for the network. `kind` and `name` say which, as `apply_proposals` takes them."""

    kind: str
    name: str
    present: float


@dataclass
class Lessons:
    """All that some days' marks teach."""

    days: list[date] = field(default_factory=list)
    marks: int = 0
    ignored: int = 0
    """Marks that were made in a batch afterwards."""
    stops: int = 0
    on_time: float | None = None
    expected_on_time: float | None = None
    """What the replay says of those plans."""
    durations: list[Duration] = field(default_factory=list)
    proposals: list[Proposal] = field(default_factory=list)


def learn(session: Session, network: Network, most_days: int = USUAL_DAYS) -> Lessons:
    """Compare plan and street over the last days that have marks."""
    lessons, legs, finishes, expected = Lessons(), list[Timed](), [], []
    vehicle_days: dict[tuple[date, str], int] = {}
    for day in _marked_days(session, most_days):
        planned = PlannedDay(day.problem, day.plan)
        evidence, sent_s = evidence_of(planned, marks_of(session, day)), _sent_s(session, day)
        lessons.days.append(day.day)
        lessons.marks += evidence.marks
        lessons.ignored += evidence.ignored
        for leg in evidence.legs:
            number = vehicle_days.setdefault((day.day, leg.route.id), len(vehicle_days))
            legs.append(timed(leg, number, day.problem.profiles, sent_s))
        for visit, at_s in evidence.served:
            after_s = at_s - day.closes_s(visit, planned.window(visit).end)
            finishes.append((after_s, sent_s.get(visit.stop.place, visit.work_s)))
        expected += [_expected_on_time(session, day)] * len(evidence.served)
    service_factor = _add_findings(lessons, legs, network) if legs else None
    if finishes:
        # A mark is made when the stop is over, and a stop is on time if it starts in its window.
        factor = service_factor or network.service_factor
        lessons.stops = len(finishes)
        lessons.on_time = fmean(
            after_s - factor * sent_s <= GRACE_S for after_s, sent_s in finishes
        )
        lessons.expected_on_time = fmean(expected)
    return lessons


def _marked_days(session: Session, most: int) -> Iterator[PublishedDay]:
    marked = union(*(select(t.day).where(t.at.is_not(None)) for t in (OutcomeRow, CallRow)))
    for day in sorted(session.scalars(marked))[-most:]:
        if publication := current_publication(session, day):
            yield read_day(session, publication)


def _expected_on_time(session: Session, day: PublishedDay) -> float:
    """The figure that the dispatcher was shown, or a short replay's for a run that has none."""
    if street := (get_run(session, day.run_id).figures or {}).get("street"):
        return float(street["on_time"])
    return replayer(day.problem, day.plan).on_time(days=50)


def _sent_s(session: Session, day: PublishedDay) -> dict[str, float]:
    query = select(DemandRow.carrier, DemandRow.id, DemandRow.service_s).filter_by(day=day.day)
    return {frozen_id(carrier, name): s or 0 for carrier, name, s in session.execute(query)}


def _add_findings(lessons: Lessons, legs: list[Timed], network: Network) -> float | None:
    """Returns the factor on service times, if the legs show one."""
    sample, unknowns, levels = sample_of(legs)
    fitted, service_factor = fit(sample, len(unknowns)), None

    def support(numbers: list[int]) -> tuple[int, int]:
        used = [number for number in numbers if fitted.is_used[number]]
        return len(used), len(np.unique(sample.vehicle_day[used]))

    delays, everything = network.delays or Delays(), support(list(range(len(legs))))
    for name, spread in fitted.spreads.items():
        lessons.proposals.append(
            Proposal(spread, *everything, "delays", name, getattr(delays, name))
        )
    for (unknown, uses), factor in zip(unknowns.items(), fitted.factors, strict=True):
        if not uses.legs:
            continue
        count, basis = len(uses.legs), support(uses.legs)
        mean = _times(factor, uses.unit_s / count)
        duration = Duration(mean, *basis, unknown, uses.planned_s / count)
        lessons.durations.append(duration)
        if values := _in_the_network(unknown, factor, uses, levels, network):
            lessons.proposals.append(Proposal(values[0], *basis, *unknown, values[1]))
        if unknown.kind == "service" and duration.strength != "too little":
            service_factor = factor.value
    return service_factor


def _in_the_network(
    unknown: Unknown, factor: Estimate, uses: Uses, levels: dict[Unknown, float], network: Network
) -> tuple[Estimate, float] | None:
    """The value that a factor stands for, and the present one. None if the network has no such."""
    if unknown.kind == "service":
        return factor, network.service_factor
    if name := TIMES_OF_A_TYPE.get(unknown.kind):
        fleets = [*network.truck_types, *network.freighter_types]
        present = [getattr(f, name) for f in fleets if f.id == unknown.name and hasattr(f, name)]
        return (_times(factor, uses.unit_s / len(uses.legs)), present[0]) if present else None
    if unknown not in levels or unknown.name not in network.profiles:
        return None
    kind, present_level = level_of(network.profiles[unknown.name])
    level = _times(factor, levels[unknown])
    if kind != unknown.kind:
        return None
    if kind == "times":
        return level, present_level
    return Estimate(1 / level.value, level.margin / level.value**2), 1 / present_level


def _times(estimate: Estimate, scale: float) -> Estimate:
    return Estimate(estimate.value * scale, estimate.margin * scale)
