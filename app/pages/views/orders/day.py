"""A day's orders: listing them, and adding, changing and withdrawing one."""

import secrets
from datetime import date

from fastapi import Response

from app.core.dependencies import Day
from app.core.errors import ServiceError
from app.core.paging import Paging, PagingDep
from app.cut_off.calendar import cut_off_moment, is_closed
from app.demands.queries import find_row, list_demands
from app.demands.rows import content_of
from app.demands.schemas import Fields
from app.demands.submit import Submission, submit_demands, withdraw_demand
from app.network.local_time import DayClock
from app.network.store import find_network, load_network
from app.pages.forms.orders import order_sections
from app.pages.responses import page_router, redirect
from app.pages.viewers import SenderViewer, Viewer
from app.pages.views.orders.records import RecordForm, Target, TargetDep, fill_defaults
from app.pages.words import long_date

router = page_router()


@router.get("/days/{date}/demands")
def show_demands(viewer: SenderViewer, date: Day, paging: PagingDep, carrier: str = "") -> Response:
    """What has been sent, and the place to drop a file."""
    return orders_page(viewer, date, paging, carrier)


@router.post("/days/{date}/demands/withdraw")
def withdraw(viewer: SenderViewer, date: Day) -> Response:
    """Take one order out of the day."""
    carrier = viewer.caller.carrier or viewer.form["carrier"]
    return redirect(
        f"/days/{date}/demands", _withdraw(viewer, date, carrier, viewer.form["demand"])
    )


@router.get("/days/{date}/order")
def show_order(viewer: SenderViewer, date: Day, target: TargetDep) -> Response:
    """The form of one order, or of a new one."""
    return _order_form(viewer, date, target).show()


@router.post("/days/{date}/order")
def save_order(viewer: SenderViewer, date: Day, target: TargetDep) -> Response:
    """Add, change or withdraw one order."""
    return _order_form(viewer, date, target).submit()


def orders_page(
    viewer: Viewer, day: date, paging: Paging, carrier: str, error: ServiceError | None = None
) -> Response:
    """The list, with the reason why a file was refused if it was."""
    session, whose = viewer.session, viewer.caller.carrier or carrier or None
    return viewer.show(
        "orders/day.html",
        error,
        day=day,
        has_network=find_network(session) is not None,
        cut_off=cut_off_moment(session, day),
        is_closed=is_closed(session, day),
        carrier=carrier,
        demands=list_demands(session, day, paging, whose),
        typed={"carrier": carrier} | viewer.form.texts,
    )


def _order_form(viewer: Viewer, day: date, target: Target) -> RecordForm:
    session, network = viewer.session, load_network(viewer.session)
    by_dispatcher = viewer.caller.role == "dispatcher"

    def read(name: str) -> Fields:
        row = find_row(session, day, target.carrier, name)
        adds_to_a_request = not by_dispatcher and row["decision"] == "pending"
        return (adds_to_a_request and row["proposal"]) or content_of(row)

    def save(order: Fields) -> str:
        order["id"] = order["id"] or f"order-{secrets.token_hex(5)}"
        defaults = fill_defaults(viewer, target, order)
        submission = Submission(day, target.carrier or None, by_dispatcher)
        is_late = submit_demands(session, submission, [order]).late
        outcome = "waits for the dispatcher, as the cut-off has passed" if is_late else "is saved"
        return f"{order['id']} {outcome}.{defaults}"

    return RecordForm(
        viewer,
        target,
        noun="order",
        id_label="Order number",
        hint=f"For {long_date(day)}.",
        back=f"/days/{day}/demands",
        sections=order_sections(network, DayClock(day, network.timezone)),
        read=read,
        save=save,
        remove=lambda name: _withdraw(viewer, day, target.carrier, name),
        removal="Withdraw",
    )


def _withdraw(viewer: Viewer, day: date, carrier: str, name: str) -> str:
    by_dispatcher = viewer.caller.role == "dispatcher"
    receipt = withdraw_demand(viewer.session, day, carrier, name, by_dispatcher=by_dispatcher)
    return f"{name} is withdrawn{' once the dispatcher accepts that' if receipt.late else ''}."
