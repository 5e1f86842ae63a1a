"""The time of day, as cut-offs, schedules and records see it."""

import os
from datetime import UTC, datetime
from pathlib import Path

CLOCK_FILE_VARIABLE = "DAYBEFORE_CLOCK_FILE"


def now() -> datetime:
    """The present moment, in UTC.

    Where `DAYBEFORE_CLOCK_FILE` names a file, the moment is the one written there. So a test or a
    rehearsal can take the API and every worker through a night together.
    """
    if path := os.environ.get(CLOCK_FILE_VARIABLE):
        return datetime.fromisoformat(Path(path).read_text().strip()).astimezone(UTC)
    return datetime.now(UTC)
