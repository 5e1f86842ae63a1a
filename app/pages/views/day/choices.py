"""A day planned at several shares on time, side by side."""

from fastapi import Response

from app.core.dependencies import Day
from app.core.errors import ServiceError
from app.dispatch.choices import USUAL_SHARES, ChoicesRequest, latest_choices, start_choices
from app.pages.forms.fields import Field, Section, edited, faults_by_label, texts_of
from app.pages.forms.notation import NUMBER, SHARE, Notation
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer, Viewer
from app.schedules.publishing import published_run_id
from daybefore._for_service.formats import validate
from daybefore._for_service.planning import DEFAULT_TIME_LIMIT_S

_SHARES = Notation(
    lambda shares: ", ".join(map(SHARE.write, shares)),
    lambda text: [SHARE.read(share) for share in text.replace(",", " ").replace("%", " ").split()],
)
_SECTIONS = [
    Section(
        "Plan the day once for each aim",
        [
            Field("shares", "Stops on time, %", _SHARES, width="wide"),
            Field("time_limit_s", "Seconds for each", NUMBER),
        ],
        "0 gives the cheapest plan, however late it runs.",
    )
]
_USUAL = {"shares": USUAL_SHARES, "time_limit_s": DEFAULT_TIME_LIMIT_S}

router = page_router()


@router.get("/days/{date}/on-time")
def show_choices(viewer: DispatcherViewer, date: Day) -> Response:
    """What each step costs. The page keeps itself up to date until every run has ended."""
    return _page(viewer, date)


@router.post("/days/{date}/on-time")
def plan_choices(viewer: DispatcherViewer, date: Day) -> Response:
    """Queue a run for each share."""

    def start() -> Response:
        with faults_by_label(_SECTIONS):
            request = validate(ChoicesRequest, edited(_SECTIONS, _USUAL, viewer.form.texts))
        start_choices(viewer.session, date, request, viewer.caller.actor)
        return redirect(f"/days/{date}/on-time")

    return viewer.attempt(start, lambda error: _page(viewer, date, error))


def _page(viewer: Viewer, day: Day, error: ServiceError | None = None) -> Response:
    return viewer.show(
        "run/choices.html",
        error,
        day=day,
        choices=latest_choices(viewer.session, day).items,
        published=published_run_id(viewer.session, day),
        sections=_SECTIONS,
        typed=viewer.form.texts if error else texts_of(_SECTIONS, _USUAL),
    )
