"""A plan as the text of its file."""

import json

from daybefore._format.plan import Plan


def plan_text(plan: Plan) -> str:
    """JSON with one line for each stop, so that people can read a plan and compare two."""
    data = plan.model_dump(mode="json")
    for vehicle in data["trucks"] + data["freighters"]:
        for stop in vehicle["stops"]:
            for field in ("load", "unload"):
                if not stop[field]:
                    del stop[field]
    return _laid_out(data, indent="") + "\n"


def _laid_out(value: object, indent: str) -> str:
    inner = indent + " "
    if _is_list_of_records(value) and isinstance(value, list):
        lines = (inner + _laid_out(record, inner) for record in value)
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    if isinstance(value, dict) and (not indent or any(map(_is_list_of_records, value.values()))):
        lines = (f"{inner}{json.dumps(key)}: {_laid_out(value[key], inner)}" for key in value)
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    # Escaped to ASCII, the file reads the same whatever encoding its reader assumes.
    return json.dumps(value)


def _is_list_of_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
