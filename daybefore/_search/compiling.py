"""Compiling the kernels once, into a cache folder of the user's."""

import functools
import hashlib
import os
import platform
import tempfile
import threading
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

_KERNELS = Path(__file__).parent / "kernels"
_LOADING = threading.Lock()

Entry = Callable[[int, int, int, int], bool]


@functools.cache
def _cache_folder() -> Path:
    """A folder named by all that the machine code depends on.

    Numba's own cache watches only the entry point's file, and needs a writable installation.
    """
    from llvmlite import binding

    digest = hashlib.sha256()
    for path in sorted(_KERNELS.glob("*.py")):
        digest.update(path.read_bytes())
    checks = os.environ.get("NUMBA_BOUNDSCHECK", "")
    processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
    for fact in (_KERNELS, version("numba"), platform.python_version(), processor, checks):
        digest.update(f"{fact} ".encode())
    preferred = os.environ.get("DAYBEFORE_CACHE_DIR") or user_cache_path("daybefore")
    folder = Path(preferred) / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="daybefore-kernels-"))
    return folder


def is_compiled() -> bool:
    """Whether the kernels are in the cache."""
    return any(_cache_folder().glob("*/*.nbc"))


@functools.cache
def _load() -> Entry:
    from daybefore._search.kernels import entry, jit

    with FileLock(_cache_folder() / "lock"):
        return jit.load_entry_point(entry.perform, _cache_folder())


def compile_kernels() -> Entry:
    """Load the kernels, compiling them if need be. Processes that start together take turns."""
    with _LOADING:
        return _load()
