"""The search's parameters. One set serves every day; they scale only with its size and costs."""

from daybefore._search.calendars import UNLIMITED
from daybefore._search.encoding import Day
from daybefore._search.kernels import scratch
from daybefore._search.kernels.day import ENDS_BALANCED, FREIGHTER, NEVER, TRUCK
from daybefore._search.tables import Tables, filled

KERNELS = {
    "mean_removed": 9,
    "longest_string": 10,
    "split_string_rate": 0.5,
    "blink_rate": 0.01,
    "by_time_rate": 0.7,
    "careful_rate": 0.02,
    "absence_growth": 0.05,
    "waiting_seed_rate": 0.5,
    "new_trip_bound": 1.0,
    "waiting_per_iteration": 3,
    "trips_scanned": 10,
    "neighbours_scanned": 40,
    "sources_scanned": 6,
    "vehicles_scanned": 12,
    "satellites_scanned": 8,
    "patience": 60,
    "link_price": 0,
    "with_trucks": 0.5,
    "disorder_s": 3600,
}
SHARES = {
    scratch.STRINGS: 60,
    scratch.NEW_TRIP: 5,
    scratch.WHOLE_TRIP: 4,
    scratch.TRUCK_STOP: 4,
    scratch.REFEED: 5,
    scratch.RESOURCE: 5,
    scratch.SPLIT: 2,
    scratch.EXCHANGE_FREIGHTERS: 8,
    scratch.EXCHANGE_TRUCKS: 3,
    scratch.RETYPE: 4,
    scratch.TRADE_HOMES: 1,
}
P = {
    "hot": 0.3,
    "cold": 0.03,
    "cycle": 300,
    "absence": 2.0,
    "squeeze_until": 0.6,
    "squeeze_from": 0.05,
    "stall": 0.08,
    "fill": 1,
    "soft": 0.9,
    "truck_effort": 1,
    "link": 0.15,
    "retries": 3,
    "rounds": 2,
    "sp": 0.3,
    "pool": 15000,
    "columns": 2000,
    "mip": "SCIP",
    "sat": "linearization_level:2,symmetry_level:0,cp_model_probing_level:0",
    "soft_price": 1.5,
    "serve_patience": 0.3,
    "squeeze_memory": 1000,
    "tolerance": 0.001,
    "lead": 1,
    "warm": 0.02,
    "memory": 50,
    "cap": 0,
    "align": 1,
    "disorder": 3600,
}


def tuning_tables(day: Day) -> Tables:
    """The kernels' parameters, and the shares of those moves that can do anything on this day."""
    problem, types, sites = day.problem, day.tables["types"], day.tables["sites"]
    trucks, freighters = (types[types["tier"] == tier] for tier in (TRUCK, FREIGHTER))
    has_trucks = len(trucks) > 0 and bool(problem.satellites)
    limited_depots = (sites["capacity"] < UNLIMITED).any() or (day.tables["fleets"] < NEVER).any()
    useful = {
        scratch.TRUCK_STOP: has_trucks,
        scratch.REFEED: has_trucks,
        scratch.RESOURCE: (day.tables["demands"]["source_count"] > 1).any(),
        scratch.SPLIT: (freighters["max_trips"] > 1).any(),
        scratch.EXCHANGE_FREIGHTERS: (freighters["max_trips"] > 1).any() or len(freighters) > 1,
        scratch.EXCHANGE_TRUCKS: has_trucks
        and ((trucks["max_trips"] > 1).any() or len(trucks) > 1),
        scratch.RETYPE: (types["max_trips"] > 1).any() or len(trucks) > 1 or len(freighters) > 1,
        scratch.TRADE_HOMES: limited_depots or (types["ends_at"] == ENDS_BALANCED).any(),
    }
    shares = [SHARES[move] * bool(useful.get(move, True)) for move in sorted(SHARES)]
    moves = filled("moves", ({"share": share / sum(shares)} for share in shares))
    return {"tuning": filled("tuning", [KERNELS]), "moves": moves}
