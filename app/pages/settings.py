"""Settings of the pages."""

import html
import re
from typing import Any
from urllib.parse import urlsplit

from pydantic import Field, field_validator

from app.core.settings import FeatureSettings

_SUBDOMAINS = "abc"
"""What Leaflet puts for `{s}`."""
_PLACEHOLDERS = {"s", "z", "x", "y", "-y", "r"}
_OSM_COPYRIGHT = "https://www.openstreetmap.org/copyright"
_LINK = re.compile(
    r"""<a\s[^>]*?href=["'](?P<link>https?://[^"']+)["'][^>]*>(?P<text>.*?)</a>|OpenStreetMap"""
)


class MapSettings(FeatureSettings):
    """Where the maps' tiles come from. With none, the pages ask nothing of any other host."""

    map_tiles_url: str | None = Field(default=None, pattern=r"^https?://\S+$")
    map_tiles_credit: str | None = None

    @field_validator("map_tiles_url")
    @classmethod
    def _can_be_filled_in(cls, url: str | None) -> str | None:
        if url is None:
            return None
        named = set(re.findall(r"\{(.*?)\}", url))
        if unknown := named - _PLACEHOLDERS:
            raise ValueError(f"put its value in place of {{{min(unknown)}}}")
        if not ({"z", "x"} <= named and named & {"y", "-y"}):
            raise ValueError("it needs {z}, {x} and {y}, as in https://HOST/{z}/{x}/{y}.png")
        if not re.match(r"https?://([A-Za-z0-9.-]|\{s\})+(:\d+)?/", url):
            raise ValueError("a content security policy can name only a host name or IPv4 address")
        return url

    def tiles_origin(self) -> str:
        """The tiles' servers, for a content security policy, whose `*` cannot stand in a name."""
        if self.map_tiles_url is None:
            return ""
        parts = urlsplit(self.map_tiles_url)
        origin = f"{parts.scheme}://{parts.netloc}"
        return " ".join(sorted({origin.replace("{s}", letter) for letter in _SUBDOMAINS}))

    def tiles(self) -> dict[str, Any] | None:
        """What `static/js/shared/base-map.js` needs."""
        if self.map_tiles_url is None:
            return None
        host = urlsplit(self.map_tiles_url).netloc.removeprefix("{s}.")
        is_osm = f".{host}".endswith((".openstreetmap.org", ".osm.org"))
        usual = "© OpenStreetMap contributors" if is_osm else f"Tiles from {host}"
        return {"url": self.map_tiles_url, "credit": _pieces(self.map_tiles_credit or usual)}


def _pieces(credit: str) -> list[dict[str, str]]:
    """A credit as texts, some with the link that providers ask for. Other HTML stays text."""
    pieces, read = [], 0
    for found in _LINK.finditer(credit):
        pieces.append({"text": credit[read : found.start()]})
        pieces.append({"text": found["text"] or found[0], "link": found["link"] or _OSM_COPYRIGHT})
        read = found.end()
    pieces.append({"text": credit[read:]})
    return [{key: html.unescape(value) for key, value in piece.items()} for piece in pieces]
