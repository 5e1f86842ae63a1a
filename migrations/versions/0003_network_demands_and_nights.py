"""Network, demands and nights."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "customers",
        sa.Column("carrier", sa.Text(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("location", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("windows", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("service_s", sa.Double(), nullable=True),
        sa.Column("zone", sa.Text(), nullable=True),
        sa.Column("satellites", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("carrier", "id", name="pk_customers"),
    )
    op.create_table(
        "cut_off",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("setting", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("on_since", sa.DateTime(timezone=True), nullable=False),
        sa.CheckConstraint("id = 1", name="single"),
        sa.PrimaryKeyConstraint("id", name="pk_cut_off"),
    )
    op.create_table(
        "days",
        sa.Column("day", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("day", name="pk_days"),
    )
    op.create_table(
        "depots",
        sa.Column("location", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("capacity", sa.Integer(), nullable=True),
        sa.Column("fleet", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_depots"),
    )
    op.create_table(
        "network",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("timezone", sa.Text(), nullable=False),
        sa.Column("horizon", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("service_area", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("incompatible", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("split", sa.Text(), nullable=True),
        sa.CheckConstraint("id = 1", name="single"),
        sa.PrimaryKeyConstraint("id", name="pk_network"),
    )
    op.create_table(
        "profiles",
        sa.Column("speed_kmh", sa.Double(), nullable=True),
        sa.Column("detour", sa.Double(), nullable=True),
        sa.Column("durations_s", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("distances_m", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("congestion", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("osrm", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_profiles"),
    )
    op.create_table(
        "satellites",
        sa.Column("location", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("open", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("truck_bays", sa.Integer(), nullable=True),
        sa.Column("freighter_bays", sa.Integer(), nullable=True),
        sa.Column("max_stay_s", sa.Double(), nullable=True),
        sa.Column("max_wait_s", sa.Double(), nullable=True),
        sa.Column("storage_s", sa.Double(), nullable=True),
        sa.Column("sorting_s", sa.Double(), nullable=True),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_satellites"),
    )
    op.create_table(
        "standing_orders",
        sa.Column("carrier", sa.Text(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("weekdays", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("demand", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("carrier", "id", name="pk_standing_orders"),
    )
    op.create_table(
        "upload_mappings",
        sa.Column("carrier", sa.Text(), nullable=False),
        sa.Column("mapping", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("carrier", name="pk_upload_mappings"),
    )
    op.create_table(
        "vehicle_types",
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("profile", sa.Text(), nullable=False),
        sa.Column("capacity", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("count", sa.Integer(), nullable=True),
        sa.Column("products", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("zones", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("satellites", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("load_s", sa.Double(), nullable=True),
        sa.Column("max_trips", sa.Integer(), nullable=True),
        sa.Column("shift", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("max_duration_s", sa.Double(), nullable=True),
        sa.Column("range_m", sa.Double(), nullable=True),
        sa.Column("ends_at", sa.Text(), nullable=True),
        sa.Column("cost", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("co2_g_per_km", sa.Double(), nullable=True),
        sa.Column("unload_s", sa.Double(), nullable=True),
        sa.Column("max_stops", sa.Integer(), nullable=True),
        sa.Column("min_load", sa.Double(), nullable=True),
        sa.Column("depots", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("parking_s", sa.Double(), nullable=True),
        sa.Column("max_linger_s", sa.Double(), nullable=True),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_vehicle_types"),
    )
    op.create_table(
        "zones",
        sa.Column("location", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("open", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("direct", sa.Boolean(), nullable=True),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_zones"),
    )
    op.create_table(
        "calendar_entries",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("zone", sa.Text(), nullable=True),
        sa.Column("satellite", sa.Text(), nullable=True),
        sa.Column("vehicle_type", sa.Text(), nullable=True),
        sa.Column("field", sa.Text(), nullable=False),
        sa.Column("applies_on", sa.Text(), nullable=False),
        sa.Column("value", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["satellite"],
            ["satellites.id"],
            name="fk_calendar_entries_satellite",
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["vehicle_type"],
            ["vehicle_types.id"],
            name="fk_calendar_entries_vehicle_type",
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["zone"], ["zones.id"], name="fk_calendar_entries_zone", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name="pk_calendar_entries"),
    )
    op.create_table(
        "demands",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("carrier", sa.Text(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("sent_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("customer", sa.Text(), nullable=True),
        sa.Column("reference", sa.Text(), nullable=True),
        sa.Column("location", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("size", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("zone", sa.Text(), nullable=True),
        sa.Column("available_from", sa.Double(), nullable=True),
        sa.Column("windows", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("service_s", sa.Double(), nullable=True),
        sa.Column("product", sa.Text(), nullable=True),
        sa.Column("satellites", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("pieces", sa.Integer(), nullable=True),
        sa.Column("priority", sa.Integer(), nullable=True),
        sa.Column("standing", sa.Boolean(), nullable=False),
        sa.Column("carried_from", sa.Date(), nullable=True),
        sa.Column("carried_to", sa.Date(), nullable=True),
        sa.Column("late", sa.Text(), nullable=True),
        sa.Column("decision", sa.Text(), nullable=True),
        sa.Column("proposal", sa.JSON(none_as_null=True), nullable=True),
        sa.ForeignKeyConstraint(["day"], ["days.day"], name="fk_demands_day", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("day", "carrier", "id", name="pk_demands"),
    )
    op.create_index("ix_demands_day_position", "demands", ["day", "position"])
    op.create_table(
        "carried_demands",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("carrier", sa.Text(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("first_id", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["day"], ["days.day"], name="fk_carried_demands_day", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("day", "carrier", "id", name="pk_carried_demands"),
    )
    op.create_index(
        "ix_carried_demands_first_day_carrier_first_id",
        "carried_demands",
        ["first_day", "carrier", "first_id"],
    )
    op.create_table(
        "nights",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("cut_off_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("waits_because", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["run_id"], ["runs.id"], name="fk_nights_run_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("day", name="pk_nights"),
    )
