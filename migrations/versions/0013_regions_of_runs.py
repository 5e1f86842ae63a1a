"""The regions of a run that several workers share."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column("runs", sa.Column("region_of", sa.Integer(), nullable=True))
    op.add_column("runs", sa.Column("region_attempt", sa.Integer(), nullable=True))
    op.add_column("runs", sa.Column("due_at", sa.DateTime(timezone=True), nullable=True))
    op.create_index("ix_runs_region_of", "runs", ["region_of"])
