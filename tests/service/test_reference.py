"""The manual's reference pages list exactly the routes and the settings that exist."""

import re
from pathlib import Path

from app.core.clock import CLOCK_FILE_VARIABLE
from app.core.settings import FeatureSettings

DOCS = Path(__file__).parents[2] / "docs"


def test_the_table_of_routes_is_whole(shared_application):
    routes = {
        (method.upper(), re.sub(r"^/v1/network/[\w-]+", "/v1/network/{kind}", path))
        for path, operations in shared_application.openapi()["paths"].items()
        for method in operations
    }

    rows = re.findall(
        r"^\| (`/.*?) \| ([A-Z ]+) \|", (DOCS / "reference/http.md").read_text(), re.MULTILINE
    )

    assert routes == {
        (method, path)
        for paths, methods in rows
        for path in re.findall(r"`(.*?)`", paths)
        for method in methods.split()
    }


def test_the_tables_of_settings_are_whole(shared_application):
    import app.streets.cache  # noqa: F401 (only a solver's process loads these settings)

    groups = FeatureSettings.__subclasses__()
    names = {f"DAYBEFORE_{name.upper()}" for group in groups for name in group.model_fields}

    text = (DOCS / "operating/settings.md").read_text() + (DOCS / "operating/limits.md").read_text()

    assert set(re.findall(r"DAYBEFORE_\w+", text)) == names | {
        CLOCK_FILE_VARIABLE,
        "DAYBEFORE_CACHE_DIR",
    }
