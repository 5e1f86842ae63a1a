"""The cache of the compiled search."""

import pytest

from daybefore._search.compiling import cached


def test_what_was_built_once_is_read_back(tmp_path):
    path = tmp_path / "new" / "kernels.bin"
    assert cached(path, lambda: b"first") == b"first"
    assert cached(path, lambda: b"second") == b"first"


@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:-1], lambda old: old[::-1]])
def test_a_damaged_file_is_built_again(tmp_path, damage):
    path = tmp_path / "kernels.bin"
    cached(path, lambda: b"first")
    path.write_bytes(damage(path.read_bytes()))
    assert cached(path, lambda: b"second") == b"second"
    assert cached(path, lambda: b"third") == b"second"


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "a file").touch()
    with pytest.warns(RuntimeWarning, match="a file.*DAYBEFORE_CACHE_DIR"):
        assert cached(tmp_path / "a file" / "kernels.bin", lambda: b"code") == b"code"
