"""The form that sets up a study."""

from dataclasses import replace
from typing import Any

from app.network.schemas import Network
from app.pages.forms.fields import Field, Section, edited
from app.pages.forms.network import BAYS, SPLITS, STORAGE, USUAL_HOURS
from app.pages.forms.notation import NAMES, NUMBER, SWITCH, WHOLE
from app.pages.viewers import Form
from app.studies.schemas import StudyRequest
from daybefore._for_service.formats import parse_json, validate
from daybefore._for_service.planning import EVERY_RECORD, read_study

SCENARIOS = 4
USUAL = {"seeds": "3", "time_limit_s": "10", "single_tier": "on", "no_consolidation": "on"}

_EFFORT = Section(
    "Comparisons and effort",
    [
        Field("single_tier", "Compare with no satellites", SWITCH, width="wide"),
        Field("no_consolidation", "Compare with each carrier on its own", SWITCH, width="wide"),
        Field("seeds", "Tries", WHOLE),
        Field("time_limit_s", "Seconds for each run", NUMBER),
    ],
    "Each scenario is planned once for each try. Several show which differences are chance.",
)


def study_sections(network: Network) -> list[Section]:
    """The scenarios that can be typed, and how hard to plan each."""
    return [*(_scenario(number, network) for number in range(1, SCENARIOS + 1)), _EFFORT]


def study_request(form: Form, network: Network) -> StudyRequest:
    """The study that was typed. A scenarios file adds its scenarios, and its settings win."""
    request = edited(study_sections(network), {}, form.texts)
    request |= form.filled("name", "date")
    typed = request.pop("scenarios", {})
    scenarios = [{"name": f"scenario {number}"} | changes for number, changes in typed.items()]
    references = ("single_tier", "no_consolidation")
    request["references"] = [name for name in references if request.pop(name, False)]
    from_file: dict[str, Any] = {}
    if chosen := form.file("file"):
        study = read_study(_listed(parse_json(chosen[1], chosen[0])))
        from_file = study.model_dump(mode="json", exclude_unset=True)
    scenarios += from_file.get("scenarios", [])
    return validate(StudyRequest, request | from_file | {"scenarios": scenarios})


def _listed(document: object) -> dict[str, Any]:
    """`read_study` would take bare text for a path, so it is only ever given an object."""
    return document if isinstance(document, dict) else {"scenarios": document}


def _scenario(number: int, network: Network) -> Section:
    everywhere = [
        replace(field, name=f"change.satellites.{EVERY_RECORD}.{field.name}", blank="as now")
        for field in [*BAYS, STORAGE, replace(USUAL_HOURS, label="Satellites' hours", width="")]
    ]
    names = ", ".join(satellite.id for satellite in network.satellites)
    fields = [
        Field("name", "Scenario name", blank="such as Buffers", width="wide"),
        Field("remove.satellites", "Close satellites", NAMES, f"any of {names}", width="wide"),
        *everywhere,
        Field(f"change.truck_types.{EVERY_RECORD}.count", "Trucks of each type", WHOLE, "as now"),
        Field(
            f"change.freighter_types.{EVERY_RECORD}.count", "Bikes of each type", WHOLE, "as now"
        ),
        Field("demand_factor", "Orders, times", NUMBER, "1"),
        Field("split", "Split large orders", blank="as now", choices=SPLITS),
        Field("lift_fleet_limits", "Lift the limits on fleets", SWITCH, width="whole"),
    ]
    placed = [replace(field, name=f"scenarios.{number}.{field.name}") for field in fields]
    return Section(f"Scenario {number}", placed, folded=number > 1)
