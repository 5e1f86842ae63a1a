"""What the forms of an order, a standing order and a customer have in common."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Response

from app.accounts.carriers import list_carriers
from app.core.errors import Conflict, NotFound, ServiceError
from app.core.paging import Paging
from app.demands.customers import directory_for
from app.demands.schemas import CarrierId, Fields, ShortLabel
from app.pages.forms.fields import Section, edited, texts_of
from app.pages.forms.orders import refusals_by_label
from app.pages.responses import redirect
from app.pages.viewers import SenderViewer, Viewer
from app.uploads.table.mapping import Mapping, find_mapping


@dataclass(frozen=True)
class Target:
    """Whose record a page is about, and which. A new one has no id."""

    carrier: str
    id: str


def _target(viewer: SenderViewer, carrier: CarrierId = "", id: ShortLabel = "") -> Target:
    typed = "" if id else viewer.form["carrier"]
    return Target(viewer.caller.carrier or typed or carrier, id)


TargetDep = Annotated[Target, Depends(_target)]


@dataclass
class RecordForm:
    """The form of one record. `save` and `remove` give the notice that says what they did."""

    viewer: Viewer
    target: Target
    noun: str
    id_label: str
    hint: str
    back: str
    sections: Sequence[Section]
    read: Callable[[str], Fields]
    save: Callable[[Fields], str]
    remove: Callable[[str], str]
    removal: str
    """The word on the button that removes it."""

    def show(self, error: ServiceError | None = None) -> Response:
        """The page, with the record as it is stored, or after a refusal as it was typed."""
        viewer = self.viewer
        typed = viewer.form.texts if error else texts_of(self.sections, self._stored())
        carriers = [] if viewer.caller.carrier else list_carriers(viewer.session, Paging()).items
        return viewer.show("orders/record.html", error, form=self, typed=typed, carriers=carriers)

    def submit(self) -> Response:
        """Save or remove the record."""

        def change() -> Response:
            if self.viewer.form["remove"]:
                return redirect(self.back, self.remove(self.target.id))
            with refusals_by_label(self.sections):
                return redirect(self.back, self.save(self._as_typed()))

        return self.viewer.attempt(change, self.show)

    def _stored(self) -> Fields:
        return self.read(self.target.id) if self.target.id else {}

    def _as_typed(self) -> Fields:
        stored, name = self._stored(), self.target.id or self.viewer.form["id"]
        if not self.target.id and self._exists(name):
            raise Conflict(
                f"The {self.noun} {name!r} exists already. Open it from the list to change it."
            )
        document = edited(self.sections, stored, self.viewer.form.texts)
        # What belonged to the old address, or to the old customer, must not stay in silence.
        has_moved = "address" in stored and document.get("address") not in (None, stored["address"])
        stale = ["location"] if has_moved else []
        if "customer" in stored and document.get("customer") not in (None, stored["customer"]):
            entry = _entry(self.viewer, self.target.carrier, stored)
            stale += [field for field, value in entry.items() if stored.get(field) == value]
        kept = {k: v for k, v in document.items() if k not in stale or v != stored.get(k)}
        return kept | {"id": name}

    def _exists(self, name: str) -> bool:
        try:
            self.read(name)
        except NotFound:
            return False
        return True


def fill_defaults(viewer: Viewer, target: Target, order: Fields) -> str:
    """Fill a new order's blanks from the carrier's defaults, and give a sentence that says so."""
    if target.id:
        return ""
    mapping, used = find_mapping(viewer.session, target.carrier) or Mapping(), []
    if mapping.default_size.keys() - order.get("size", {}).keys():
        order["size"] = mapping.default_size | order.get("size", {})
        used.append("size")
    has_a_time = "service_s" in _entry(viewer, target.carrier, order) | order
    if mapping.default_service_s is not None and not has_a_time:
        order["service_s"] = mapping.default_service_s
        used.append("time at the door")
    return f" It has the default {' and '.join(used)}." if used else ""


def _entry(viewer: Viewer, carrier: str, order: Fields) -> Fields:
    return directory_for(viewer.session, carrier).get((carrier, order.get("customer", "")), {})
