"""The one way from Python into the kernels, so that all that they share is compiled once."""

from daybefore._search.kernels import tasks
from daybefore._search.kernels.anneal import anneal, is_better
from daybefore._search.kernels.copying import copy_plan
from daybefore._search.kernels.drafts import read_draft, write_draft
from daybefore._search.kernels.eviction import evict_trip, evict_vehicle, fill, legalise, unpin
from daybefore._search.kernels.journal import begin
from daybefore._search.kernels.neighbours import find_neighbours
from daybefore._search.kernels.pointers import state_at
from daybefore._search.kernels.scouting import debrief
from daybefore._search.kernels.tightening import tighten_all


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
    elif task == tasks.LEGALISE:
        legalise(state, number > 0)
    elif task == tasks.FILL:
        fill(state, number > 0)
    elif task == tasks.EVICT_VEHICLE:
        evict_vehicle(state, number)
    elif task == tasks.EVICT_TRIP:
        evict_trip(state, number)
    elif task == tasks.UNPIN:
        begin(state)
        unpin(state, number)
    elif task == tasks.TIGHTEN:
        tighten_all(state, number)
    elif task == tasks.COPY_TO:
        copy_plan(state, other)
    elif task == tasks.DEBRIEF:
        debrief(state, other)
    return task == tasks.IS_BETTER and is_better(state, other)
