import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from daybefore import InputError, check, read_plan, read_problem
from daybefore._format.writing import plan_text
from tests.days import changed, random_day, small_day, small_plan


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_reads_alike(tmp_path, encoding):
    day = changed(small_day(), cafe__customer="Café Čech")
    path = tmp_path / "day.json"
    path.write_text(json.dumps(day, ensure_ascii=False, indent=1), encoding, newline="\r\n")
    assert read_problem(path) == read_problem(day)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" \n", "is empty"),
        (b'{"version": 1,\n}', "line 2, column 1"),
        (b'{\n"name": "Caf\xe9"}', "is not UTF-8 or UTF-16 text (see line 2)"),
        (
            b'{"id": "a", "size": 1, "size": 2}',
            'the record "a" has the field "size" more than once',
        ),
        (b"[" * 100_000, "too deeply"),
        (b"1" * 5000, "too many digits"),
        (b"[]", "must be an object"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_refused_with_its_cause(tmp_path, content, words):
    path = tmp_path / "day.json"
    path.write_bytes(content)
    with pytest.raises(InputError) as caught:
        read_problem(path)
    assert words in str(caught.value)


@pytest.mark.parametrize("name", ["absent.json", "."])
def test_a_path_that_is_no_file_is_named(tmp_path, name):
    with pytest.raises(InputError, match=f"Cannot read {tmp_path}"):
        read_plan(tmp_path / name)


def test_a_written_plan_reads_back_the_same():
    plan = read_plan(small_plan() | {"notes": ["Ünïcode"], "solver": {"steps": [{"a": 1}, 2]}})
    assert read_plan(json.loads(plan_text(plan))) == plan


NAMES = st.sampled_from(["cafe", "market", "yard", "shed", "bike", "zone", "customer", "07:00"])
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | NAMES,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(NAMES, inner, max_size=2),
    max_leaves=4,
)


def slots(data):
    """Every place in JSON data that holds a value."""
    for key in range(len(data)) if isinstance(data, list) else data:
        yield data, key
        if isinstance(data[key], list | dict):
            yield from slots(data[key])


def damaged(data, damage):
    every = list(slots(data))
    for position, value in damage:
        container, key = every[position % len(every)]
        container[key] = value
    return data


DAMAGE = st.lists(st.tuples(st.integers(0, 10_000), VALUES), min_size=1, max_size=3)
FUZZING = settings(max_examples=200, derandomize=True, deadline=None, database=None)


@FUZZING
@given(st.integers(0, 30), DAMAGE)
def test_a_damaged_problem_raises_nothing_but_input_errors(seed, damage):
    day = random_day(seed, demands=2).model_dump(mode="json", exclude_none=True)
    try:
        problem = read_problem(damaged(day, damage))
    except InputError as error:
        assert all(fault.encode().endswith((b".", b"?")) for fault in error.faults)
    else:
        assert read_problem(problem.model_dump(mode="json")) == problem


@FUZZING
@given(DAMAGE)
def test_a_damaged_plan_is_refused_or_judged(damage):
    with suppress(InputError):
        verdict = check(small_day(), damaged(small_plan(), damage))
        assert all(str(finding).startswith("Rule ") for finding in verdict.findings)
