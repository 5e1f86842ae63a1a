"""How a profile of the network names its OSRM server."""

from pydantic import Field, HttpUrl, field_validator

from app.core.errors import Unavailable
from daybefore._for_service.formats import Record


class StreetsError(Unavailable):
    """Street times cannot be had. The message gives the dispatcher the cause."""


class StreetServer(Record):
    """An OSRM server that was prepared for one kind of vehicle."""

    url: str = Field(max_length=200, description="Its address, up to and without `/table/v1`.")
    max_snap_m: float = Field(
        default=250, gt=0, description="A place further than this from any street is off the map."
    )
    allow_estimates: bool = Field(
        default=False,
        description="Where the server has no answer, use the profile's `speed_kmh` and `detour`.",
    )

    @field_validator("url")
    @classmethod
    def _is_a_plain_address(cls, text: str) -> str:
        url = HttpUrl(text)
        # The address appears in runs' errors and notes, which is no place for a password.
        if url.username or url.password or url.query is not None or url.fragment is not None:
            raise ValueError("give the server's address with no user, password, `?` or `#`")
        return str(url).rstrip("/")
