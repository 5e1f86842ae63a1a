"""Result files: refused before the work if they cannot be written, and never left half done."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterable
from pathlib import Path

from daybefore import InputError


def require_writable(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Refuse outputs that cannot be written, or that would replace an input or each other."""
    taken = {_real(path) for path in inputs}
    faults = []
    for path in filter(None, outputs):
        if obstacle := _obstacle(path, taken):
            faults.append(f"Cannot write {path}: {obstacle}.")
        taken.add(_real(path))
    if faults:
        raise InputError(faults)


def write_file(path: Path, text: str) -> None:
    """Write a file in one step, so that a reader finds either the old one or the new."""
    if _is_stream(path):
        path.write_bytes(text.encode())
        return
    target = _real(path)
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError([f"Cannot write {path}: {error.strerror}."]) from None
    finally:
        draft.unlink(missing_ok=True)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """Such as /dev/stdout or a pipe, which must be written to and never replaced."""
    return path.is_char_device() or path.is_fifo()


def _obstacle(path: Path, taken: set[Path]) -> str | None:
    try:
        if _is_stream(path):
            return None
        if path.is_dir():
            return "it is a folder"
        if _real(path) in taken:
            return "this command already uses that file"
        if not _real(path).parent.is_dir():
            return f"there is no folder {path.parent}"
        if path.exists() and not os.access(path, os.W_OK):
            return "it is read-only"
        tempfile.TemporaryFile(dir=_real(path).parent).close()
    except OSError as error:
        return error.strerror
    return None
