"""Searches for satellites' sites."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def _belongs_to_a_search(table: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        ["search_id"], ["site_searches.id"], name=f"fk_{table}_search_id", ondelete="CASCADE"
    )


def upgrade() -> None:
    op.create_table(
        "site_searches",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("question", sa.JSON(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_site_searches"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "site_search_days",
        sa.Column("search_id", sa.Integer(), nullable=False),
        sa.Column("base_day", sa.Date(), nullable=False),
        sa.Column("document", sa.LargeBinary(), nullable=False),
        sa.Column("streets", sa.JSON(), nullable=True),
        _belongs_to_a_search("site_search_days"),
        sa.PrimaryKeyConstraint("search_id", "base_day", name="pk_site_search_days"),
    )
    op.create_table(
        "site_search_runs",
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("search_id", sa.Integer(), nullable=False),
        sa.Column("base_day", sa.Date(), nullable=False),
        sa.Column("sites", sa.JSON(), nullable=False),
        sa.Column("seed", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["run_id"], ["runs.id"], name="fk_site_search_runs_run_id", ondelete="CASCADE"
        ),
        _belongs_to_a_search("site_search_runs"),
        sa.PrimaryKeyConstraint("run_id", name="pk_site_search_runs"),
    )
    op.create_index("ix_site_search_runs_search_id", "site_search_runs", ["search_id"])
