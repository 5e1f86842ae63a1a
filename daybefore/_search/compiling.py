"""Compiling the kernels once, into a cache folder of the user's.

Numba's own cache watches only the entry point's file, and trusts whatever it finds. This one is
named by all that the machine code depends on, and begins with a checksum.
"""

import functools
import hashlib
import os
import platform
import threading
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

_KERNELS = Path(__file__).parent / "kernels"
_LOADING = threading.Lock()
_CHECKSUM_BYTES = 32

Entry = Callable[[int, int, int, int], bool]


@functools.cache
def _fingerprint() -> str:
    from llvmlite import binding

    digest = hashlib.sha256()
    for path in sorted(_KERNELS.rglob("*.py")):
        digest.update(path.read_bytes())
    checks = os.environ.get("NUMBA_BOUNDSCHECK", "")
    processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
    for fact in (version("numba"), version("numpy"), platform.python_version(), processor, checks):
        digest.update(f"{fact} ".encode())
    return digest.hexdigest()[:16]


def cache_file() -> Path:
    """Where the machine code of these kernels is kept."""
    folder = os.environ.get("DAYBEFORE_CACHE_DIR") or user_cache_path("daybefore")
    return Path(folder) / f"kernels-{_fingerprint()}.bin"


def _read(path: Path) -> bytes | None:
    """The machine code in a file, unless that is absent or damaged."""
    with suppress(OSError):
        stored = path.read_bytes()
        code = stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(code).digest() == stored[:_CHECKSUM_BYTES]:
            return code
    return None


def cached(path: Path, build: Callable[[], bytes]) -> bytes:
    """What a file holds, built and stored first if need be. Processes take turns to build."""
    if (code := _read(path)) is not None:
        return code
    with ExitStack() as held:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(path.with_suffix(".lock")))
        if (code := _read(path)) is None:
            code = build()
            _write(path, code)
    return code


def _write(path: Path, code: bytes) -> None:
    try:
        path.write_bytes(hashlib.sha256(code).digest() + code)
    except OSError as error:
        warnings.warn(
            f"The compiled search cannot be kept in {path.parent} ({error.strerror}), so every "
            "run compiles it again. Set DAYBEFORE_CACHE_DIR to a folder that can be written.",
            RuntimeWarning,
            stacklevel=2,
        )


def is_compiled() -> bool:
    """Whether the kernels can be had without compiling them."""
    return _load.cache_info().currsize > 0 or _read(cache_file()) is not None


@functools.cache
def _load() -> Entry:
    from daybefore._search.kernels.compiler import jit
    from daybefore._search.kernels.loop import entry

    code = cached(cache_file(), lambda: jit.compile_entry_point(entry.perform))
    return jit.load_entry_point(code)


def compile_kernels() -> Entry:
    """Load the kernels, compiling them if need be."""
    with _LOADING:
        return _load()
