"""The one way from Python into the kernels, so that all that they share is compiled once."""

from daybefore._search.kernels.basics.copying import copy_plan
from daybefore._search.kernels.basics.journal import begin
from daybefore._search.kernels.basics.neighbours import find_neighbours
from daybefore._search.kernels.compiler.pointers import state_at
from daybefore._search.kernels.loop.anneal import anneal, is_better
from daybefore._search.kernels.loop.drafts import read_draft, write_draft
from daybefore._search.kernels.loop.repair import evict_trip, evict_vehicle, fill, make_valid, unpin
from daybefore._search.kernels.loop.threads import sync_thread
from daybefore._search.kernels.records import tasks
from daybefore._search.kernels.timetable.shortening import tighten_all


def perform(task: int, address: int, other_address: int, number: int) -> bool:
    """Run a task on the state at an address. Some need another state, or a number."""
    state, other = state_at(address), state_at(other_address)
    if task == tasks.ANNEAL:
        anneal(state, other, number)
    elif task == tasks.FIND_NEIGHBOURS:
        find_neighbours(state, number)
    elif task == tasks.READ_DRAFT:
        read_draft(state)
    elif task == tasks.WRITE_DRAFT:
        write_draft(state)
    elif task == tasks.MAKE_VALID:
        make_valid(state, number > 0)
    elif task == tasks.FILL:
        fill(state, number > 0)
    elif task == tasks.EVICT_VEHICLE:
        evict_vehicle(state, number)
    elif task == tasks.EVICT_TRIP:
        evict_trip(state, number)
    elif task == tasks.UNPIN:
        begin(state)
        unpin(state, number)
    elif task == tasks.SHORTEN_DAYS:
        tighten_all(state, number)
    elif task == tasks.COPY_TO:
        copy_plan(state, other)
    elif task == tasks.SYNC_THREAD:
        sync_thread(state, other)
    return task == tasks.IS_BETTER and is_better(state, other)
