"""Where the operator delivers. A demand elsewhere is almost always a mistyped location."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal, Self

import shapely
from pydantic import BaseModel, ConfigDict, Field, model_validator

from daybefore._for_service.formats import Location

DEFAULT_RADIUS_M = 100_000
EARTH_RADIUS_M = 6_371_008.8

_WRAPPERS = ("Feature", "FeatureCollection", "GeometryCollection")
_Position = Annotated[list[float], Field(min_length=2, max_length=3)]
_Rings = Annotated[list[Annotated[list[_Position], Field(min_length=4)]], Field(min_length=1)]


class Area(BaseModel, use_attribute_docstrings=True):
    """A GeoJSON polygon or several. Positions are `[lon, lat]`."""

    model_config = ConfigDict(allow_inf_nan=False)

    type: Literal["Polygon", "MultiPolygon"]
    """Whether it is one polygon or several."""
    coordinates: list[Any] = Field(min_length=1)
    """Its rings of positions, as GeoJSON nests them."""

    @model_validator(mode="before")
    @classmethod
    def _unwrap(cls, value: Any) -> Any:
        """Drawing tools save a collection of features. Its polygons together are the area."""
        if not isinstance(value, dict) or value.get("type") not in _WRAPPERS:
            return value
        polygons = list(_polygons_in(value))
        if not polygons:
            raise ValueError("the drawing has no polygon; a point or a line encloses nothing")
        if len(polygons) == 1:
            return polygons[0]
        # Districts may touch or overlap, which the parts of a MultiPolygon may not.
        union = shapely.union_all([cls.model_validate(polygon).shape() for polygon in polygons])
        return json.loads(shapely.to_geojson(union))

    @model_validator(mode="after")
    def _is_a_shape_on_the_globe(self) -> Self:
        shape = self.shape()
        west, south, east, north = shape.bounds
        if max(-west, east) > 180 or max(-south, north) > 90:
            raise ValueError("a position is `[lon, lat]`, in degrees")
        if not shape.is_valid:
            raise ValueError(f"this is no valid polygon: {shapely.is_valid_reason(shape)}")
        return self

    def shape(self) -> shapely.MultiPolygon:
        """The area, ready for tests of what it covers."""
        listed = [self.coordinates] if self.type == "Polygon" else self.coordinates
        outlines = [
            [[position[:2] for position in ring] for ring in rings]
            for rings in _Polygons.model_validate({"coordinates": listed}).coordinates
        ]
        return shapely.MultiPolygon([shapely.Polygon(rings[0], rings[1:]) for rings in outlines])


class _Polygons(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    coordinates: list[_Rings]


def _polygons_in(drawing: object) -> Iterator[object]:
    match drawing:
        case {"type": "Polygon" | "MultiPolygon"}:
            yield drawing
        case {"geometry": inner}:
            yield from _polygons_in(inner)
        case {"features": [*parts]} | {"geometries": [*parts]}:
            for part in parts:
                yield from _polygons_in(part)


class ServiceArea:
    """The drawn area, or else all that is near one of the network's places."""

    def __init__(self, area: Area | None, places: Iterable[Location]) -> None:
        self._shape = area.shape() if area else None
        shapely.prepare(self._shape)
        self._places = [
            (at.lat, at.lon) for at in places if at.lat is not None and at.lon is not None
        ]
        self._centres = [_unit_vector(*place) for place in self._places]

    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north of a box around it. None if it is everywhere."""
        if self._shape is not None:
            return self._shape.bounds
        if not self._places:
            return None
        lats, lons = zip(*self._places, strict=True)
        reach = math.degrees(DEFAULT_RADIUS_M / EARTH_RADIUS_M)
        south, north = max(min(lats) - reach, -90), min(max(lats) + reach, 90)
        across = reach / math.cos(math.radians(max(-south, north)))
        west, east = min(lons) - across, max(lons) + across
        return (west, south, east, north) if max(-west, east) <= 180 else (-180, south, 180, north)

    def refusal(self, lat: float, lon: float) -> str | None:
        """Why a demand cannot be here, or None if it can."""
        if self._covers(lat, lon):
            return None
        sentence = f"lat {lat:.10g}, lon {lon:.10g} is outside the service area"
        if self._covers(lon, lat):
            return f"{sentence}; it would be inside with `lat` and `lon` swapped"
        return sentence

    def _covers(self, lat: float, lon: float) -> bool:
        if abs(lat) > 90 or abs(lon) > 180:
            return False
        if self._shape is not None:
            return bool(shapely.intersects_xy(self._shape, lon, lat))
        chord = 2 * math.sin(DEFAULT_RADIUS_M / EARTH_RADIUS_M / 2)
        point = _unit_vector(lat, lon)
        # A network that is known only by matrix rows has no place to measure from.
        return not self._centres or any(math.dist(point, at) <= chord for at in self._centres)


def _unit_vector(lat: float, lon: float) -> tuple[float, float, float]:
    north, east = math.radians(lat), math.radians(lon)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
