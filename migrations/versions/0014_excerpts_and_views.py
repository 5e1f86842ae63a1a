"""What lets the sheets and the plan view of a large day open quickly."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def _belongs_to_a_run(table: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        ["run_id"], ["runs.id"], name=f"fk_{table}_run_id", ondelete="CASCADE"
    )


def upgrade() -> None:
    op.create_table(
        "excerpts",
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("ends_s", sa.Double(), nullable=False),
        sa.Column("problem", sa.LargeBinary(), nullable=False),
        sa.Column("plan", sa.LargeBinary(), nullable=False),
        _belongs_to_a_run("excerpts"),
        sa.PrimaryKeyConstraint("run_id", "kind", "name", name="pk_excerpts"),
    )
    op.create_table(
        "stored_views",
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("begun_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("overview", sa.JSON(), nullable=True),
        sa.Column("rounds", sa.JSON(), nullable=True),
        sa.Column("drawing", sa.LargeBinary(), nullable=True),
        _belongs_to_a_run("stored_views"),
        sa.PrimaryKeyConstraint("run_id", name="pk_stored_views"),
    )
