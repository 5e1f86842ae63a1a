"""The form that asks where to put satellites."""

from typing import Any

from app.core.errors import Invalid
from app.network.schemas import Network
from app.pages.forms.fields import Field, Section, edited
from app.pages.forms.notation import NUMBER, WHOLE
from app.pages.viewers import Form
from app.studies.sites.schemas import SiteSearchRequest
from daybefore._for_service.formats import validate

USUAL = {"fewest": "1", "best": "3", "seeds": "3", "time_limit_s": "10"}
_USUAL_MOST = 4

EFFORT = Section(
    "What to look for",
    [
        Field("fewest", "Fewest sites to open", WHOLE),
        Field("most", "Most sites to open", WHOLE, f"{_USUAL_MOST}"),
        Field("best", "Sets to show for each", WHOLE),
        Field("seeds", "Tries for each of those", WHOLE),
        Field("time_limit_s", "Seconds for each run", NUMBER),
    ],
    "Several tries show which differences are noise.",
)


def typed_sites(form: Form) -> list[dict[str, str]]:
    """The rows of the table of new sites, as they were typed."""
    names = ("id", "north", "east", "daily_cost")
    columns = (form.all(f"site.{name}") for name in names)
    return [
        dict(zip(names, map(str.strip, row), strict=True)) for row in zip(*columns, strict=False)
    ]


def search_request(form: Form, network: Network, *, geographic: bool) -> SiteSearchRequest:
    """The search that was typed."""
    roles = {each.id: form[f"role.{each.id}"] for each in network.satellites}
    candidates: list[dict[str, Any]] = [
        {"id": name, "daily_cost": _number(form[f"cost.{name}"] or "0", name, "daily cost")}
        for name, role in roles.items()
        if role == "candidate"
    ]
    north, east = ("lat", "lon") if geographic else ("y", "x")
    for row in typed_sites(form):
        name = row["id"]
        location = {
            north: _number(row["north"], name, north),
            east: _number(row["east"], name, east),
        }
        cost = _number(row["daily_cost"] or "0", name, "daily cost")
        candidates.append(
            {"id": name, "location": location, "daily_cost": cost} | form.filled("like")
        )
    if not candidates:
        raise Invalid("Click on the map to mark the sites to choose among.")
    if not form.all("dates"):
        raise Invalid("Tick at least one day whose orders the sites are to be tried on.")
    request: dict[str, Any] = edited([EFFORT], {}, form.texts) | form.filled("name")
    fewest = request.pop("fewest", 1)
    most = min(request.pop("most", max(fewest, _USUAL_MOST)), len(candidates))
    if not 1 <= fewest <= most:
        raise Invalid(f"The fewest sites to open must be from 1 to {max(1, most)}.")
    request |= {"candidates": candidates, "counts": list(range(fewest, most + 1))}
    request |= {"keep": [name for name, role in roles.items() if role == "keep"]}
    return validate(SiteSearchRequest, request | {"dates": form.all("dates")})


def _number(text: str, site: str, what: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise Invalid(f"The {what} of site {site!r} must be a number, not {text!r}.") from None
