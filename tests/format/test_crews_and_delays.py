import json

import pytest

from daybefore import InputError, Plan, Problem, check, read_plan, read_problem
from daybefore._format.writing import plan_text
from tests.days import changed, small_day, small_plan, window
from tests.format.test_problem import faults

RIDER = {"id": "r1", "type": "bike"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cafe__kind": "return"}, "`kind`: must be 'delivery' or 'pickup'"),
        ({"cafe__kind": "pickup", "cafe__available_from": 0}, "`available_from`: is for deliv"),
        ({"roster": [RIDER | {"type": "bikes"}]}, 'Roster entry "r1" (roster[0]), field `type`'),
        ({"roster": [RIDER | {"home": "yard"}]}, '"yard" is not one of the depots'),
        ({"roster": [RIDER | {"type": "truck", "home": "shed"}]}, "is not one of the zones"),
        ({"roster": [RIDER, RIDER]}, "is a duplicate: roster[0]"),
        ({"roster": [RIDER | {"type": ["bike"]}]}, "must be text"),
        ({"bike__breaks": [{"duration_s": 60}]}, "needs either `from` and `to`, or `every_s`"),
        ({"bike__breaks": [{"from": 0, "duration_s": 60}]}, "needs either"),
        ({"bike__breaks": [window(0, 9, every_s=9, duration_s=60)]}, "and not both"),
        ({"bike__breaks": [window(9, 0, duration_s=60)]}, "is before `from`"),
        ({"bike__breaks": [window(0, 9)]}, "`breaks[0].duration_s`: is required"),
        ({"bike__breaks": [{"every_s": 0, "duration_s": 60}]}, "must be above 0, not 0"),
        ({"truck__breaks": [window(0, 9, duration_s=20_001)]}, "longer than the horizon"),
        (
            {"bike__shift": window(0, 600), "bike__breaks": [window(0, 9, duration_s=601)]},
            "a break of 601 s is longer than its shift, of 600 s",
        ),
        ({"on_time": 98}, "`on_time`: must be 1 or less, not 98"),
        ({"delays": {"drive": -1}}, "`delays.drive`: must be 0 or more"),
        ({"delays": {"works": 1}}, "did you mean `work`?"),
    ],
)
def test_bad_input_is_named(changes, words):
    assert words in " ".join(faults(**changes))


def test_the_new_fields_come_back_as_they_were_written():
    day = changed(
        small_day(roster=[RIDER | {"home": "shed"}], delays={"work": 0.3}, on_time=0.98),
        cafe__kind="pickup",
        bike__breaks=[window("01:00", "02:00", duration_s=600), {"every_s": 900, "duration_s": 60}],
    )
    problem = read_problem(day)
    assert read_problem(json.loads(problem.model_dump_json())) == problem
    assert problem.delays.model_dump() == {"drive": 0.2, "work": 0.3, "pace": 0.08}
    plan = changed(small_plan(), street={"on_time": 0.9}, F1__breaks=[{"start": 1, "end": 2}])
    assert read_plan(plan).freighters[0].breaks[0].end == 2
    assert json.loads(plan_text(read_plan(plan))) == plan


def test_files_that_use_none_of_them_do_not_show_them():
    text = read_problem(small_day()).model_dump_json() + read_plan(small_plan()).model_dump_json()
    for field in ("roster", "delays", "on_time", "breaks", "street", "delivery"):
        assert field not in text


@pytest.mark.parametrize("extra", ["Via Roma", 3, ["lunch"], {"name": "x"}, None])
def test_an_older_plan_s_extra_field_may_have_a_name_that_is_now_taken(extra):
    plan = changed(small_plan(), street=extra, F1__breaks=extra)
    assert check(small_day(), plan).valid
    written = json.loads(plan_text(read_plan(read_plan(plan))))
    assert (written.get("street"), written["freighters"][0]["breaks"]) == (extra, extra)
    with pytest.raises(InputError, match="`cost`"):
        read_plan(plan | {"cost": "low"})


@pytest.mark.parametrize("model", [Problem, Plan])
def test_every_field_has_a_description(model):
    schema = model.model_json_schema()
    for record in [schema, *schema["$defs"].values()]:
        assert [name for name, it in record["properties"].items() if "description" not in it] == []
