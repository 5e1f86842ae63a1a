"""Requests to a Nominatim server, and what its replies hold.

A request carries an address, so no message here quotes one, or its URL, or the reply.
"""

import math
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

import httpx
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from app.core.errors import Unavailable
from app.core.tls import trusted_authorities
from app.network.service_area import EARTH_RADIUS_M
from daybefore import __version__
from daybefore._for_service.formats import Text

TIMEOUT_S = 15
MOST_HITS = 50
"""The server gives no more."""

_RANKS_OF_STREETS = range(26, 28)
_EVERY_SEARCH: dict[str, Any] = {
    "format": "jsonv2",
    "addressdetails": 1,
    "namedetails": 1,
    "limit": MOST_HITS,
}


class GeocoderError(Unavailable):
    """The server gave no answer. It may ask to be left alone for `retry_after_s`."""

    def __init__(self, detail: str, retry_after_s: float = 0) -> None:
        super().__init__(detail)
        self.retry_after_s = retry_after_s


class SearchFailed(GeocoderError):
    """The server failed while it searched. The fault may lie with this one question."""


class Hit(BaseModel):
    """A house, a street, a town or anything else that a search found."""

    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    place_rank: int = 30
    name: Text | None = None
    address: dict[str, Text] = {}
    namedetails: dict[str, Text] | None = None

    @property
    def is_street(self) -> bool:
        """Whether it is a piece of a street or square that has a name."""
        return bool(self.name) and self.place_rank in _RANKS_OF_STREETS

    @property
    def is_district(self) -> bool:
        """Whether it is larger than a street: a quarter, a town, a country."""
        return bool(self.name) and self.place_rank < _RANKS_OF_STREETS.start

    @property
    def names(self) -> set[str]:
        """All that it is called today, in every language."""
        tags = {"name": self.name or "", **(self.namedetails or {})}
        current = (names for tag, names in tags.items() if "name" in tag and "old_" not in tag)
        return {name for names in current for name in names.split(";") if name}

    def metres_from(self, other: "Hit") -> float:
        """The distance, exact enough within a city."""
        east = (self.lon - other.lon) * math.cos(math.radians(self.lat))
        return math.radians(math.hypot(self.lat - other.lat, east)) * EARTH_RADIUS_M


HITS = TypeAdapter(list[Hit])


def new_client(url: str) -> httpx.Client:
    """A connection to a server. It follows no redirect, so addresses go nowhere else."""
    return httpx.Client(
        base_url=url,
        timeout=TIMEOUT_S,
        headers={"User-Agent": f"Daybefore/{__version__}"},
        trust_env=False,
        verify=trusted_authorities(),
    )


def search(client: httpx.Client, question: Mapping[str, Any]) -> list[Hit]:
    """One request to `/search`."""
    try:
        response = client.get("/search", params={**_EVERY_SEARCH, **question})
    except httpx.TimeoutException:
        raise GeocoderError(f"it gave no answer within {TIMEOUT_S} s") from None
    except httpx.HTTPError as error:
        raise GeocoderError(f"it cannot be reached ({type(error).__name__})") from None
    if response.status_code == HTTPStatus.BAD_REQUEST:
        return []  # Nothing in the words could be searched for.
    if response.status_code != HTTPStatus.OK:
        is_its_own = response.status_code == HTTPStatus.INTERNAL_SERVER_ERROR
        wait = response.headers.get("Retry-After", "")
        raise (SearchFailed if is_its_own else GeocoderError)(
            f"it answered with status {response.status_code}",
            int(wait) if wait.isdecimal() and len(wait) < 9 else 0,
        )
    try:
        return HITS.validate_json(response.content)
    except ValidationError:
        raise GeocoderError("its answer is not that of a Nominatim server") from None
