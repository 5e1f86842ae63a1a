"""A day's addresses: how far placing has come, and the list of those that a person must place."""

from datetime import date

from fastapi import Response

from app.addresses.book import has_geocoder
from app.addresses.coordinates import pasted_location
from app.core.dependencies import Day
from app.core.errors import Invalid, NotFound, ServiceError
from app.core.paging import Paging, PagingDep
from app.network.store import find_network
from app.pages.content.maps import Marker, site_map
from app.pages.responses import page_router, redirect
from app.pages.viewers import DispatcherViewer, SenderViewer, Viewer
from app.pages.words import counted
from app.placing.by_hand import look_again, place_address
from app.placing.day import addresses_of, progress_of
from app.placing.schemas import AddressAnswer, AddressView
from daybefore._for_service.formats import Location

MOST_ON_A_PAGE = 100
MOST_ON_THE_MAP = 2000

router = page_router()


@router.get("/days/{date}/addresses")
def show_addresses(viewer: SenderViewer, date: Day, paging: PagingDep, which: str = "") -> Response:
    """The list, with one address open: the one asked for, or else the first unsure one."""
    return _addresses_page(viewer, date, paging, which)


@router.post("/days/{date}/addresses")
def answer(viewer: SenderViewer, date: Day) -> Response:
    """Place one address at a picked candidate, or at the pin's coordinates."""
    form = viewer.form

    def place() -> Response:
        address = _find(addresses_of(viewer.session, date, viewer.caller.carrier), form["which"])
        if address is None:
            raise NotFound("No order of this day has that address any more.")
        location = pasted_location(form["coordinates"])
        if location is None:
            raise Invalid(
                "Click the map, or paste a latitude and a longitude, such as 45.4642, 9.1900."
            )
        given = AddressAnswer(address=address.address, location=Location.model_validate(location))
        place_address(viewer.session, address.carrier, given, viewer.caller.actor)
        notice = f"Placed {counted(len(address.demands), 'order')}. The address is remembered."
        return redirect(f"/days/{date}/addresses", notice)

    return viewer.attempt(
        place, lambda error: _addresses_page(viewer, date, Paging(), form["which"], error)
    )


@router.post("/days/{date}/addresses/look-again")
def retry(viewer: DispatcherViewer, date: Day) -> Response:
    """Have the geocoder look again for the unsure addresses."""
    count = counted(look_again(viewer.session, date, viewer.caller.actor), "address", "addresses")
    return redirect(f"/days/{date}/addresses", f"Looking again for {count}.")


def _handle(address: AddressView) -> str:
    """Names an address in a link, where its text must not stand."""
    return f"{address.digest}{address.carrier or ''}"


def _find(addresses: list[AddressView], handle: str) -> AddressView | None:
    return next((each for each in addresses if _handle(each) == handle), None)


def _addresses_page(
    viewer: Viewer, day: date, paging: Paging, which: str, error: ServiceError | None = None
) -> Response:
    addresses = addresses_of(viewer.session, day, viewer.caller.carrier)
    first_unsure = next((each for each in addresses if each.placing == "unsure"), None)
    placed = [each for each in addresses if each.location][:MOST_ON_THE_MAP]
    dots = [Marker(each.address, Location.model_validate(each.location)) for each in placed]
    network = find_network(viewer.session)
    return viewer.show(
        "day/addresses.html",
        error,
        day=day,
        addresses=paging.at_most(MOST_ON_A_PAGE).slice(addresses),
        placing=progress_of(viewer.session, addresses),
        has_geocoder=has_geocoder(),
        opened=_find(addresses, which) or first_unsure,
        handle=_handle,
        map=network and site_map(network, dots),
        typed=viewer.form.texts,
    )
