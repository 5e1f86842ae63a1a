"""No router and no module of tables is missing from the lists that the service is built from."""

import re
from pathlib import Path

from app.tables import TABLES

ROOT = Path(__file__).parents[2]


def modules_with(pattern):
    sources = (
        path for path in (ROOT / "app").rglob("*.py") if re.search(pattern, path.read_text())
    )
    return {".".join(path.relative_to(ROOT).with_suffix("").parts) for path in sources}


def test_every_module_of_tables_is_listed():
    assert modules_with("__tablename__") == set(TABLES)


def test_every_router_of_the_api_is_listed():
    listed = re.findall(r"from (\S+) import router", (ROOT / "app/routes.py").read_text())

    assert modules_with(r"\nrouter = APIRouter\(") == set(listed)
