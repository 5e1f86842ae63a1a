"""Has the database itself count how often each run ends, whatever the service believes."""

from collections import Counter

from sqlalchemy import text

_WHEN = (
    "AFTER UPDATE OF status, finished_at ON runs FOR EACH ROW WHEN (NEW.finished_at IS NOT NULL)"
)
_NOTE = "INSERT INTO endings VALUES (NEW.id);"
_SQLITE = [f"CREATE TRIGGER note_ending {_WHEN} BEGIN {_NOTE} END"]
_POSTGRESQL = [
    "CREATE FUNCTION note_ending() RETURNS trigger LANGUAGE plpgsql"
    f" AS $$ BEGIN {_NOTE} RETURN NULL; END $$",
    f"CREATE TRIGGER note_ending {_WHEN} EXECUTE FUNCTION note_ending()",
]


def watch_endings(database):
    with database.write() as session:
        session.execute(text("CREATE TABLE endings (run_id integer)"))
        for statement in _SQLITE if database.is_sqlite else _POSTGRESQL:
            session.execute(text(statement))


def count_endings(database):
    with database.read() as session:
        return Counter(session.scalars(text("SELECT run_id FROM endings")))
