"""Empty files with the headers that fit the network."""

import csv
import io

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.worksheet.worksheet import Worksheet

from app.network.schemas import Network

_TEXT_COLUMNS = ("id", "customer", "available_from", "window_from", "window_to", "phone")
_WIDE_COLUMNS = ("customer", "name", "address", "notes")
_OF_THE_STOP = {
    "name": "Whom the rider asks for.",
    "address": "Street, number and town. With it, the coordinates may stay empty.",
    "phone": "The number that the rider rings.",
    "notes": "What else the rider must know, such as a door code.",
    "parcels": "How many things to hand over.",
    "kind": "Empty or delivery, or pickup for freight that goes back. That has no available_from.",
}


def csv_template(network: Network) -> bytes:
    """The header alone, with the mark that tells a spreadsheet it is UTF-8."""
    text = io.StringIO()
    # A space keeps a spreadsheet from running a unit's name as a formula, and we trim it again.
    csv.writer(text).writerow(f" {name}" if name[:1] in "=+-@" else name for name in _help(network))
    return text.getvalue().encode("utf-8-sig")


def xlsx_template(network: Network) -> bytes:
    """A sheet to fill in, and one that explains each column."""
    book, columns = Workbook(), _help(network)
    demands = book.worksheets[0]
    demands.title, demands.freeze_panes = "Demands", "A2"
    _append_text(demands, list(columns))
    for cell in demands[1]:
        cell.font = Font(bold=True)
        column = demands.column_dimensions[cell.coordinate.removesuffix("1")]
        column.width = 28 if cell.value in _WIDE_COLUMNS else 15
        if cell.value in _TEXT_COLUMNS:
            column.number_format = "@"  # Keeps leading zeros, and 9.30 as it was typed.
    guide = book.create_sheet("Help")
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 18, 100
    for entry in columns.items():
        _append_text(guide, list(entry))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _append_text(sheet: Worksheet, texts: list[str]) -> None:
    sheet.append(["".join(filter(str.isprintable, text)) for text in texts])
    for cell in sheet[sheet.max_row]:
        cell.data_type = "s"


def _help(network: Network) -> dict[str, str]:
    columns = {
        "id": "Your own id for the order. Sending it again for the same day replaces it.",
        "customer": "Your label for the customer. One in your directory needs only a size.",
        **_location_help(network),
        **{unit: f"The size of the whole order, in {unit}." for unit in network.units()},
        "zone": f"Where the freight is: {', '.join(zone.id for zone in network.zones)}.",
        "available_from": "When the freight can be loaded, such as 06:00.",
        "window_from": "The earliest start of service, such as 09:00.",
        "window_to": "The latest start of service, such as 11:30.",
        "service_s": "How many seconds the stop takes.",
    }
    if products := network.products():
        columns["product"] = f"Empty, or one of: {', '.join(products)}."
    if network.split != "none":
        columns["pieces"] = "How many equal pieces it can be split into."
    return columns | _OF_THE_STOP


def _location_help(network: Network) -> dict[str, str]:
    locations = [place.location for place in network.places()]
    columns = {"lat": "Latitude in degrees.", "lon": "Longitude in degrees."}
    if any(location.x is not None for location in locations):
        columns = {"x": "Metres east on the network's map.", "y": "Metres north on that map."}
    if network.has_matrices():
        columns["index"] = "The customer's row in the network's matrices."
    return columns
