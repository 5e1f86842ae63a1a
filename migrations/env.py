"""Runs revisions on the connection that `daybefore migrate` gives, or on that of the settings."""

from typing import Any, Literal

from alembic import context
from sqlalchemy import Connection, TypeDecorator

from app.core.database import Database
from app.core.settings import get_settings
from app.tables import all_tables


def _render(kind: str, item: Any, _: Any) -> str | Literal[False]:
    """Keep revisions free of the application's types, which may change after them."""
    if kind == "type" and isinstance(item, TypeDecorator):
        return f"sa.{item.impl_instance!r}"
    return False


def _run(connection: Connection, *, drafting: bool) -> None:
    context.configure(
        connection=connection,
        target_metadata=all_tables() if drafting else None,
        render_item=_render,
        transactional_ddl=True,
    )
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    _run(context.config.attributes["connection"], drafting=False)
else:
    with Database(get_settings().database_url).write() as session:
        _run(session.connection(), drafting=True)
