"""The search's parameters. They vary only with a day's tiers, size and costs."""

import math
from typing import Any

from daybefore._search.encoding.calendars import UNLIMITED
from daybefore._search.encoding.day import Day
from daybefore._search.encoding.tables import Tables, filled
from daybefore._search.kernels.moves.table import MOVES
from daybefore._search.kernels.records.day import ENDS_BALANCED, FREIGHTER, NEVER, TRUCK

_ITERATIONS_PER_FOCUS = 100

KERNELS = {
    "mean_removed": 10,
    "longest_string": 10,
    "split_string_rate": 0.25,
    "slack_rate": 0.4,
    "least_share": 0.65,
    "blink_rate": 0.025,
    "by_time_rate": 0.85,
    "unfit_rate": 0.8,
    "careful_rate": 0.02,
    "waiting_seed_rate": 0.3,
    "waiting_focus_rate": 0.25,
    "waiting_per_iteration": 3,
    "trips_scanned": 8,
    "neighbours_scanned": 40,
    "vehicles_scanned": 12,
    "patience": 45,
    "careful_patience": 1000,
    "disorder_s": 3600,
    "risk_allowance": 0.15,
    "other_zone_s": 600,
}
# With no trucks to meet, trips are longer, and their neighbours in space matter more.
_KERNELS_ONE_TIER = {
    "mean_removed": 11,
    "longest_string": 20,
    "slack_rate": 0.9,
    "least_share": 0.1,
    "by_time_rate": 0.15,
    "trips_scanned": 13,
    "iterations_per_focus": _ITERATIONS_PER_FOCUS,
}

# Temperatures and prices, as multiples of what one demand costs, fixed costs aside.
HOT, COLD = 0.5, 0.025
# By the share of a cycle at which each is reached.
_COOLING = {0: HOT, 1.0: COLD}
_COOLING_ONE_TIER = {0: 1.5, 1.0: 0.08}  # With no trucks in it, the cost of a demand is less.
_COOLING_LIMITED_DAYS = {0: 1.0, 0.88: 0.2, 1.0: 0.04}  # With no trucks, and a longest day.
_COOLING_FULL_DAYS = {0: 1.6, 0.3: 0.85, 0.78: 0.2, 1.0: 0.03}  # Cold, they lock each other.
ABSENCE_PRICE = 2.0
HANDOVER_PRICE = 0.5
FAR_PRICE = 0.5
DEAR_VEHICLE = 10
ABSENT_AS_LATE = 0.5  # A missing demand costs, on top, as much as this chance of being late.
HOT_RISK = 1.2  # How many more late stops a hot plan may expect than it will once it has cooled.
CHANGE_PRICE = 1.0  # Of giving a demand to another rider than it had.

_PEAK_SHARE = 0.7  # Of a freighter's fixed cost: the price of working through all the busy hours.

# Shares of a cycle: where its phases end, and how long one may bring no gain.
STRETCH_UNTIL = 0.9
FLEETS_UNTIL, FLEETS_UNTIL_IF_SHORT, SQUEEZE_UNTIL, SOFT_UNTIL = 0.6, 0.5, 0.73, 0.92
PATIENCE_TO_SERVE, PATIENCE_TO_SHRINK = 0.3, 0.08
HOPELESS_PATIENCE = 0.25  # The share of that which is left while very many demands are missing.

# Shares of the whole budget, at its end: for fewer km among equals, and for the share on time.
TIES_SHARE, ON_TIME_SHARE = 0.2, 0.1

SQUEEZE_FROM = 12  # Freighters. A smaller fleet loses them one at a time.

_HASTE_FROM = 2000  # Demands. On a larger day, an insertion looks at fewer satellites.
_SCAN_ALL_TRIPS_UP_TO = 150  # Demands. On a larger day, ever fewer insertions do so.
_FOCUS_FROM = 500  # Demands. A smaller day with trucks has too few parts to take them in turn.


def cycle_iterations(day: Day) -> float:
    """The length of a cycle beyond which heating the plan again gains more than cooling slowly.

    With a share on time, cooling soon gains little, and further tries at the fleets gain more.
    """
    return (75 if day.problem.on_time else 300) * math.pow(len(day.problem.demands), 1.5)


def temperatures(day: Day, heat: float) -> dict[float, float]:
    """How a cycle cools, if it begins at a share `heat` of its usual temperature."""
    if _features(day)["trucks"]:
        cooling = _COOLING_FULL_DAYS if _has_full_days(day) else _COOLING
    else:
        is_limited = (day.tables["types"]["max_duration"] < NEVER).any()
        cooling = _COOLING_LIMITED_DAYS if is_limited else _COOLING_ONE_TIER
    return cooling | {0: heat * cooling[0]}


def peak_price(day: Day, variable_cost: float) -> float:
    """What a second of a freighter's work counts for at the busiest time, while fleets shrink.

    It must not drown the `variable_cost` of one freighter's demands, however dear a freighter is.
    """
    busy_s = float(day.tables["pressure"].sum() / day.shape["slots_per_second"])
    fixed = min(day.least_fixed(FREIGHTER), 2 * variable_cost)
    return _PEAK_SHARE * fixed / max(1.0, busy_s) * _has_full_days(day)


def _has_full_days(day: Day) -> bool:
    """Whether it pays to fill the freighters' days. With one trip each, their loads decide."""
    return bool(_features(day)["freighters with several trips"] and day.least_fixed(FREIGHTER))


def first_tier_until(day: Day, iterations: float) -> float:
    """The share of a cycle for the trucks' trips.

    Scarce iterations go to the freighters. With many cycles, a few trials in each are enough.
    """
    if iterations > 3 * cycle_iterations(day) and not day.problem.on_time:
        return 0.08
    return min(0.3, max(0.15, iterations / len(day.problem.demands) / 5000))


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
    usual = (move.share if features["trucks"] else move.share_with_one_tier for move in MOVES)
    shares = [
        share * all(features[need] for need in move.needs)
        for move, share in zip(MOVES, usual, strict=True)
    ]
    moves = filled("moves", ({"share": share / sum(shares)} for share in shares))
    demands = len(problem.demands)
    in_haste = demands >= _HASTE_FROM
    by_size = {
        "sources_scanned": 4 if in_haste else 6,
        "satellites_scanned": 5 if in_haste else 8,
        "least_detour": 10.0 if in_haste else 1.0,
        "far_rate": (_SCAN_ALL_TRIPS_UP_TO / demands) ** 2,
        # Room on a truck serves a demand anywhere, but on a large day seldom the one drawn.
        "far_waiting_rate": (_FOCUS_FROM / demands) ** 3,
        # On a large day each demand gets few tries, so a failed one must count for more.
        "absence_growth": min(0.2, max(0.05, demands / 5000)),
        "iterations_per_focus": _ITERATIONS_PER_FOCUS * (demands >= _FOCUS_FROM),
    }
    parameters = KERNELS | by_size | ({} if features["trucks"] else _KERNELS_ONE_TIER)
    return {"tuning": filled("tuning", [parameters]), "moves": moves}
