import json

import daybefore
from tests.days import changed, small_day, small_plan, window


def test_simulate_names_what_is_at_risk_and_gives_all_as_json(run, folder):
    day = changed(small_day(), cafe__windows=[window(0, 2400)])
    (folder / "day.json").write_text(json.dumps(day))
    expected = daybefore.simulate(day, small_plan(), days=200, seed=4)
    code, out, _ = run("simulate day.json plan.json --days 200 --seed 4")
    assert code == 0
    for words in (f"{expected.on_time:.1%} on time", "At risk    cafe (F1)", "Hand-over  market"):
        assert words in out
    as_json = run("simulate day.json plan.json --days 200 --seed 4 --json").out
    assert daybefore.Simulation.model_validate_json(as_json) == expected


def test_simulate_refuses_a_plan_that_is_not_valid(run, folder):
    (folder / "plan.json").write_text(json.dumps(small_plan() | {"cost": 1}))
    code, out, err = run("simulate day.json plan.json --json")
    assert (code, out) == (2, "")
    assert "Only a valid plan can be replayed.\nRule 9" in err
