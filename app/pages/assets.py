"""Where the static files are. Leaflet comes from its own package."""

from pathlib import Path

from xstatic.pkg import leaflet  # type: ignore[import-untyped]

STATIC = Path(__file__).parent / "static"
LEAFLET = Path(leaflet.BASE_DIR)
