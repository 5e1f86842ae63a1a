"""What a run from now was told, and its day as it was frozen."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("runs", sa.Column("from_now", sa.JSON(), nullable=True))
    op.add_column("run_problems", sa.Column("frozen", sa.LargeBinary(), nullable=True))
