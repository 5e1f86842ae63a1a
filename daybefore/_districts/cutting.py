"""Cutting a day by place into districts that share no bay.

Straight lines decide where the cuts run, whatever the profiles say.
"""

import math

import numpy as np

from daybefore._districts.narrowing import narrowed
from daybefore._districts.sharing import shared_out
from daybefore._format.problem import Depot, Problem, Satellite, Zone
from daybefore._plans.hours import periods
from daybefore._search.encoding.geography import place_table
from daybefore._search.encoding.tables import Array

_OPEN_COUNTRY_M = 5000  # A gap so wide lies between towns, and is the best place for a cut.
_NEAR_SATELLITES = 4
_DEMANDS_AT_ONCE = 2000


def cut(problem: Problem, count: int) -> list[Problem]:
    """At most so many districts of about one size. Their plans together are a plan of the day.

    A day stays whole where some place has no coordinates, or all its demands share one satellite.
    """
    sites = _sites(problem)
    if count < 2 or (points := _points(problem)) is None:
        return [problem]
    at_sites, at_demands = points[: len(sites)], points[len(sites) :]
    has_bays = np.array([_has_bays(problem, one) for one in problem.satellites], bool)
    at_satellites = at_sites[: len(has_bays)]
    near = _near_satellites(problem, at_demands, at_satellites)

    # The demands around a satellite with bays go wherever it goes. Any other stands alone.
    anchors = len(sites) + np.arange(len(at_demands))
    if near.size:
        anchors = np.where(has_bays[near[:, 0]], near[:, 0], anchors)
    anchors, anchor_of, weights = np.unique(anchors, return_inverse=True, return_counts=True)
    groups = _bisect(points[anchors], weights, np.arange(len(anchors)), count)
    if len(groups) < 2:
        return [problem]
    members = [np.flatnonzero(np.isin(anchor_of, group)) for group in groups]
    centres = np.array([at_demands[own].mean(axis=0) for own in members])
    metres = np.linalg.norm(at_sites[:, None] - centres[None], axis=2)

    owners = metres[: len(has_bays)].argmin(axis=1)
    for number, group in enumerate(groups):
        owners[anchors[group][anchors[group] < len(sites)]] = number
    districts = []
    for number, own in enumerate(members):
        is_near = np.isin(np.arange(len(has_bays)), near[own])
        satellites = np.flatnonzero(np.where(has_bays, owners == number, is_near))
        fields = {
            "demands": [problem.demands[index] for index in own.tolist()],
            "satellites": [problem.satellites[index] for index in satellites.tolist()],
        }
        districts.append(problem.model_copy(update=fields))
    distances = {site.id: row.tolist() for site, row in zip(sites, metres, strict=True)}
    return [narrowed(district) for district in shared_out(problem, districts, distances)]


def _sites(problem: Problem) -> list[Satellite | Zone | Depot]:
    return [*problem.satellites, *problem.zones, *problem.depots]


def _points(problem: Problem) -> Array | None:
    """The satellites, zones, depots and demands on a plane, in metres."""
    locations = [site.location for site in _sites(problem)]
    places = place_table(locations + [demand.location for demand in problem.demands])
    points = np.stack([places[axis] for axis in "xyz"], axis=1)
    if not np.isfinite(points).all():
        return None
    if not points[:, 2].any():
        return points[:, :2]
    up = points[-1] / np.linalg.norm(points[-1])
    longitude = math.atan2(up[1], up[0])
    east = np.array([-math.sin(longitude), math.cos(longitude), 0])
    return np.stack([points @ east, points @ np.cross(up, east)], axis=1)


def _has_bays(problem: Problem, satellite: Satellite) -> bool:
    return any(min(one.bays.values()) < math.inf for one in periods(satellite, problem.horizon))


def _near_satellites(problem: Problem, demands: Array, satellites: Array) -> Array:
    """For each demand, its nearest satellites in order. Those that it may use come first."""
    numbers = {satellite.id: number for number, satellite in enumerate(problem.satellites)}
    width, rows = min(_NEAR_SATELLITES, len(satellites)), []
    for first in range(0, len(demands), _DEMANDS_AT_ONCE):
        east, north = demands[first : first + _DEMANDS_AT_ONCE].T[:, :, None]
        squares = (east - satellites[:, 0]) ** 2 + (north - satellites[:, 1]) ** 2
        for row, demand in enumerate(problem.demands[first : first + _DEMANDS_AT_ONCE]):
            if demand.satellites:
                squares[row, [numbers[name] for name in demand.satellites]] -= (
                    squares[row].max() + 1
                )
        nearest = np.empty((len(squares), width), int)
        for rank in range(width):
            nearest[:, rank] = squares.argmin(axis=1)
            squares[np.arange(len(squares)), nearest[:, rank]] = np.inf
        rows.append(nearest)
    return np.concatenate(rows)


def _bisect(points: Array, weights: Array, among: Array, count: int) -> list[Array]:
    """Cut some points across their longer side, again and again, into groups of equal weight."""
    if count < 2 or len(among) < 2:
        return [among]
    along = points[among, np.ptp(points[among], axis=0).argmax()]
    among = among[np.argsort(along, kind="stable")]
    # How many districts' worth lies before each possible cut.
    before = count * np.cumsum(weights[among])[:-1] / weights[among].sum()
    misfit = np.abs(before - count // 2)
    between_towns = (np.diff(np.sort(along)) > _OPEN_COUNTRY_M) & (
        np.abs(before - np.clip(before.round(), 1, count - 1)) < 0.25
    )
    if between_towns.any():
        misfit[~between_towns] = np.inf
    best = int(misfit.argmin())
    first = int(np.clip(round(before[best]), 1, count - 1))
    return [
        *_bisect(points, weights, among[: best + 1], first),
        *_bisect(points, weights, among[best + 1 :], count - first),
    ]
