"""The network's currency."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("network", sa.Column("currency", sa.Text(), nullable=True))
