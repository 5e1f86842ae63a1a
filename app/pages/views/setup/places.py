"""Finds a place of the network by its address, or reads its pasted coordinates."""

from typing import Annotated

from fastapi import Query, Response
from fastapi.responses import JSONResponse

from app.addresses.coordinates import pasted_location
from app.core.dependencies import DatabaseDep
from app.core.errors import Conflict, Unavailable
from app.pages.responses import page_router
from app.pages.viewers import DispatcherViewer
from app.placing.by_hand import find_now

router = page_router()


@router.get("/places")
def find_place(
    viewer: DispatcherViewer,
    database: DatabaseDep,
    text: Annotated[str, Query(max_length=2000)] = "",
) -> Response:
    """For `static/js/place-finder.js`: the `place` if it is certain, a `note`, and `candidates`."""
    if location := pasted_location(text):
        return JSONResponse({"place": location, "note": "", "candidates": []})
    viewer.session.close()  # No transaction should stay open while another server is asked.
    try:
        match = find_now(database, text)
    except (Conflict, Unavailable) as error:
        return JSONResponse({"place": None, "note": error.detail, "candidates": []})
    return JSONResponse(
        {
            "place": match.house and match.house.model_dump(),
            "note": f"Found {match.house.label}." if match.house else match.doubt,
            "candidates": [each.model_dump() for each in match.candidates],
        }
    )
