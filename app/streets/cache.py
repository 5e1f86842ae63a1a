"""Drives that a server has given before, by the place where they start."""

from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.core import clock, settings
from app.core.database import insert, lock
from app.streets.osrm import Point, Table
from app.streets.settings import StreetSettings
from app.streets.tables import StreetPlace

LEG = np.dtype([("to", "<i8"), ("duration_s", "<f4"), ("distance_m", "<f4")])
MAX_LEGS_PER_PLACE = 5000


def load(session: Session, server: str, origins: list[Point], targets: list[Point]) -> Table:
    """The drive from each origin to each target, with NaN wherever the cache has nothing."""
    shape = (len(origins), len(targets))
    table = Table(np.full(shape, np.nan), np.full(shape, np.nan), np.full(len(origins), np.nan))
    keys, ends = _keys(origins), _keys(targets)
    cached = _cached(session, server, keys)
    for row, key in enumerate(keys.tolist()):
        if place := cached.get(key):
            legs = np.frombuffer(place.legs, LEG)
            _, columns, known = np.intersect1d(ends, legs["to"], True, return_indices=True)
            table.durations_s[row, columns] = legs["duration_s"][known]
            table.distances_m[row, columns] = legs["distance_m"][known]
            table.snaps_m[row] = place.snap_m
    return table


def store(
    session: Session, server: str, origins: list[Point], targets: list[Point], table: Table
) -> None:
    """Keep a table, beside the drives to other places that are known already."""
    lock(session, "street cache")
    session.execute(delete(StreetPlace).where(StreetPlace.day <= _last_stale_day()))
    keys, ends = _keys(origins), _keys(targets)
    cached = _cached(session, server, keys)
    places = []
    for row, key in enumerate(keys.tolist()):
        legs = np.empty(len(ends), LEG)
        legs["to"], legs["duration_s"] = ends, table.durations_s[row]
        legs["distance_m"] = table.distances_m[row]
        if place := cached.get(key):
            older = np.frombuffer(place.legs, LEG)
            legs = np.concatenate([legs, older[~np.isin(older["to"], ends)]])
        places.append(
            {
                "server": server,
                "place": key,
                "day": clock.now().date(),
                "snap_m": float(table.snaps_m[row]),
                "legs": legs[: max(MAX_LEGS_PER_PLACE, len(ends))].tobytes(),
            }
        )
    new = insert(session, StreetPlace)
    session.execute(
        new.on_conflict_do_update(
            index_elements=["server", "place"], set_={"legs": new.excluded.legs}
        ),
        places,
    )


def _cached(session: Session, server: str, keys: NDArray[np.int64]) -> dict[int, StreetPlace]:
    query = select(StreetPlace).where(
        StreetPlace.server == server,
        StreetPlace.place.in_(keys.tolist()),
        StreetPlace.day > _last_stale_day(),
    )
    return {place.place: place for place in session.scalars(query)}


def _last_stale_day() -> date:
    return clock.now().date() - timedelta(days=settings.load(StreetSettings).street_cache_days)


def _keys(points: list[Point]) -> NDArray[np.int64]:
    """Millionths of a degree from the south pole and from the date line, side by side."""
    keys = [round((lat + 90) * 1e6) * 10**9 + round((lon + 180) * 1e6) for lat, lon in points]
    return np.array(keys, dtype=np.int64)
