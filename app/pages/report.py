"""The plan view as one file, which opens with no server and asks for nothing."""

import base64
import hashlib
import json
import posixpath
import re

from app.pages.assets import LEAFLET, STATIC
from app.pages.content.plan_view import Shapes, plan_view
from app.pages.templating import templates
from daybefore import Plan, Problem, check

MAIN_MODULE = "js/plan/main.js"
STYLES = ("base", "controls", "layout", "map", "plan")
_IMPORT = re.compile(r'(?<=\bfrom ")\.\.?/[^"]+')


def report_html(problem: Problem, plan: Plan, shapes: Shapes | None = None) -> str:
    """The report of a plan. Raises ValueError for a plan that the checker refuses."""
    verdict = check(problem, plan)
    if not verdict.valid:
        raise ValueError(f"The plan is not valid, so it has no report. {verdict.findings[0]}")
    modules = _modules(MAIN_MODULE, {})
    import_map = json.dumps({"imports": modules})
    sheets = [LEAFLET / "leaflet.css", *(STATIC / "css" / f"{name}.css" for name in STYLES)]
    # Leaflet's style sheet names images for controls that the view does not use.
    styles = re.sub(r"url\([^)]*\)", "none", "".join(path.read_text("utf-8") for path in sheets))
    policy = (
        f"default-src 'none'; script-src data: '{_hash(import_map)}'; "
        f"style-src '{_hash(styles)}'; img-src data:; base-uri 'none'; form-action 'none'"
    )
    return templates.get_template("plan/report.html").render(
        problem=problem,
        view=plan_view(problem, plan, shapes),
        policy=policy,
        styles=styles,
        import_map=import_map,
        main_module=modules[MAIN_MODULE],
        leaflet=_data_url("text/javascript", (LEAFLET / "leaflet.js").read_text("utf-8")),
        icon=_data_url("image/svg+xml", (STATIC / "icon.svg").read_text("utf-8")),
    )


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """A module and all that it imports, as data URLs.

    A data URL has no folder, so each relative import becomes a name in the import map.
    """

    def resolve(relative: re.Match[str]) -> str:
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), relative[0]))
        _modules(imported, found)
        return imported

    if name not in found:
        source = _IMPORT.sub(resolve, (STATIC / name).read_text("utf-8"))
        found[name] = _data_url("text/javascript", source)
    return found


def _data_url(media_type: str, text: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(text.encode()).decode()}"


def _hash(text: str) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}"
