"""The network's factor on service times."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("network", sa.Column("service_factor", sa.Double(), nullable=True))
