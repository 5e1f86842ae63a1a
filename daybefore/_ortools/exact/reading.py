"""Reads vehicles' days off a solution."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal

from daybefore._format.plan import Stop, Vehicle
from daybefore._format.problem import TruckType
from daybefore._ortools.cp_sat import Variable
from daybefore._ortools.exact.network import Arc, Move
from daybefore._ortools.exact.rounding import TICKS_PER_S
from daybefore._ortools.exact.tours import Tours
from daybefore._ortools.exact.trucks import TruckModel

Values = Callable[[Variable], int]
Unloading = Callable[[Arc], Stop]


def read_trucks(trucks: TruckModel, value: Values) -> list[Vehicle]:
    """The trucks of a solution, named T1, T2 and so on."""

    def unloading(arc: Arc) -> Stop:
        times = trucks.tours.times[arc.head.visit]
        arrive, depart = value(times.arrive), value(times.depart)
        stop = stop_at("satellite", arc.head.place, arrive, arrive, depart)
        stop.unload = [trucks.tours.day.problem.demands[arc.head.visit].id]
        return stop

    return read_vehicles(trucks.tours, value, unloading, "T")


def read_vehicles(
    tours: Tours[Any], value: Values, unloading: Unloading, prefix: str
) -> list[Vehicle]:
    """Follow the used arcs from each start. `unloading` makes the stop that an arc leads to."""
    used = [arc for arc, variable in tours.used.items() if value(variable)]
    outs = {arc.tail.visit: arc for arc in used if arc.move is Move.OUT}
    onward = {arc.tail.visit: arc for arc in used if arc.move not in (Move.START, Move.OUT)}
    starts = [arc for arc in used if arc.move is Move.START]
    starts.sort(key=lambda arc: value(tours.times[arc.head.visit].day_start))
    vehicles = []
    for number, start in enumerate(starts, 1):
        path = [start]
        while (last := path[-1]).move is not Move.END:
            path.append((outs if last.head.place is None else onward)[last.head.visit])
        stops = _stops(tours, value, unloading, path)
        vehicles.append(Vehicle(id=f"{prefix}{number}", type=start.layer.kind, stops=stops))
    return vehicles


def stop_at(
    kind: Literal["zone", "satellite", "depot", "customer"], place: str | None, *ticks: int
) -> Stop:
    """A stop from its three times in ticks."""
    arrive, start, depart = (tick / TICKS_PER_S for tick in ticks)
    return Stop(kind=kind, place=place or "", arrive=arrive, start=start, depart=depart)


def _stops(
    tours: Tours[Any], value: Values, unloading: Unloading, path: Sequence[Arc]
) -> list[Stop]:
    is_truck = isinstance(tours.kinds[path[0].layer.kind], TruckType)
    garage: Literal["zone", "depot"] = "zone" if is_truck else "depot"
    now = value(tours.times[path[0].head.visit].day_start)
    stops = [stop_at(garage, path[0].tail.place, now, now, now)]
    loading = stops[0]
    for arc in path:
        now = round(stops[-1].depart * TICKS_PER_S)
        if arc.move is Move.END:
            end = now + arc.way.ticks
            stops += [
                *_on_the_way(arc, garage, now, end),
                stop_at(garage, arc.head.place, *[end] * 3),
            ]
        elif arc.head.place is None:
            times = tours.times[arc.head.visit]
            ticks = [value(times.load_arrive), value(times.load_start), value(times.load_depart)]
            at_zone = arc.head.source in tours.day.zones
            loading = stop_at("zone" if at_zone else "satellite", arc.head.source, *ticks)
            stops += [*_on_the_way(arc, garage, now, ticks[0]), loading]
        else:
            stop = unloading(arc)
            loading.load = loading.load + stop.unload
            if arc.move is Move.STAY:
                stop.unload = stops.pop().unload + stop.unload
            stops.append(stop)
    starts_where_it_loads = is_truck and stops[0].place == stops[1].place
    return stops[1:] if starts_where_it_loads else stops


def _on_the_way(arc: Arc, kind: Literal["zone", "depot"], now: int, end: int) -> Iterator[Stop]:
    """The garages that a way passes. Any spare time is spent at the first."""
    spare = end - now - arc.way.ticks
    for garage, leg in zip(arc.way.via, arc.way.legs, strict=False):
        yield stop_at(kind, garage.id, now + leg, now + leg, now + leg + spare)
        now, spare = now + leg + spare, 0
