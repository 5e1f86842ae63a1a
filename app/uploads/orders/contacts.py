"""An order's name, address, phone and notes, each from however many columns hold it."""

from app.demands.schemas import Fields
from app.uploads.cells.words import key_of, words_of
from app.uploads.table.columns import Column
from app.uploads.table.meanings import STREET_FIELDS, Party

Texts = dict[Column, str]
"""A row's filled cells."""

LONGEST_NOTES = 2000


class ContactReader:
    """Puts together what the rider needs from the columns of names, addresses, phones and notes."""

    def __init__(self, columns: list[Column]) -> None:
        self._columns = sorted(columns, key=lambda each: (each.meaning.party, each.meaning.rank))

    def read(self, texts: Texts) -> Fields:
        """Those of the four fields that the row has."""
        parties: dict[Party, dict[str, list[Column]]] = {}
        for column in self._columns:
            if column in texts:
                meaning = column.meaning
                parties.setdefault(meaning.party, {}).setdefault(meaning.field, []).append(column)
        address = {name: each for own in reversed(parties.values()) for name, each in own.items()}
        name, others = _names(parties, texts)
        fields = {
            "name": name,
            "address": _one_line(address, texts) if address.keys() & STREET_FIELDS else "",
            "phone": _phone(parties, texts, name),
            "notes": joined_notes([*_notes(texts), *others]),
        }
        return {field: text for field, text in fields.items() if text}


def joined_notes(notes: list[str]) -> str:
    """Several notes as one text, each once."""
    return "; ".join(dict.fromkeys(filter(None, notes)))


def _first(fields: dict[str, list[Column]], name: str, texts: Texts) -> str:
    return texts[fields[name][0]] if name in fields else ""


def _person(fields: dict[str, list[Column]], texts: Texts) -> str:
    """ "Name" beside "First name" is the last name, and beside "Surname" the first."""
    name, first, last = (
        _first(fields, each, texts) for each in ("name", "first_name", "last_name")
    )
    parts = [first or name, last or name] if first or last else [name]
    is_whole = name and all(part in name for part in parts)
    return name if is_whole else " ".join(dict.fromkeys(filter(None, parts)))


def _names(parties: dict[Party, dict[str, list[Column]]], texts: Texts) -> tuple[str, list[str]]:
    """Whom the order is for, and notes on whom else the rider can ask for there."""
    for fields in parties.values():
        company, contact = _first(fields, "company", texts), _first(fields, "contact", texts)
        if name := _person(fields, texts) or company or contact:
            others = {"Company": company, "Contact": contact}
            return name, [f"{label}: {text}" for label, text in others.items() if text not in name]
    return "", []


def _phone(parties: dict[Party, dict[str, list[Column]]], texts: Texts, name: str) -> str:
    """The payer's will do, unless the order goes to somebody else."""
    for party, fields in parties.items():
        is_another = party == Party.PAYER and key_of(_person(fields, texts) or name) != key_of(name)
        if "phone" in fields and not is_another:
            return _first(fields, "phone", texts)
    return ""


def _notes(texts: Texts) -> list[str]:
    return [
        f"Door code: {text}" if column.meaning.field == "door_code" else text
        for column, text in texts.items()
        if column.meaning.field in ("notes", "door_code")
    ]


def _one_line(fields: dict[str, list[Column]], texts: Texts) -> str:
    """The street, what lies behind its door, and the town. Nothing is said twice."""
    whole, street = _first(fields, "address", texts), _first(fields, "street", texts)
    if number := _first(fields, "house_number", texts):
        named = (fields.get("street") or fields["address"])[0]
        pair = [texts[named], number]
        if not _says(texts[named], number):
            street = " ".join(
                reversed(pair) if fields["house_number"][0].index < named.index else pair
            )
    line = whole if _says(whole, street) else street
    further = [whole, *(texts[each] for each in fields.get("address_2", []))]
    for column in fields.get("floor", []):
        is_bare = len(texts[column]) <= 4 and column.header
        further.append(f"{column.header} {texts[column]}" if is_bare else texts[column])
    for text in further:
        line += "" if _says(line, text) and (text == whole or len(text) > 4) else f", {text}"
    # Many a street is named after its town, so only what follows the street counts as said.
    after = line.partition(",")[2]
    postcode = _first(fields, "postcode", texts)
    postcode = "" if _says(line, postcode) else postcode
    city, region, country = (
        "" if _says(after, text := _first(fields, name, texts)) else text
        for name in ("city", "region", "country")
    )
    parts = (line, f"{postcode} {city}".strip(), "" if region == city else region, country)
    return ", ".join(filter(None, parts))


def _says(text: str, part: str) -> bool:
    """Whether a text has all the words of a part, in their order."""
    return not part or f" {' '.join(words_of(part))} " in f" {' '.join(words_of(text))} "
