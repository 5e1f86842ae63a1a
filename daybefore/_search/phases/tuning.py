"""The search's parameters. They vary only with a day's tiers, size and costs."""

import math
from typing import Any

from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.tables import Tables, filled
from daybefore._search.kernels.moves.table import MOVES
from daybefore._search.kernels.records.day import ENDS_BALANCED, FREIGHTER, NEVER, TRUCK

KERNELS = {
    "mean_removed": 9,
    "longest_string": 10,
    "split_string_rate": 0.5,
    "slack_rate": 0.5,
    "blink_rate": 0.01,
    "by_time_rate": 0.7,
    "careful_rate": 0.02,
    "waiting_seed_rate": 0.3,
    "waiting_focus_rate": 0.25,
    "waiting_per_iteration": 3,
    "trips_scanned": 10,
    "neighbours_scanned": 40,
    "vehicles_scanned": 12,
    "patience": 60,
    "careful_patience": 1000,
    "disorder_s": 3600,
    "risk_allowance": 0.15,
}
# With no trucks to meet, trips are longer, and their neighbours in space matter more.
_KERNELS_ONE_TIER = {
    "mean_removed": 12,
    "longest_string": 15,
    "by_time_rate": 0.3,
    "trips_scanned": 16,
}

# Temperatures and prices, as multiples of what one demand costs, fixed costs aside.
HOT, COLD = 0.5, 0.025
_HOT_ONE_TIER, _COLD_ONE_TIER = 1.6, 0.045  # With no trucks in it, the cost of a demand is less.
ABSENCE_PRICE = 2.0
_HANDOVER_PRICE, _HANDOVER_PRICE_IN_HASTE = 0.3, 1.0
FAR_PRICE = 0.5
DEAR_VEHICLE = 10
ABSENT_AS_LATE = 0.5  # A missing demand costs, on top, as much as this chance of being late.
HOT_RISK = 1.2  # How many more late stops a hot plan may expect than it will once it has cooled.
CHANGE_PRICE = 1.0  # Of giving a demand to another rider than it had.

# Shares of a cycle: where its phases end, and how long one may bring no gain.
FLEETS_UNTIL, FLEETS_UNTIL_IF_SHORT, SQUEEZE_UNTIL, SOFT_UNTIL = 0.6, 0.5, 0.7, 0.9
PATIENCE_TO_SERVE, PATIENCE_TO_SHRINK = 0.3, 0.08
HOPELESS_PATIENCE = 0.25  # The share of that which is left while very many demands are missing.

# Shares of the whole budget, at its end: for fewer km among equals, and for the share on time.
TIES_SHARE, ON_TIME_SHARE = 0.2, 0.1

SQUEEZE_FROM = 12  # Freighters. A smaller fleet loses them one at a time.

_HASTE_FROM = 2000  # Demands. On a larger day, an insertion looks at fewer satellites.
_SCAN_ALL_TRIPS_UP_TO = 150  # Demands. On a larger day, ever fewer insertions do so.
_FOCUS_FROM = 500  # Demands. A smaller day has too few parts to take them in turn.
_ITERATIONS_PER_FOCUS = 100


def cycle_iterations(day: Day) -> float:
    """The length of a cycle beyond which heating the plan again gains more than cooling slowly.

    With a share on time, cooling soon gains little, and further tries at the fleets gain more.
    """
    return (75 if day.problem.on_time else 300) * math.pow(len(day.problem.demands), 1.5)


def temperatures(day: Day) -> tuple[float, float]:
    """Where a cycle begins and ends."""
    return (HOT, COLD) if _features(day)["trucks"] else (_HOT_ONE_TIER, _COLD_ONE_TIER)


def handover_price(day: Day) -> float:
    """Each hand-over ties two vehicles' times, and a large day has no iterations to undo that."""
    return _HANDOVER_PRICE_IN_HASTE if len(day.problem.demands) >= _HASTE_FROM else _HANDOVER_PRICE


def first_tier_until(day: Day, iterations: float) -> float:
    """The share of a cycle for the trucks' trips.

    Scarce iterations go to the freighters. With many cycles, a few trials in each are enough.
    """
    if iterations > 3 * cycle_iterations(day) and not day.problem.on_time:
        return 0.08
    return min(0.3, max(0.08, iterations / len(day.problem.demands) / 1000))


def reduction_late_price(day: Day, scale: float) -> float:
    """The price of a late stop while fleets are reduced: about that at which a vehicle pays."""
    return max(0.13 * day.least_fixed(FREIGHTER), 4 * scale)


def _features(day: Day) -> dict[str, Any]:
    """What a day has, of the things that a move may need."""
    types, sites = day.tables["types"], day.tables["sites"]
    trucks, freighters = types[: day.first_freighter], types[day.first_freighter :]
    exchanges = [(tier["max_trips"] > 1).any() or len(tier) > 1 for tier in (trucks, freighters)]
    limited_depots = (sites["capacity"] < UNLIMITED).any() or (day.tables["fleets"] < NEVER).any()
    return {
        "trucks": len(trucks) and day.problem.satellites,
        "several sources": (day.tables["demands"]["source_count"] > 1).any(),
        "freighters with several trips": (freighters["max_trips"] > 1).any(),
        "trucks to exchange": exchanges[TRUCK],
        "freighters to exchange": exchanges[FREIGHTER],
        "vehicles to exchange": any(exchanges),
        "limited homes": limited_depots or (types["ends_at"] == ENDS_BALANCED).any(),
    }


def tuning_tables(day: Day) -> Tables:
    """The kernels' parameters, and the shares of those moves that can do anything on this day."""
    problem, features = day.problem, _features(day)
    shares = [move.share * all(features[need] for need in move.needs) for move in MOVES]
    moves = filled("moves", ({"share": share / sum(shares)} for share in shares))
    demands = len(problem.demands)
    in_haste = demands >= _HASTE_FROM
    by_size = {
        "sources_scanned": 4 if in_haste else 6,
        "satellites_scanned": 5 if in_haste else 8,
        "least_detour": 3.0 if in_haste else 1.0,
        "far_rate": (_SCAN_ALL_TRIPS_UP_TO / demands) ** 2,
        # Room on a truck serves a demand anywhere, but on a large day seldom the one drawn.
        "far_waiting_rate": (_FOCUS_FROM / demands) ** 3,
        # On a large day each demand gets few tries, so a failed one must count for more.
        "absence_growth": min(0.2, max(0.05, demands / 5000)),
        "iterations_per_focus": _ITERATIONS_PER_FOCUS * (demands >= _FOCUS_FROM),
    }
    parameters = KERNELS | by_size | ({} if features["trucks"] else _KERNELS_ONE_TIER)
    return {"tuning": filled("tuning", [parameters]), "moves": moves}
