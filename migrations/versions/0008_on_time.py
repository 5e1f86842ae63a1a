"""The network's share of stops on time, and its delays."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("network", sa.Column("on_time", sa.Double(), nullable=True))
    op.add_column("network", sa.Column("delays", sa.JSON(), nullable=True))
