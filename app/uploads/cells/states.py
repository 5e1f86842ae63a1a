"""Cells that say what an order is, and what has become of it."""

import re

from app.uploads.cells.words import key_of, word_set, words_of
from app.uploads.files.sheets import NOT_A_NUMBER, Cell, CellError, has_no_value, shown
from daybefore._for_service.formats import quoted

_PICKUP = word_set(
    "pickup pickups collect collection return returns abholung retoure collecte enlevement ramasse"
    " ramassage retrait retour recogida recoleccion ritiro ophalen afhalen coleta recolha nouto"
    " palautus hamtning upphamtning afhentning henting odbior"
)
_DELIVERY = word_set(
    "delivery deliveries deliver dropoff drop lieferung zustellung auslieferung livraison depose"
    " entrega consegna levering bezorging bezorgen toimitus jakelu leverans dostawa"
)
_LETTERS = {"p": "pickup", "pu": "pickup", "d": "delivery", "do": "delivery"}
_YES = word_set("yes y true 1 x ja j oui si sim kylla tak wahr vrai")
_NO = word_set("no n false 0 nein non nee nej nei nao ei nie falsch faux")
_CANCELLED = re.compile(
    r"cancel(?:l?ed|ad[oa]|lat[oa]|lation)?|void(?:ed)?|refunded|trash|deleted|storn(?:o|iert)"
    r"|abgebrochen|erstattet|an+ul+(?:ee?|ad[oa]|at[oa]|erad|eret|ert|owane)|remboursee?"
    r"|reembolsado|rimborsato|geannuleerd|peruttu|peruutettu|hyvitetty|avbruten|makulerad"
    r"|kansellert"
)
_NOT_WHOLLY = word_set(
    "not no partial partially partly requested request pending nicht teilweise non partiellement"
    " parcialmente parzialmente osittain"
)
_DOUBTFUL = word_set(
    "completed complete fulfilled shipped delivered done failed rejected returned onhold unpaid"
    " pendingpayment"
)
_OPEN = word_set("draft sale open new pending processing confirmed ready assigned")
_COUNTED = re.compile(r"[^=]+=(\d{1,6})\b[ ,;]*")


def kind_named(cell: Cell) -> str | None:
    """`pickup` or `delivery`, if the cell has a word for either."""
    key = key_of(shown(cell))
    return "pickup" if key in _PICKUP else "delivery" if key in _DELIVERY else None


def kind_meant(cell: Cell) -> str | None:
    """The same, or a letter that stands for it."""
    return kind_named(cell) or _LETTERS.get(key_of(shown(cell)))


def read_kind(cell: Cell, names: dict[str, str]) -> str:
    """`pickup` or `delivery`. `names` are a carrier's own words for them, by their keys."""
    if kind := kind_meant(names.get(key_of(shown(cell)), cell)):
        return kind
    raise CellError(f"{quoted(shown(cell))} is neither `delivery` nor `pickup`")


def mentions_a_pickup(cell: Cell) -> bool:
    """As "Local pickup" and "Click & Collect" do."""
    words = words_of(shown(cell))
    return (
        "pickup" in "".join(words) or not _PICKUP.isdisjoint(words) or "abholer" in "".join(words)
    )


def answer_in(cell: Cell) -> bool | None:
    """Yes or no, if the cell says either."""
    key = key_of(shown(cell))
    return True if key in _YES else False if key in _NO else None


def read_pickup_flag(cell: Cell) -> str:
    """The kind, from a column that asks whether the row is a pickup."""
    if (answer := answer_in(cell)) is None:
        return read_kind(cell, {})
    return "pickup" if answer else "delivery"


def says_cancelled(status: Cell) -> bool:
    """Whether a status calls the order off. "Partially refunded" does not."""
    words = words_of(shown(status))
    return any(map(_CANCELLED.fullmatch, words)) and _NOT_WHOLLY.isdisjoint(words)


def is_marked(cell: Cell) -> bool:
    """Whether a column such as "Cancelled at" has a yes or a date, and not a stand-in for none."""
    is_none = has_no_value(cell) or cell in NOT_A_NUMBER or not key_of(shown(cell)).strip("0")
    return not is_none and answer_in(cell) is not False


def is_doubtful(status: Cell) -> bool:
    """Whether an order with this status may have left already, or may not be meant to."""
    return key_of(shown(status)).removeprefix("wc") in _DOUBTFUL


def is_a_status(cell: Cell) -> bool:
    """Whether a cell is one of the usual statuses."""
    return says_cancelled(cell) or is_doubtful(cell) or key_of(shown(cell)) in _OPEN


def count_of_parcels(cell: Cell) -> int | None:
    """The sum of a list such as "carton=1 crate=2", if the cell is one."""
    text = shown(cell)[:500]
    counts = _COUNTED.findall(text)
    return sum(map(int, counts)) if counts and not _COUNTED.sub("", text) else None
