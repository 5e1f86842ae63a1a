"""Finds the parts that feature folders offer under one name, such as `routes` or `tables`."""

import importlib
import importlib.util
import pkgutil
from pathlib import Path
from types import ModuleType


def feature_modules(name: str) -> list[ModuleType]:
    """Import `app.<feature>.<name>` from every feature that has it."""
    folders = pkgutil.iter_modules([str(Path(__file__).parent)])
    names = sorted(f"app.{folder.name}.{name}" for folder in folders if folder.ispkg)
    return [importlib.import_module(name) for name in names if importlib.util.find_spec(name)]
