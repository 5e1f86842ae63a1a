"""Plan against street, and the values that the street suggests."""

from typing import Annotated

from fastapi import Query, Response

from app.learning.applying import Choice, apply_proposals
from app.learning.lessons import FAIR, MOST_DAYS, STRONG, USUAL_DAYS, learn
from app.network.store import find_network
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer
from app.pages.words import counted
from daybefore._for_service.formats import parse_json, validate

router = page_router()


@router.get("/learning")
def show_lessons(
    viewer: DispatcherViewer, days: Annotated[int, Query(ge=1, le=MOST_DAYS)] = USUAL_DAYS
) -> Response:
    """What the last days with marks teach."""
    network = find_network(viewer.session)
    if network is None:
        return redirect("/network")
    lessons = learn(viewer.session, network, days)
    limits = {"most_days": MOST_DAYS, "strong": STRONG, "fair": FAIR}
    return viewer.show("learning.html", lessons=lessons, days=days, **limits)


@router.post("/learning")
def apply(viewer: DispatcherViewer) -> Response:
    """Write the ticked values into the network, as the page showed them."""
    ticked = (parse_json(text.encode(), "the form") for text in viewer.form.all("choice"))
    choices = [validate(Choice, each) for each in ticked]
    apply_proposals(viewer.session, choices, viewer.caller.actor)
    applied = counted(len(choices), "value")
    return redirect("/learning", f"Applied {applied}. Runs that start from now on plan with them.")
