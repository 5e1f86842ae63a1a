"""The usual slips in JSON that was typed or pasted are named, with their place."""

import pytest

from daybefore import InputError, read_problem


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('// Monday\n{"version": 1}', r"cannot have comments \(line 1,"),
        ('```json\n{"version": 1}\n```', "remove the lines of"),
        ("{'version': 1}", "straight double quotes"),
        ('{"version": 1,\n}', "no comma may follow the last entry"),
        ('{"zones": [1, 2,]}', "no comma may follow the last entry"),
        ('{"version": }', "Expecting value"),
    ],
)
def test_a_slip_is_named(tmp_path, text, cause):
    path = tmp_path / "day.json"
    path.write_text(text)
    with pytest.raises(InputError, match=cause):
        read_problem(path)
