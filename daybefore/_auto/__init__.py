"""The default method."""

from daybefore._search import run

__all__ = ["run"]
