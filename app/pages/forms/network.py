"""The fields of each kind of record in the network."""

from calendar import day_name
from dataclasses import replace

from app.network.schemas import Kind, Network
from app.network.typed_times import WEEKDAYS
from app.pages.content.maps import is_geographic
from app.pages.forms.fields import Field, Section
from app.pages.forms.notation import (
    AMOUNTS,
    BREAKS,
    HOURS,
    IN_HOURS,
    MINUTES,
    NAMES,
    NUMBER,
    SHIFT,
    SWITCH,
    WHOLE,
    WINDOW,
    Notation,
    by_date,
    scaled,
)

NO_LIMIT = "no limit"
SPLITS = {"none": "never", "last_leg": "among riders", "any": "among trucks and riders"}
_ENDS = {"start": "where it began", "any": "anywhere", "balanced": "so that numbers even out"}

GENERAL = [
    Section(
        "The city",
        [
            Field("name", "Name"),
            Field("timezone", "Time zone", blank="Europe/Rome"),
            Field("horizon", "Working hours", WINDOW, "such as 05:00-15:00"),
            Field("currency", "Currency", blank="the local one"),
        ],
    ),
    Section(
        "Orders",
        [
            Field("split", "Split large orders", choices=SPLITS, width="wide"),
            Field("service_factor", "Stops take, times", NUMBER, "1"),
        ],
        "At 1.2, every stop is planned a fifth longer than its carrier says.",
    ),
]
BAYS = [
    Field("truck_bays", "Truck bays", WHOLE, NO_LIMIT),
    Field("freighter_bays", "Bike bays", WHOLE, NO_LIMIT),
]
STORAGE = Field("storage_s", "Goods may lie, min", MINUTES, "0: hand to hand")
USUAL_HOURS = Field("open", "Usual hours", HOURS, "all day", width="whole")

_SATELLITE = [
    *BAYS,
    Field("max_stay_s", "Truck may stay, min", MINUTES, NO_LIMIT),
    Field("max_wait_s", "Rider may wait, min", MINUTES, NO_LIMIT),
    STORAGE,
    Field("sorting_s", "Sorting, min", MINUTES, "0"),
]
_DEPOT = [
    Field("capacity", "Room for bikes", WHOLE, NO_LIMIT),
    Field("fleet", "Bikes based here", AMOUNTS, "any, or such as 4 bike, 1 van", width="wide"),
]
_PROFILE = [
    Field("speed_kmh", "Speed, km/h", NUMBER),
    Field("detour", "Road ÷ straight line", NUMBER, "1"),
    Field("osrm.url", "Street server (OSRM)", blank="none: straight lines", width="wide"),
    Field("osrm.allow_estimates", "Estimate when that server is down", SWITCH, width="whole"),
]
_COSTS = [
    Field("cost.fixed", "Per day that it is used", NUMBER, "0"),
    Field("cost.per_trip", "Per trip", NUMBER, "0"),
    Field("cost.per_km", "Per km", NUMBER, "0"),
    Field("cost.per_hour", "Per hour", NUMBER, "0"),
    Field("cost.overtime.after_s", "Overtime after, h", IN_HOURS, "never"),
    Field("cost.overtime.per_hour", "Overtime, extra per hour", NUMBER, "0"),
    Field("co2_g_per_km", "CO₂, g per km", NUMBER, "0"),
]
_BREAKS = Section(
    "Breaks",
    [Field("breaks", "Breaks, one to a line", BREAKS, "none", width="whole")],
    "Write 30 min starting 11:30-13:00 for a lunch, or 45 min every 4.5 h for a rest.",
)
_LIMITS = [
    Field("shift", "Working hours", WINDOW, "all day"),
    Field("max_duration_s", "Longest day, h", IN_HOURS, NO_LIMIT),
    Field("range_m", "Range, km", scaled(1000), NO_LIMIT),
    Field("max_trips", "Most trips", WHOLE, NO_LIMIT),
    Field("ends_at", "Ends its day", choices=_ENDS),
    Field("products", "Products", NAMES, "all"),
    Field("zones", "Distribution centres", NAMES, "all"),
    Field("satellites", "Satellites", NAMES, "all"),
]
_TRUCK = [
    Field("unload_s", "Unloading, min", MINUTES, "0"),
    Field("max_stops", "Most stops a trip", WHOLE, NO_LIMIT),
    Field("min_load", "Least load, %", scaled(0.01), "0"),
]
_FREIGHTER = [
    Field("parking_s", "Parking, min", MINUTES, "0"),
    Field("max_linger_s", "Stay after a stop, min", MINUTES, NO_LIMIT),
    Field("depots", "Depots", NAMES, "all"),
]
_HOURS_HINT = "Write 06:00-13:00, several such spans with commas between them, or closed."
_BAYS_HINT = " A span can have bays of its own: 09:00-13:00 (1 truck, 2 bikes)."


def sections_of(kind: Kind, network: Network) -> list[Section]:
    """The form of one kind of record, but for its id."""
    match kind:
        case "profiles":
            return [Section("Travel", _PROFILE)]
        case "zones":
            direct = Field("direct", "Riders may load here too", SWITCH, width="whole")
            return [_place(network, direct), *_calendar(_HOURS_HINT)]
        case "satellites":
            calendar = _calendar(_HOURS_HINT + _BAYS_HINT)
            return [_place(network), Section("Hand-overs", _SATELLITE), *calendar]
        case "depots":
            return [_place(network), Section("Cargo bikes", _DEPOT)]
        case "roster":
            return _roster_entry(network)
    return _vehicle_type(network, _TRUCK if kind == "truck_types" else _FREIGHTER)


def _place(network: Network, *more: Field) -> Section:
    geographic = is_geographic(network.places())
    axes = {"lat": "Latitude", "lon": "Longitude"} if geographic else {"y": "y, m", "x": "x, m"}
    fields = [Field(f"location.{axis}", label, NUMBER) for axis, label in axes.items()]
    if any(profile.durations_s for profile in network.profiles.values()):
        fields.append(Field("location.index", "Matrix row", WHOLE))
    return Section("Place", [*fields, *more], "You can also click the map, or drag the marker.")


def _calendar(hint: str) -> list[Section]:
    return [Section("Opening hours", [USUAL_HOURS], hint), _exceptions("open", HOURS, "closed")]


def _exceptions(name: str, notation: Notation, example: str) -> Section:
    weekdays = [
        Field(f"{name}_by_weekday.{short}", long, notation, "as usual")
        for short, long in zip(WEEKDAYS, day_name, strict=True)
    ]
    blank = f"such as 2027-12-25: {example}"
    dates = Field(
        f"{name}_by_date", "Dates, one to a line", by_date(notation), blank, width="whole"
    )
    return Section("Weekdays and dates that differ", [*weekdays, dates], folded=True)


def _roster_entry(network: Network) -> list[Section]:
    types = [kind.id for kind in (*network.freighter_types, *network.truck_types)]
    homes = [depot.id for depot in network.depots] + [zone.id for zone in network.zones]
    work = [
        Field("type", "Rides or drives", choices=types),
        Field("home", "Starts at", blank="wherever suits", choices=homes),
        Field("shift", "Usual hours", SHIFT, "any, or such as 07:00-15:00", width="wide"),
    ]
    hint = "A rider starts at a depot, and a truck at a distribution centre."
    exceptions = _exceptions("shift", SHIFT, "off")
    return [
        Section("Work", work, hint),
        replace(exceptions, hint="Write hours, such as 07:00-12:00, or off.", folded=False),
    ]


def _vehicle_type(network: Network, of_its_tier: list[Field]) -> list[Section]:
    currency = network.shown_currency()
    vehicle = [
        Field("count", "How many", WHOLE, NO_LIMIT),
        Field("profile", "Travels by", choices=list(network.profiles)),
        Field("capacity", "Capacity", AMOUNTS, "such as 180 kg, 1.5 m3", width="wide"),
        Field("load_s", "Loading, min", MINUTES, "0"),
    ]
    return [
        Section("Vehicle", [*vehicle, *of_its_tier]),
        Section(f"Costs, in {currency}" if currency else "Costs", _COSTS),
        _BREAKS,
        Section("Limits", _LIMITS, folded=True),
        _exceptions("count", WHOLE, "2"),
    ]
