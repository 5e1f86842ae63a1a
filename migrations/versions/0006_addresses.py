"""Personal fields, parcels and pickups on demands, and the placing of addresses."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    for name in ("demands", "customers"):
        with op.batch_alter_table(name) as table:
            table.alter_column("location", existing_type=sa.JSON(), nullable=True)
            for field in ("name", "address", "phone", "notes"):
                table.add_column(sa.Column(field, sa.Text(), nullable=True))
    op.add_column("demands", sa.Column("parcels", sa.Integer(), nullable=True))
    op.add_column("demands", sa.Column("kind", sa.Text(), nullable=True))
    op.add_column(
        "deliveries", sa.Column("kind", sa.Text(), nullable=False, server_default="delivery")
    )
    op.create_table(
        "addresses",
        sa.Column("carrier", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("location", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("by_person", sa.Boolean(), nullable=False),
        sa.Column("doubt", sa.Text(), nullable=True),
        sa.Column("candidates", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("tries", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("carrier", "digest", name="pk_addresses"),
    )
    op.create_index(
        "ix_addresses_state_tries_last_day", "addresses", ["state", "tries", "last_day"]
    )
    op.create_table(
        "geocoder_replies",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("hits", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_geocoder_replies"),
    )
    op.create_table(
        "street_names",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_street_names"),
    )
    op.create_table(
        "geocoder",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("next_request_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("trouble", sa.Text(), nullable=True),
        sa.CheckConstraint("id = 1", name=op.f("ck_geocoder_single")),
        sa.PrimaryKeyConstraint("id", name="pk_geocoder"),
    )
