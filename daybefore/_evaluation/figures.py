"""The figures of one plan, measured as the checker measures them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import fmean

from pydantic import BaseModel

from daybefore._checker.cost import CostParts, vehicle_cost
from daybefore._checker.day import Day, VehicleDay, Visit, total_size
from daybefore._checker.integrity import look_up
from daybefore._checker.satellites import bay_holders, stays_by_satellite
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem
from daybefore._format.values import Window


class TierFigures(BaseModel):
    """The work of all trucks, or of all freighters."""

    vehicles: int
    trips: int
    km: float
    empty_km: float
    hours: float
    load_factor: float | None
    """The mean share of its capacity that a trip leaves with, in its fullest unit."""
    co2_kg: float
    cost: float


class SatelliteFigures(BaseModel):
    """What passes through one satellite, and the most bays in use at once."""

    id: str
    demands: int
    size: dict[str, float]
    truck_stops: int
    loadings: int
    peak_truck_bays: int
    peak_freighter_bays: int


class Figures(BaseModel):
    """What a plan amounts to."""

    demands: int
    served: int
    unserved: int
    unserved_size: dict[str, float]
    unserved_by_priority: dict[int, int]
    cost: float
    cost_parts: dict[str, float]
    vehicles: int
    vehicles_by_type: dict[str, int]
    km: float
    km_by_type: dict[str, float] = {}
    empty_km: float
    co2_kg: float
    trucks: TierFigures
    freighters: TierFigures
    satellites: list[SatelliteFigures]


def figures(problem: Problem, plan: Plan) -> Figures:
    """Measure a valid plan."""
    day, _ = look_up(problem, plan)
    trucks, freighters = _tier(day.trucks), _tier(day.freighters)
    costs = [vehicle_cost(vehicle) for vehicle in day.vehicles]
    left_out = [day.items[entry.demand] for entry in plan.unserved]
    km_by_type: dict[str, float] = defaultdict(float)
    for vehicle in day.vehicles:
        km_by_type[vehicle.type.id] += vehicle.metres / 1000
    return Figures(
        demands=len(problem.demands),
        served=len(problem.demands) - len(left_out),
        unserved=len(left_out),
        unserved_size=total_size(left_out),
        unserved_by_priority=Counter(item.demand.priority for item in left_out),
        cost=trucks.cost + freighters.cost,
        cost_parts={part: sum(getattr(cost, part) for cost in costs) for part in CostParts._fields},
        vehicles=len(day.vehicles),
        vehicles_by_type=Counter(vehicle.type.id for vehicle in day.vehicles),
        km=trucks.km + freighters.km,
        km_by_type=km_by_type,
        empty_km=trucks.empty_km + freighters.empty_km,
        co2_kg=trucks.co2_kg + freighters.co2_kg,
        trucks=trucks,
        freighters=freighters,
        satellites=list(_satellites(day)),
    )


def _tier(vehicles: list[VehicleDay]) -> TierFigures:
    loadings = [loading for vehicle in vehicles for loading in vehicle.loadings]
    shares = [share for share in map(_share_filled, loadings) if share is not None]
    return TierFigures(
        vehicles=len(vehicles),
        trips=len(loadings),
        km=sum(vehicle.metres for vehicle in vehicles) / 1000,
        empty_km=sum(map(_empty_metres, vehicles)) / 1000,
        hours=sum(vehicle.end - vehicle.start for vehicle in vehicles) / 3600,
        load_factor=fmean(shares) if shares else None,
        co2_kg=sum(vehicle.metres * vehicle.type.co2_g_per_km for vehicle in vehicles) / 1e6,
        cost=sum(sum(vehicle_cost(vehicle)) for vehicle in vehicles),
    )


def _share_filled(loading: Visit) -> float | None:
    size, capacity = total_size(loading.load), loading.type.capacity
    shares = (size.get(unit, 0.0) / limit for unit, limit in capacity.items() if limit > 0)
    return max(shares, default=None)


def _empty_metres(vehicle: VehicleDay) -> float:
    metres, aboard = 0.0, 0
    for visit in vehicle.visits:
        if aboard == 0:
            metres += visit.metres
        aboard += len(visit.load) - len(visit.unload)
    return metres


def _satellites(day: Day) -> Iterator[SatelliteFigures]:
    trucks, freighters = stays_by_satellite(day.trucks), stays_by_satellite(day.freighters)
    for name in (satellite.id for satellite in day.problem.satellites):
        items = [item for loading in freighters[name] for item in loading.load]
        yield SatelliteFigures(
            id=name,
            demands=len({item.demand.id for item in items}),
            size=total_size(items),
            truck_stops=len(trucks[name]),
            loadings=len(freighters[name]),
            peak_truck_bays=_peak_bays(trucks[name], day.problem.horizon),
            peak_freighter_bays=_peak_bays(freighters[name], day.problem.horizon),
        )


def _peak_bays(stays: list[Visit], horizon: Window) -> int:
    return max((len(holders) for _, holders in bay_holders(stays, horizon)), default=0)
