"""From what a dispatcher says, and the plan that is being driven, to the day's situation."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from pydantic import ValidationError

from daybefore._checker import check
from daybefore._format.errors import InputError
from daybefore._format.faults import quoted, suggestion
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._format.values import Id, Record, Time
from daybefore._from_now.progress import Marks, progress_by_clock, progress_by_marks
from daybefore._from_now.restoring import restore
from daybefore._from_now.situation import Member, Situation, vehicles_of

_UNKNOWN_IDS = 9
"""The number of the checker's rule that every id of a plan exists."""


class Events(Record):
    """What has happened since the plan was made."""

    now: Time
    out: list[Id] = []
    back: list[Id] = []
    held: dict[Id, Time] = {}
    marks: dict[Id, dict[int, Time | None]] = {}
    failed: list[Id] = []


def take_stock(
    problem: Problem, start: Plan, start_problem: Problem | None, events: Events
) -> tuple[Problem, Situation]:
    """The problem with all that the past needs, and how the day stands."""
    earlier = situation_of(start) or Situation(now=events.now)
    known = {entry.id: Member(type=entry.type, home=entry.home) for entry in problem.roster}
    known |= earlier.members
    for vehicle in vehicles_of(start):
        home = vehicle.stops[0].place if vehicle.stops else None
        known[vehicle.id] = Member(type=vehicle.type, home=home)
    before = start_problem or problem
    if faults := [*_unknown(events, known), *_unfit(before, start, events.marks, start_problem)]:
        raise InputError(faults)

    if events.marks:
        situation = progress_by_marks(before, start, events.now, events.marks)
    else:
        situation = progress_by_clock(start, events.now)
    out = [name for name in earlier.out if name not in events.back] + events.out
    situation.out = list(dict.fromkeys(out))
    holds = {name: until for name, until in earlier.held.items() if name not in events.back}
    situation.held = {name: at for name, at in (holds | events.held).items() if at > events.now}
    for name, until in situation.held.items():
        situation.free_from[name] = max(until, situation.free_from.get(name, 0))
    situation.members = {name: known[name] for name in (*situation.out, *situation.held)}
    on_its_way = situation.on_its_way(start)
    situation.failed = sorted(on_its_way.intersection(events.failed))
    return restore(problem, before, start, situation), situation


def situation_of(plan: Plan) -> Situation | None:
    """For a plan that was made from now: its time, and who was out or held."""
    with suppress(ValidationError):
        return Situation.model_validate(getattr(plan, "from_now", None))
    return None


def _unknown(events: Events, known: Mapping[str, Member]) -> Iterator[str]:
    named: dict[str, Iterable[str]] = {
        "out": events.out,
        "back": events.back,
        "held": events.held,
        "marks": events.marks,
    }
    for field, names in named.items():
        for name in names:
            if name not in known:
                hint = suggestion(name, known) or "."
                yield f"`{field}`: the plan to start from has no vehicle {quoted(name)}{hint}"


def _unfit(before: Problem, start: Plan, marks: Marks, given: Problem | None) -> Iterator[str]:
    """Faults of the plan itself. Without its own problem, only its shape can be judged."""
    stops = {vehicle.id: len(vehicle.stops) for vehicle in vehicles_of(start)}
    for name, positions in marks.items():
        for position in positions:
            if not 0 <= position < stops.get(name, 0):
                yield f"`marks`: vehicle {quoted(name)} has no stop at position {position}."
    yield from (f"Vehicle {quoted(name)} has no route." for name, n in stops.items() if n < 2)
    if given is not None or marks:
        for finding in check(before, start).findings[:3]:
            if given is not None or finding.rule == _UNKNOWN_IDS:
                yield f"The plan to start from does not fit `start_problem`. {finding}"
