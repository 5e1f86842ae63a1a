"""What a carrier keeps from day to day: its directory of customers, and its standing orders."""

from fastapi import Response

from app.core.errors import Invalid, ServiceError
from app.core.paging import Paging, PagingDep
from app.demands import customers, standing
from app.demands.schemas import Fields
from app.network.store import load_network
from app.network.typed_times import WEEKDAYS
from app.pages.forms.notation import HOURS
from app.pages.forms.orders import customer_sections, order_sections
from app.pages.responses import page_router
from app.pages.viewers import SenderViewer, Viewer
from app.pages.views.orders.records import RecordForm, Target, TargetDep, fill_defaults
from app.pages.words import counted, long_date
from app.uploads.upload import upload_customers

router = page_router()


@router.get("/customers")
def show_customers(viewer: SenderViewer, target: TargetDep, paging: PagingDep) -> Response:
    """The directory."""
    return _directory_page(viewer, target, paging)


@router.post("/customers")
def upload_directory(viewer: SenderViewer, target: TargetDep) -> Response:
    """Add or replace the customers of a file."""

    def store() -> Response:
        if (file := viewer.form.file("file")) is None:
            raise Invalid("Choose a file.")
        receipt = upload_customers(viewer.session, target.carrier or None, file[1])
        counts = f"Added {counted(receipt.created, 'customer')}, and changed {receipt.changed:,}."
        return _directory_page(viewer, target, Paging(), notes=(counts, *receipt.notes))

    return viewer.attempt(store, lambda error: _directory_page(viewer, target, Paging(), error))


@router.get("/customer")
def show_customer(viewer: SenderViewer, target: TargetDep) -> Response:
    """The form of one customer, or of a new one."""
    return _customer_form(viewer, target).show()


@router.post("/customer")
def save_customer(viewer: SenderViewer, target: TargetDep) -> Response:
    """Add, change or delete one customer."""
    return _customer_form(viewer, target).submit()


@router.get("/standing-orders")
def show_standing_orders(viewer: SenderViewer, target: TargetDep, paging: PagingDep) -> Response:
    """The orders that repeat by weekday."""
    orders = standing.list_orders(viewer.session, target.carrier or None, paging)
    return viewer.show("orders/standing.html", page=orders, target=target, write_hours=HOURS.write)


@router.get("/standing-order")
def show_standing_order(viewer: SenderViewer, target: TargetDep) -> Response:
    """The form of one standing order, or of a new one."""
    return _standing_form(viewer, target).show()


@router.post("/standing-order")
def save_standing_order(viewer: SenderViewer, target: TargetDep) -> Response:
    """Add, change or end one standing order."""
    return _standing_form(viewer, target).submit()


def _directory_page(
    viewer: Viewer,
    target: Target,
    paging: Paging,
    error: ServiceError | None = None,
    notes: tuple[str, ...] = (),
) -> Response:
    page = customers.list_customers(viewer.session, target.carrier or None, paging)
    values = {"page": page, "target": target, "notes": notes, "write_hours": HOURS.write}
    return viewer.show("orders/customers.html", error, **values)


def _customer_form(viewer: Viewer, target: Target) -> RecordForm:
    session, carrier = viewer.session, target.carrier or None

    def save(entry: Fields) -> str:
        customers.store_customers(session, customers.check_customers(session, carrier, [entry]))
        return "The customer is saved."

    def remove(label: str) -> str:
        customers.delete_customer(session, carrier, label)
        return "The customer is deleted."

    return RecordForm(
        viewer,
        target,
        noun="customer",
        id_label="Customer number or label",
        hint="An order that names this customer gets from here whatever it leaves empty.",
        back="/customers",
        sections=customer_sections(load_network(session)),
        read=lambda label: customers.get_customer(session, carrier, label),
        save=save,
        remove=remove,
        removal="Delete",
    )


def _standing_form(viewer: Viewer, target: Target) -> RecordForm:
    session, carrier = viewer.session, target.carrier or None

    def read(name: str) -> Fields:
        order = standing.get_order(session, carrier, name)
        dates = {end: order[end] and str(order[end]) for end in ("first_day", "last_day")}
        return order | dates | {"weekdays": dict.fromkeys(order["weekdays"], True)}

    def save(order: Fields) -> str:
        if not order.get("weekdays"):
            raise Invalid("Tick the weekdays on which the order repeats.")
        defaults = fill_defaults(viewer, target, order)
        weekdays = [day for day in WEEKDAYS if day in order["weekdays"]]
        saved = standing.save_order(session, carrier, order | {"weekdays": weekdays})
        return f"{saved['id']} is saved, and holds from {long_date(saved['first_day'])}.{defaults}"

    def remove(name: str) -> str:
        standing.delete_order(session, carrier, name)
        return f"{name} has ended, for each day whose cut-off has not passed."

    return RecordForm(
        viewer,
        target,
        noun="standing order",
        id_label="Order number",
        hint="It joins each day that it repeats on. Days past their cut-off stay as they are.",
        back="/standing-orders",
        sections=order_sections(load_network(session), None),
        read=read,
        save=save,
        remove=remove,
        removal="End",
    )
