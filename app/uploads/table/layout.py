"""Which columns are read, which are passed over, and which must be explained first."""

import re
from collections.abc import Iterator
from dataclasses import replace

from app.demands.schemas import Fault
from app.uploads.cells.words import UNITS, key_of
from app.uploads.files.sheets import Row, has_no_value, shown
from app.uploads.table.columns import Column, Layout, Table
from app.uploads.table.doubts import doubt
from app.uploads.table.meanings import (
    ADDRESS_FIELDS,
    CONTACT_FIELDS,
    COUNTED_BY,
    IGNORED,
    LABEL_FIELDS,
    LOCATION_FIELDS,
    PLACE_FIELDS,
    STATE_FIELDS,
    STREET_FIELDS,
    Meaning,
    Party,
)
from app.uploads.table.namesakes import settled
from daybefore._for_service.formats import quoted

ELSEWHERE = "on the upload page or with PUT /v1/upload-mapping"
_OR_IGNORE = f"Rename it, or say what it holds {ELSEWHERE}"
_MAY_REPEAT = ("notes", "phone", "address_2", "floor", "item", *STATE_FIELDS)
_IS_BARE = re.compile(r"(?!0[.,]0\d{4})[\d.,]+")


def known_columns(header: Row, units: Row | None, meanings: dict[int, Meaning]) -> list[Column]:
    """The columns whose meanings are known. A row of units may stand under the header."""
    columns = []
    for index, meaning in sorted(meanings.items()):
        if units and not has_no_value(unit := units.at(index)):
            meaning = replace(meaning, unit=key_of(shown(unit)) or meaning.unit)
        columns.append(Column(index, shown(header.at(index)), meaning))
    return columns


def lay_out(known: list[Column], table: Table) -> Layout:
    """Decide on every column that has a value in any row."""
    layout, columns = Layout(), settled(known, table)
    names = [replace(each, meaning=each.meaning.also) for each in columns if each.meaning.also]
    for column in sorted(columns + names, key=lambda each: each.meaning.rank):
        if _is_read(column, columns):
            _admit(layout, _with_its_unit(column, columns, table), table)
    layout.columns.sort(key=lambda each: each.index)
    layout.faults += [*_uncounted(layout, table), *_other_addresses(layout, columns, table)]
    explained = {column.index: column for column in columns}
    read = {column.index for column in layout.columns}
    for index in range(table.width):
        unknown = Column(index, shown(table.header.at(index)), Meaning(IGNORED))
        column = explained.get(index, unknown)
        if index in read or column.meaning.is_mapped or not table.is_filled(column):
            continue
        if column is unknown and table.header.number:
            layout.faults += _unknown(column, layout, table)
        is_faulty = any(each.column == column.header for each in layout.faults)
        if (column.header and not is_faulty) or not table.header.number:
            layout.ignored.append(column)
    return layout


def _is_read(column: Column, columns: list[Column]) -> bool:
    """Of several addresses only the recipient's is read, and a postcode only with a street."""
    meaning = column.meaning
    if meaning.field in (IGNORED, "weight_unit") or meaning.party == Party.SENDER:
        return False
    if meaning.field in ADDRESS_FIELDS:
        with_a_street = {each.meaning.party for each in Layout(columns).all(*STREET_FIELDS)}
        best = min(with_a_street, default=Party.PAYER)
        is_anothers = meaning.party != best and meaning.party in with_a_street
        return max(best, meaning.party) < Party.PAYER and not is_anothers
    return True


def _with_its_unit(column: Column, columns: list[Column], table: Table) -> Column:
    """A column of weights may have its unit in a column of its own."""
    units = Layout(columns).find("weight_unit")
    if units is None or column.meaning.field != "size" or column.meaning.unit is not None:
        return column
    named = {key_of(each) for each in table.values(units)}
    is_of_one = len(named) == 1 and named <= UNITS.keys()
    return (
        replace(column, meaning=replace(column.meaning, unit=named.pop())) if is_of_one else column
    )


def _admit(layout: Layout, column: Column, table: Table) -> None:
    meaning, cause = column.meaning, None
    rival = next((each for each in layout.all(meaning.field) if _clash(each, column, table)), None)
    may_give_way = meaning.is_loose or meaning.field in CONTACT_FIELDS
    outranked = rival and meaning.field in LABEL_FIELDS and rival.meaning.rank < meaning.rank
    if rival and not meaning.is_mapped and (may_give_way or outranked):
        return
    if meaning.field == "size" and meaning.part is None:
        cause = f"no vehicle type has a capacity in this unit. {_OR_IGNORE}"
    elif meaning.field in ("size", "service_s") and _lacks_a_unit(column, table):
        example = quoted(f"{column.header or meaning.field} ({meaning.part or 'min'})")
        what = "a size" if meaning.field == "size" else "a duration"
        cause = (
            f"it is ambiguous, since it is {what} with no unit: name it like {example},"
            f" or give its unit {ELSEWHERE}"
        )
    elif rival:
        cause = f"it means the same as the column {rival.title}. {_OR_IGNORE}"
    if cause:
        layout.faults.append(column.fault(table.header, cause))
    else:
        layout.columns.append(column)


def _clash(admitted: Column, column: Column, table: Table) -> bool:
    one, other = admitted.meaning, column.meaning
    if one.field in _MAY_REPEAT or (one.part, one.is_picked_up) != (other.part, other.is_picked_up):
        return False
    if one.field == "size" and one.is_mapped and other.is_mapped:
        # Some programs have one column for each direction, and fill one of them in each row.
        pairs = ((row.at(admitted.index), row.at(column.index)) for row in table.rows)
        return any(all(shown(cell).strip("0.,") for cell in pair) for pair in pairs)
    return one.party == other.party or one.field not in CONTACT_FIELDS


def _lacks_a_unit(column: Column, table: Table) -> bool:
    """Times and text such as "4 min" bring their own, and so does a share of a day."""
    return column.meaning.unit is None and all(map(_IS_BARE.fullmatch, table.texts(column)))


def _uncounted(layout: Layout, table: Table) -> Iterator[Fault]:
    for column in layout.all("size"):
        if (count := COUNTED_BY.get(column.meaning.basis)) and not layout.find(count):
            cause = f"it is the size of one {column.meaning.basis}, and no column is our `{count}`"
            yield column.fault(table.header, f"{cause}. {_OR_IGNORE}")


def _other_addresses(layout: Layout, columns: list[Column], table: Table) -> Iterator[Fault]:
    """Nobody is sent to a payer's or a sender's address unless the carrier says so."""
    for column in Layout(columns).all(*STREET_FIELDS):
        party = column.meaning.party
        if party >= Party.PAYER and not layout.all(*PLACE_FIELDS, "customer"):
            whose = "payer" if party == Party.PAYER else "sender"
            cause = f"this is the {whose}'s address, and no column says where the rider goes"
            yield column.fault(table.header, f"{cause}. {_OR_IGNORE}")
            return
        is_a_second_door = party == Party.SENDER and len(table.values(column)) > 1
        if is_a_second_door and layout.all(*STREET_FIELDS) and not layout.all(*LOCATION_FIELDS):
            cause = "these orders start at several addresses, and an order has only one door"
            yield column.fault(
                table.header, f"{cause}. Give each pickup a row of its own. {_OR_IGNORE}"
            )
            return


def _unknown(column: Column, layout: Layout, table: Table) -> Iterator[Fault]:
    if column.header:
        if why := doubt(column, layout, table):
            yield column.fault(table.header, f"this header is not known, and {why} {_OR_IGNORE}")
        return
    numbers = [shown(row.at(column.index)) for row in table.rows]
    if column.index > 0 or not all(map(str.isdigit, numbers)):  # Programs number rows so.
        cause = "its column has no header. Is a separator inside a cell that has no quotes?"
        yield from (
            column.fault(row, cause) for row in table.rows if row.at(column.index) is not None
        )
