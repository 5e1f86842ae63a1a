"""Where the static files are. Leaflet comes from its own package."""

from pathlib import Path

from xstatic.pkg import leaflet

STATIC = Path(__file__).parent / "static"
LEAFLET = Path(leaflet.BASE_DIR)
PLAN_MODULES = [
    path.relative_to(STATIC).as_posix()
    for folder in ("shared", "plan")
    for path in sorted((STATIC / "js" / folder).rglob("*.js"))
]
"""The page names them all, so that a browser need not find them one import after another."""
