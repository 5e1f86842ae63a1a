"""What a carrier saves once about its own files."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, field_validator
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.accounts.carriers import ensure_carrier
from app.core.bodies import Body
from app.core.database import insert
from app.demands.schemas import ShortLabel
from app.uploads.cells.words import key_of
from app.uploads.files.decoding import code_page_named
from app.uploads.files.sheets import MOST_COLUMNS
from app.uploads.table.vocabulary import COMPANY_WORDS, NAME_WORDS
from app.uploads.tables import MappingRow
from daybefore._for_service.formats import Amount, Ratio, Size

ROWS_ABOVE_A_HEADER = 100


class Scaled(Body):
    """A column whose numbers are multiplied, as from pallets to m3."""

    to: ShortLabel
    """Our header."""
    factor: Ratio
    """What each number is multiplied by."""


Target = ShortLabel | Scaled | None
"""One of our headers, or None for a column that is to be ignored."""


class Mapping(Body):
    """How a carrier's headers, units and names map to ours."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "columns": {
                        "Waybill": "id",
                        "Gross": "weight (lb)",
                        "Cages": {"to": "m3", "factor": 0.9},
                        "Route": None,
                    },
                    "names": {"DC 1": "north"},
                    "default_service_s": 180,
                    "decimal_mark": ".",
                }
            ]
        }
    )

    columns: Annotated[
        dict[ShortLabel, Target],
        Field(max_length=MOST_COLUMNS, description="Your header → ours, or null to ignore it."),
    ] = {}
    positions: dict[Annotated[int, Field(ge=1, le=MOST_COLUMNS)], Target] = {}
    """The same by a column's number, from 1, as for a file that has no header."""
    header_row: Annotated[int, Field(ge=0, le=ROWS_ABOVE_A_HEADER)] | None = None
    """The row of the header, or 0 for none. With it, `positions` overrule any header."""
    default_size: Annotated[Size, Field(max_length=100)] = {}
    """For each unit, the size of an order that gives none."""
    default_service_s: Amount | None = None
    """The service time of an order for which neither the file nor the directory gives one."""
    names: Annotated[
        dict[ShortLabel, ShortLabel],
        Field(
            max_length=1000, description="Your name for a zone, satellite, product or kind → ours."
        ),
    ] = {}
    decimal_mark: Literal[".", ","] | None = None
    """What parts a number from its decimals. Left out: the file must show it."""
    encoding: ShortLabel | None = Field(default=None, description="Of files that are not Unicode.")
    sheet: ShortLabel | None = Field(default=None, description="Where a workbook has several.")

    @field_validator("encoding")
    @classmethod
    def _is_a_code_page(cls, name: str | None) -> str | None:
        if name is not None and code_page_named(name) is None:
            raise ValueError("name a code page, such as cp1250; Unicode is told by itself")
        return name


def find_mapping(session: Session, carrier: str | None) -> Mapping | None:
    """A carrier's mapping. The one with no carrier is for dispatchers' own files."""
    saved = session.scalar(select(MappingRow.mapping).where(MappingRow.carrier == (carrier or "")))
    if saved is None:
        return None
    mapping = Mapping.model_validate(saved)
    if "positions" not in saved:  # Saved by 0.1.0, in which `name` was a word for `customer`.
        for header, target in mapping.columns.items():
            if isinstance(target, str) and key_of(target) in NAME_WORDS | COMPANY_WORDS:
                mapping.columns[header] = "customer"
    return mapping


def store_mapping(session: Session, carrier: str | None, mapping: Mapping) -> None:
    """Save a mapping whose columns have been checked against the network."""
    if carrier:
        ensure_carrier(session, carrier)
    saved = {"mapping": mapping.model_dump(mode="json")}
    row = insert(session, MappingRow).values(carrier=carrier or "", **saved)
    session.execute(row.on_conflict_do_update(index_elements=["carrier"], set_=saved))


def delete_mapping(session: Session, carrier: str | None) -> None:
    """Go back to the usual headers."""
    session.execute(delete(MappingRow).where(MappingRow.carrier == (carrier or "")))
