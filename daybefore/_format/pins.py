"""What a new plan must keep of the plan that it starts from."""

from daybefore._format.values import Record


class Pins(Record):
    """A dispatcher's choices. Vehicle ids are those of the plan that the search starts from."""

    vehicle: dict[str, str] = {}
    """Demand id → the truck or freighter that carries it."""
    satellite: dict[str, str] = {}
    """Demand id → the satellite that it passes through."""
    days: list[str] = []
    """Vehicles whose stops, freight and times all stay."""
    timetable: bool = False
    """Trucks keep their stops and times; only the freight and the freighters are planned."""
    promises: bool = False
    """Move as few delivery times as possible."""
