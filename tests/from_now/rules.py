"""Every rule of planning from now, asserted on a pair of plan files. It shares no library code."""

from daybefore import check

SAME_S = 0.002


def vehicles(plan):
    return {each.id: each for each in [*plan.trucks, *plan.freighters]}


def begun(vehicle, now):
    return [stop for stop in vehicle.stops if stop.start <= now]


def on_its_way(plan, now):
    whole = {part.id: part.demand for part in plan.parts}
    stops = [stop for each in vehicles(plan).values() for stop in begun(each, now)]
    return {whole.get(item, item) for stop in stops for item in stop.load}


def assert_from_now(problem, old, result, now, out=(), held=None):
    """`problem` is the one that was given, and `result` the plan with the problem it came with."""
    new, eased = result
    assert [str(finding) for finding in check(eased, new).findings] == []
    before, after = vehicles(old), vehicles(new)
    for name, vehicle in before.items():
        if name in after:
            _assert_past_stays(vehicle, after[name], now)
        else:
            assert not any(stop.load for stop in begun(vehicle, now)), f"{name} has vanished"
    for name, vehicle in after.items():
        past = begun(before[name], now) if name in before else []
        _assert_waits(vehicle, past, now, max(now, (held or {}).get(name, 0)))
        if name in out:
            _assert_takes_no_further_trip(vehicle, past)
    aboard = on_its_way(old, now)
    assert not aboard & {entry.demand for entry in new.unserved}
    assert aboard <= {demand.id for demand in eased.demands}
    _assert_only_loaded_freight_is_eased(problem, eased, new, aboard)


def _assert_past_stays(old, new, now):
    assert new.type == old.type or not begun(old, now)
    for was, stop in zip(begun(old, now), new.stops, strict=False):
        assert (stop.kind, stop.place, stop.load, stop.unload) == (
            (was.kind, was.place, was.load, was.unload)
        ), old.id
        assert (stop.arrive, stop.start) == (was.arrive, was.start), old.id
        if was.depart <= now:
            assert stop.depart == was.depart, old.id
    assert len(new.stops) >= len(begun(old, now))
    taken = [rest for rest in old.breaks if rest.end <= now]
    starts = [rest.start for rest in new.breaks]
    assert all(any(abs(rest.start - start) <= SAME_S for start in starts) for rest in taken), old.id


def _assert_waits(vehicle, past, now, ready):
    for stop in vehicle.stops[len(past) :]:
        assert stop.start >= ready - SAME_S, f"{vehicle.id} starts at {stop.place} too soon"
    for position, stop in enumerate(vehicle.stops[:-1]):
        had_left = position < len(past) and past[position].depart <= now
        assert had_left or stop.depart >= ready - SAME_S, f"{vehicle.id} leaves {stop.place} early"


def _assert_takes_no_further_trip(vehicle, past):
    assert any(stop.load for stop in past), f"{vehicle.id} is out with nothing loaded"
    calling = "customer" if vehicle.stops[0].kind == "depot" else "satellite"
    is_on_its_trip = past[-1].kind == calling or bool(past[-1].load)
    for stop in vehicle.stops[len(past) :]:
        is_on_its_trip &= stop.kind == calling
        assert is_on_its_trip or not stop.load, f"{vehicle.id} is out, but loads again"


def _assert_only_loaded_freight_is_eased(problem, eased, plan, aboard):
    given, notes = {demand.id: demand for demand in problem.demands}, " ".join(plan.notes)
    assert given.keys() <= {demand.id for demand in eased.demands}
    for demand in eased.demands:
        if demand.id not in aboard:
            assert demand == given[demand.id]
        elif demand.id not in given or demand.windows != given[demand.id].windows:
            assert f"emand {demand.id} " in notes
    for section in ("zones", "satellites", "depots", "truck_types", "freighter_types", "roster"):
        records = {record.id: record for record in getattr(problem, section)}
        for record in getattr(eased, section):
            assert record == records.get(record.id, record) or f" {record.id} " in notes
    assert eased.horizon == problem.horizon or "horizon" in notes
