"""A form that was opened before somebody else saved the same thing.

Each form carries what its fields showed when it was opened. That tells who changed which field.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from app.core.errors import Invalid, Overtaken, ServiceError
from app.pages.forms.fields import Section, texts_of

Texts = Mapping[str, str]


def refuse_if_overtaken(
    sections: Sequence[Section], stored: Mapping[str, Any], typed: Texts
) -> None:
    """Refuse a form whose fields no longer stand as they did when it was opened."""
    opened = _opened(typed)
    if any(opened.get(name, text) != text for name, text in texts_of(sections, stored).items()):
        raise Overtaken("Somebody else saved a change while you had this open. Yours is not saved.")


def form_values(
    sections: Sequence[Section], stored: Mapping[str, Any], typed: Texts, error: ServiceError | None
) -> dict[str, Any]:
    """What `network/versions.html` and the fields show. After a clash, they hold both changes."""
    saved = texts_of(sections, stored)
    if error is None:
        return {"typed": saved, "opened": json.dumps(saved), "versions": []}
    if not isinstance(error, Overtaken):
        return {"typed": typed, "opened": typed.get("opened", ""), "versions": []}
    opened, merged, versions = _opened(typed), dict(saved), []
    for field in (field for section in sections for field in section.fields):
        theirs, yours = saved[field.name], typed.get(field.name, "").replace("\r\n", "\n")
        before = opened.get(field.name, theirs)
        # A list of choices sends its first one even where the record has none.
        is_unchosen = not before and not field.blank and yours in list(field.choices)[:1]
        is_yours = yours != before and not is_unchosen
        if is_yours:
            merged[field.name] = yours
        if theirs != yours and (is_yours or theirs != before):
            clash = is_yours and theirs != before
            versions.append({"field": field, "theirs": theirs, "yours": yours, "clash": clash})
    return {"typed": merged, "opened": json.dumps(saved), "versions": versions}


def _opened(typed: Texts) -> Texts:
    try:
        return dict(json.loads(typed.get("opened") or "{}"))
    except (ValueError, TypeError):
        raise Invalid("This form is damaged. Open the page again.") from None
