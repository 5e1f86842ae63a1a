"""One line for each event, on stderr: JSON for a machine, text for a terminal."""

import json
import logging
import re
import sys
from datetime import UTC, datetime

from app.core.settings import get_settings

FIELDS = ("run_id", "method", "route", "status", "duration_ms")

_SECRETS = re.compile(
    r"""
      (?<=dbk_) [\w-]+                                         # a key
    | (?: (?<=/track/) | (?<=/tracking/) | (?<=/sheets/) ) [\w-]+  # a link that needs no key
    | (?<=://) [^\s/@]* : [^\s/]* (?=@)                        # a URL's user and password
    """,
    re.VERBOSE,
)
_TALKATIVE = ("alembic", "celery", "kombu", "httpx", "httpcore", "numba", "uvicorn")


class Formatter(logging.Formatter):
    """Masks secrets in the finished text, so that no library's message or traceback shows one."""

    def __init__(self, *, as_json: bool) -> None:
        super().__init__()
        self.as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        message = _SECRETS.sub("***", super().format(record)).strip()
        fields = {name: getattr(record, name) for name in FIELDS if hasattr(record, name)}
        at = datetime.fromtimestamp(record.created, UTC)
        if not self.as_json:
            run = f"Run {fields['run_id']}: " if "run_id" in fields else ""
            return f"{at.astimezone():%H:%M:%S} {record.levelname:7} {run}{message}"
        line = {
            "time": at.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": message,
        }
        return json.dumps(line | fields)


def configure_logging() -> None:
    """Send all of this process's logging to stderr, in the format of the settings."""
    settings = get_settings()
    is_terminal = settings.log_format == "auto" and sys.stderr.isatty()
    handler = logging.StreamHandler()
    handler.setFormatter(Formatter(as_json=settings.log_format != "text" and not is_terminal))
    logging.basicConfig(level=settings.log_level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(logging.WARNING)
