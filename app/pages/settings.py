"""Settings of the pages."""

from urllib.parse import urlsplit

from pydantic import Field

from app.core.settings import FeatureSettings


class MapSettings(FeatureSettings):
    """Where the maps' tiles come from. With none, the pages ask nothing of any other host."""

    map_tiles_url: str | None = Field(default=None, pattern=r"^https?://[\w.:{}\[\]-]+/\S+$")
    map_tiles_credit: str | None = None

    def tiles_origin(self) -> str:
        """The tiles' server, as a content security policy names it."""
        if self.map_tiles_url is None:
            return ""
        parts = urlsplit(self.map_tiles_url.replace("{s}", "*"))
        return f"{parts.scheme}://{parts.netloc}"

    def tiles(self) -> dict[str, str] | None:
        """What `static/js/shared/base-map.js` needs."""
        if self.map_tiles_url is None:
            return None
        credit = self.map_tiles_credit or f"Tiles from {self.tiles_origin().partition('//')[2]}"
        return {"url": self.map_tiles_url, "credit": credit}
