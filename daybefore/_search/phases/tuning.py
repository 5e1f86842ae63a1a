"""The search's parameters. One set serves every day; they scale only with its size and costs."""

import math

from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.tables import Tables, filled
from daybefore._search.kernels.records import workspace
from daybefore._search.kernels.records.day import ENDS_BALANCED, FREIGHTER, NEVER, TRUCK

KERNELS = {
    "mean_removed": 9,
    "longest_string": 10,
    "split_string_rate": 0.5,
    "blink_rate": 0.01,
    "by_time_rate": 0.7,
    "careful_rate": 0.02,
    "waiting_seed_rate": 0.3,
    "waiting_focus_rate": 0.5,
    "waiting_per_iteration": 3,
    "trips_scanned": 10,
    "neighbours_scanned": 40,
    "sources_scanned": 6,
    "vehicles_scanned": 12,
    "satellites_scanned": 8,
    "patience": 60,
    "disorder_s": 3600,
}
SHARES = {
    workspace.STRINGS: 60,
    workspace.NEW_TRIP: 5,
    workspace.WHOLE_TRIP: 4,
    workspace.TRUCK_STOP: 4,
    workspace.REFEED: 5,
    workspace.RESOURCE: 5,
    workspace.SPLIT: 2,
    workspace.EXCHANGE_FREIGHTERS: 8,
    workspace.EXCHANGE_TRUCKS: 3,
    workspace.RETYPE: 4,
    workspace.TRADE_HOMES: 1,
    workspace.CROSS: 8,
}

# Temperatures and prices, as multiples of what one demand costs, fixed costs aside.
HOT, COLD = 0.5, 0.03
ABSENCE_PRICE = 2.0
HANDOVER_PRICE = 0.3
FAR_PRICE = 0.5
DEAR_VEHICLE = 10

# Shares of a cycle: where its phases end, and how long one may bring no gain.
FLEETS_UNTIL, TRUCK_TRIPS_UNTIL, SOFT_UNTIL = 0.6, 0.7, 0.9
PATIENCE_TO_SERVE, PATIENCE_TO_SHRINK = 0.3, 0.08

_SCAN_ALL_TRIPS_UP_TO = 150  # Demands. On a larger day, ever fewer insertions do so.
_FOCUS_FROM = 500  # Demands. A smaller day has too few parts to take them in turn.
_ITERATIONS_PER_FOCUS = 100


def cycle_iterations(demands: int) -> float:
    """The length of a cycle beyond which heating the plan again gains more than cooling slowly."""
    return 300 * math.pow(demands, 1.5)


def trucks_effort(demands: int) -> float:
    """What time spent on shedding trucks counts for, against time spent on freighters.

    Trucks are hard to shed once the freighters have no slack left, so they get most of the time.
    A very large day has too little of it even for the freighters, which go more quickly.
    """
    return min(1.5, max(0.3, 0.3 * demands / 1000))


def iterations_between_syncs(demands: int) -> int:
    """How long a scout stays away. Waking it is dear, but its copy of a small plan soon ages."""
    return min(200, max(40, demands // 2))


def tuning_tables(day: Day) -> Tables:
    """The kernels' parameters, and the shares of those moves that can do anything on this day."""
    problem, types, sites = day.problem, day.tables["types"], day.tables["sites"]
    trucks, freighters = (types[types["tier"] == tier] for tier in (TRUCK, FREIGHTER))
    has_trucks = len(trucks) > 0 and bool(problem.satellites)
    limited_depots = (sites["capacity"] < UNLIMITED).any() or (day.tables["fleets"] < NEVER).any()
    useful = {
        workspace.TRUCK_STOP: has_trucks,
        workspace.REFEED: has_trucks,
        workspace.RESOURCE: (day.tables["demands"]["source_count"] > 1).any(),
        workspace.SPLIT: (freighters["max_trips"] > 1).any(),
        workspace.EXCHANGE_FREIGHTERS: (freighters["max_trips"] > 1).any() or len(freighters) > 1,
        workspace.EXCHANGE_TRUCKS: has_trucks
        and ((trucks["max_trips"] > 1).any() or len(trucks) > 1),
        workspace.RETYPE: (types["max_trips"] > 1).any() or len(trucks) > 1 or len(freighters) > 1,
        workspace.TRADE_HOMES: limited_depots or (types["ends_at"] == ENDS_BALANCED).any(),
    }
    shares = [SHARES[move] * bool(useful.get(move, True)) for move in sorted(SHARES)]
    moves = filled("moves", ({"share": share / sum(shares)} for share in shares))
    demands = len(problem.demands)
    by_size = {
        "far_rate": (_SCAN_ALL_TRIPS_UP_TO / demands) ** 2,
        # Room on a truck serves a demand anywhere, but on a large day seldom the one drawn.
        "far_waiting_rate": (_FOCUS_FROM / demands) ** 3,
        # On a large day each demand gets few tries, so a failed one must count for more.
        "absence_growth": min(0.2, max(0.05, demands / 5000)),
        "iterations_per_focus": _ITERATIONS_PER_FOCUS * (demands >= _FOCUS_FROM),
    }
    return {"tuning": filled("tuning", [KERNELS | by_size]), "moves": moves}
