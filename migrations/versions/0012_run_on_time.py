"""A run's own share on time, and the sets of runs that compare several."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column("runs", sa.Column("on_time", sa.Double(), nullable=True))
    op.add_column("runs", sa.Column("first_choice_id", sa.Integer(), nullable=True))
