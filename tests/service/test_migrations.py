"""The migrations build exactly what the models describe."""

from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.core.migrating import is_migrated, migrate
from app.tables import all_tables


def test_the_migrations_match_the_models(database):
    with database.read() as session:
        context = MigrationContext.configure(session.connection())

        assert compare_metadata(context, all_tables()) == []
        assert len(context.get_current_heads()) == 1


def test_migrating_again_changes_nothing(database, dispatcher):
    migrate(database)

    assert is_migrated(database)
    assert dispatcher.get("/v1/me").status_code == 200
