"""How each carrier's files are to be read."""

from typing import Any

from sqlalchemy.orm import Mapped, mapped_column

from app.core.tables import Base


class MappingRow(Base):
    """One carrier's saved mapping."""

    __tablename__ = "upload_mappings"

    carrier: Mapped[str] = mapped_column(primary_key=True)
    mapping: Mapped[dict[str, Any]]
