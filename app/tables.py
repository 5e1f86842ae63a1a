"""Every module that defines tables. Migrations are drafted from these, and retention reads them."""

from importlib import import_module

from sqlalchemy import MetaData

from app.core.tables import Base

TABLES = (
    "app.accounts.tables",
    "app.addresses.tables",
    "app.cut_off.tables",
    "app.demands.tables",
    "app.network.tables",
    "app.operations.tables",
    "app.outcomes.tables",
    "app.pages.tables",
    "app.runs.excerpt_tables",
    "app.runs.tables",
    "app.schedules.outcome_tables",
    "app.schedules.tables",
    "app.streets.tables",
    "app.studies.sites.tables",
    "app.studies.tables",
    "app.uploads.tables",
    "app.webhooks.tables",
)


def all_tables() -> MetaData:
    """The tables of the whole service."""
    for module in TABLES:
        import_module(module)
    return Base.metadata
