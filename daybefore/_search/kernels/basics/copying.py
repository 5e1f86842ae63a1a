"""Copying a whole plan from one state to another."""

from typing import TypeVar

from daybefore._search.kernels.compiler.jit import inlined, kernel
from daybefore._search.kernels.compiler.pointers import (
    address_of,
    copy_bytes,
    row_address,
    row_size,
)
from daybefore._search.kernels.records.layout import Row, Table
from daybefore._search.kernels.records.plan import HANDOVERS, STOPS, TRIPS, VEHICLES
from daybefore._search.kernels.records.state import State

AnyRow = TypeVar("AnyRow", bound=Row)


@inlined
def _copy_rows(source: Table[AnyRow], target: Table[AnyRow], count: int) -> None:
    count = min(count, len(source))  # A table of a rule that the day does not use is empty.
    if count > 0:
        copy_bytes(address_of(target, 0), address_of(source, 0), count * row_size(source[0]))


@kernel
def _rows_used(source: State, target: State, pool: int) -> int:
    # The target's further rows are overwritten too, so that rows beyond `used` are always blank.
    return max(source.pools[pool].used, target.pools[pool].used)


@kernel
def copy_plan(source: State, target: State) -> None:
    """Make the target's plan the same as the source's."""
    stops, trips = _rows_used(source, target, STOPS), _rows_used(source, target, TRIPS)
    _copy_rows(source.stops, target.stops, stops)
    _copy_rows(source.pauses, target.pauses, stops)
    _copy_rows(source.forecasts, target.forecasts, stops)
    _copy_rows(source.peak_work, target.peak_work, stops)
    _copy_rows(source.load_changes, target.load_changes, stops * source.shape.units)
    _copy_rows(source.vehicles, target.vehicles, _rows_used(source, target, VEHICLES))
    _copy_rows(source.handovers, target.handovers, _rows_used(source, target, HANDOVERS))
    _copy_rows(source.trips, target.trips, trips)
    _copy_rows(source.loads, target.loads, trips * source.shape.load_width)
    _copy_rows(source.missing, target.missing, len(source.missing))
    _copy_rows(source.type_use, target.type_use, len(source.type_use))
    _copy_rows(source.fleet_use, target.fleet_use, len(source.fleet_use))
    _copy_rows(source.site_use, target.site_use, len(source.site_use))
    _copy_rows(source.pools, target.pools, len(source.pools))
    copy_bytes(row_address(target.totals), row_address(source.totals), row_size(source.totals))
    target.control.clock = max(target.control.clock, source.control.clock) + 1
