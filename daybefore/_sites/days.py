"""A day of demand as it would be with one set of sites."""

from collections.abc import Iterator
from typing import TypeVar

from daybefore._format.errors import InputError
from daybefore._format.faults import quoted, suggestion
from daybefore._format.problem import Demand, Problem, Satellite, VehicleType
from daybefore._format.reading import read_problem
from daybefore._sites.question import Candidate, SiteQuestion, SiteSet

_User = TypeVar("_User", bound=Demand | VehicleType)


def with_candidates(problem: Problem, question: SiteQuestion) -> Problem:
    """The day with every candidate open, or an InputError that says why it cannot be."""
    if faults := list(_faults(problem, question)):
        raise InputError(faults)
    known = {satellite.id: satellite for satellite in problem.satellites}
    added = [_satellite(each, known) for each in question.candidates if each.id not in known]
    day = _with_satellites(problem, [*problem.satellites, *added], [each.id for each in added])
    return read_problem(day)


def with_sites(day: Problem, question: SiteQuestion, sites: SiteSet) -> Problem:
    """A day from `with_candidates`, with only these sites and the kept satellites open."""
    wanted = {*sites, *question.keep}
    return _with_satellites(day, [each for each in day.satellites if each.id in wanted], [])


def _satellite(candidate: Candidate, known: dict[str, Satellite]) -> Satellite:
    own = {"id": candidate.id, "location": candidate.location}
    if candidate.like is None:
        return Satellite.model_validate(own)
    return known[candidate.like].model_copy(update=own)


def _with_satellites(day: Problem, satellites: list[Satellite], new: list[str]) -> Problem:
    """Nothing is known against a new site, so every vehicle and demand may use it."""
    names = {satellite.id for satellite in satellites}

    def fitted(user: _User) -> _User:
        if not user.satellites:
            return user
        allowed = [name for name in user.satellites if name in names] + new
        return user.model_copy(update={"satellites": allowed})  # type: ignore[return-value]

    return day.model_copy(
        update={
            "satellites": satellites,
            "truck_types": list(map(fitted, day.truck_types)),
            "freighter_types": list(map(fitted, day.freighter_types)),
            "demands": list(map(fitted, day.demands)),
        }
    )


def _faults(problem: Problem, question: SiteQuestion) -> Iterator[str]:
    known = [satellite.id for satellite in problem.satellites]
    by_matrix = any(profile.speed_kmh is None for profile in problem.profiles.values())
    if not problem.truck_types:
        yield "The day has no truck types, so nothing could reach a satellite."
    for name in dict.fromkeys([*question.keep, *(each.like for each in question.candidates)]):
        if name is not None and name not in known:
            yield f"The day has no satellite {quoted(name)}" + (suggestion(name, known) or ".")
    for candidate in question.candidates:
        name = f"Candidate {quoted(candidate.id)}"
        if candidate.id in known:
            if candidate.location or candidate.like:
                yield f"{name} is a satellite already, so it takes no `location` and no `like`."
        elif candidate.location is None:
            yield f"{name} is no satellite of the day, so it needs a `location`."
        elif by_matrix and candidate.location.index is None:
            yield f"{name} needs a `location.index`, since the day's travel is by matrices."
