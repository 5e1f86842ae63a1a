"""The network's currency, breaks, the roster, riders' links, and the kind of what is unserved."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("network", sa.Column("currency", sa.Text(), nullable=True))
    op.add_column("vehicle_types", sa.Column("breaks", sa.JSON(), nullable=True))
    op.add_column("publications", sa.Column("breaks", sa.JSON(), nullable=True))
    op.add_column(
        "unserved_demands", sa.Column("kind", sa.Text(), nullable=False, server_default="delivery")
    )
    op.create_table(
        "roster",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("home", sa.Text(), nullable=True),
        sa.Column("shift", sa.JSON(), nullable=True),
        sa.Column("shift_by_weekday", sa.JSON(), nullable=True),
        sa.Column("shift_by_date", sa.JSON(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_roster"),
    )
    op.create_table(
        "rider_links",
        sa.Column("rider", sa.Text(), nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("rider", name="pk_rider_links"),
        sa.UniqueConstraint("token", name="uq_rider_links_token"),
    )
