"""The one way from Python into the kernels, so that all that they share is compiled once."""

from daybefore._search.kernels.basics.copying import copy_plan
from daybefore._search.kernels.basics.journal import begin
from daybefore._search.kernels.basics.neighbours import find_neighbours
from daybefore._search.kernels.compiler.pointers import state_at
from daybefore._search.kernels.loop.anneal import anneal
from daybefore._search.kernels.loop.drafts import read_draft, write_draft
from daybefore._search.kernels.loop.repair import evict_trip, evict_vehicle, fill, make_valid, unpin
from daybefore._search.kernels.records.tasks import Task
from daybefore._search.kernels.timetable.objective import is_better
from daybefore._search.kernels.timetable.peak import weigh_all
from daybefore._search.kernels.timetable.shortening import shorten_days, start_early


def perform(task: int, address: int, other_address: int, number: int) -> bool:
    """Run a task on the state at an address. Some need another state, or a number."""
    state, other = state_at(address), state_at(other_address)
    if task == Task.ANNEAL:
        anneal(state, other, number)
    elif task == Task.FIND_NEIGHBOURS:
        find_neighbours(state, number)
    elif task == Task.READ_DRAFT:
        read_draft(state)
    elif task == Task.WRITE_DRAFT:
        write_draft(state)
    elif task == Task.MAKE_VALID:
        make_valid(state, number > 0)
    elif task == Task.WEIGH_PEAK:
        weigh_all(state)
    elif task == Task.FILL:
        fill(state, number > 0)
    elif task == Task.EVICT_VEHICLE:
        evict_vehicle(state, number)
    elif task == Task.EVICT_TRIP:
        evict_trip(state, number)
    elif task == Task.UNPIN:
        begin(state)
        unpin(state, number)
    elif task == Task.START_EARLY:
        start_early(state)
    elif task == Task.SHORTEN_DAYS:
        shorten_days(state, number)
    elif task == Task.COPY_TO:
        copy_plan(state, other)
    return task == Task.IS_BETTER and is_better(state, other)
