import pickle

import pytest

from daybefore import InputError, read_plan, read_problem
from tests.days import changed, place, random_day, small_day, small_plan, window

SQUARE = [[0, 1], [1, 0]]
BY_MATRIX = {"durations_s": SQUARE, "distances_m": SQUARE}


def faults(**changes):
    with pytest.raises(InputError) as caught:
        read_problem(changed(small_day(), **changes))
    return caught.value.faults


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cafe__window": []}, 'Demand "cafe" (demands[0]), field `window`: is not a known field'),
        ({"cafe__window": []}, "did you mean `windows`?"),
        ({"Depots": []}, "did you mean `depots`?"),
        (
            {"bike__cost__per_kms": 1},
            "`cost.per_kms`: is not a known field; did you mean `per_km`?",
        ),
        ({"cafe__location__lng": 1}, "did you mean `lon`?"),
        ({"profiles__road__detours": 1}, 'Profile "road", field `detours`'),
        ({"version": 2}, "`version`: must be 1, not 2"),
        ({"version": True}, "`version`: must be a whole number"),
        ({"cafe__id": 7}, "Demand at demands[0], field `id`: must be text"),
        ({"cafe__id": "a\0"}, "without NUL"),
        ({"cafe__customer": "\ud800"}, "valid Unicode"),
        ({"cafe__size": {"kg": True}}, "`size.kg`: must be a number, not true"),
        ({"cafe__size": {"kg": "5"}}, 'must be a number, not "5"'),
        ({"cafe__size": {"kg": -1}}, "must be 0 or more, not -1"),
        ({"cafe__size": {"kg": float("nan")}}, "must be a finite number"),
        ({"cafe__size": {"kg": 1e300}}, "or less"),
        ({"cafe__size": {"kg": 10**400}}, "must be a number"),
        ({"cafe__size": {"kgs": 1}}, 'the unit "kgs" in its `capacity`; did you mean `kg`?'),
        ({"cafe__pieces": 0}, "must be 1 or more"),
        ({"cafe__pieces": 1.5}, "must be a whole number"),
        ({"cafe__available_from": "7h30"}, "'7h30' is not a time"),
        ({"cafe__available_from": "07:60"}, "is not a time"),
        ({"cafe__windows": [window("23:00", "01:00")]}, "`to` (01:00) is before `from` (23:00)"),
        ({"cafe__windows": [{"from": 0}]}, "`windows[0].to`: is required"),
        ({"cafe__location": {}}, "needs `lat` and `lon`, or `x` and `y`, or an `index`"),
        ({"cafe__location": {"lat": 1}}, "needs both `lat` and `lon`"),
        ({"cafe__location": {"lat": 1, "lon": 1}}, "where others have `x` and `y`"),
        ({"cafe__location": {"lat": 1, "lon": 1, "x": 1, "y": 1}}, "keep one pair"),
        ({"shed__location": {"index": 0}}, "needs coordinates"),
        ({"profiles__road": BY_MATRIX, "yard__location__index": 0}, "needs an `index`"),
        ({"cafe__zone": "yards"}, '"yards" is not one of the zones; did you mean `yard`?'),
        ({"cafe__satellites": ["yard"]}, "is not one of the satellites"),
        ({"bike__profile": "air"}, "is not one of the profiles"),
        ({"bike__depots": ["barn"]}, "is not one of the depots"),
        ({"shed__fleet": {"truck": 1}}, "is not one of the freighter_types"),
        ({"shed__id": "yard"}, "is a duplicate: zones[0]"),
        ({"bike__id": "truck"}, "is a duplicate: truck_types[0]"),
        ({"shop__id": "cafe"}, "is a duplicate: demands[0]"),
        ({"market__open": [window(50, 90), window(0, 51)]}, "may touch, but not overlap"),
        ({"truck__min_load": 50}, "must be 1 or less"),
        ({"bike__ends_at": "home"}, "must be 'start', 'any' or 'balanced'"),
        ({"timezone": "Rome"}, "is not a time zone"),
        ({"incompatible": [["food", "food"]]}, "must name two products"),
        ({"profiles__road": {"durations_s": SQUARE}}, "needs `speed_kmh`, or both"),
        ({"profiles__road": {"speed_kmh": 0}}, "`speed_kmh`: must be"),
        ({"profiles__road": {"speed_kmh": 9, **BY_MATRIX}}, "keep one of the two"),
        ({"profiles__air": BY_MATRIX | {"distances_m": [[0, 1], [1]]}}, "row 1 has 1 entries"),
        ({"profiles__air": BY_MATRIX | {"distances_m": [[0]]}}, "`distances_m` has 1"),
        ({"profiles__air": BY_MATRIX | {"detour": 1.3}}, "applies to `speed_kmh` only"),
        ({"profiles__road__congestion": [{"from": 0}]}, "needs either `factor` or `durations_s`"),
        (
            {"profiles__road__congestion": [{"from": 9, "factor": 2}, {"from": 0, "factor": 1}]},
            "must be in time order",
        ),
        (
            {
                "profiles__air": BY_MATRIX
                | {"congestion": [{"from": 0, "durations_s": [[0, None], [1, 0]]}]}
            },
            "differs in row 0, column 1",
        ),
    ],
)
def test_a_fault_is_one_sentence_that_names_it(changes, words):
    (fault,) = faults(**changes)
    assert words in fault


@pytest.mark.parametrize(
    "changes",
    [
        {"cafe__id": "yard", "bike__id": "shed"},
        {"cafe__windows": [window("25:00", "125:00:30"), window(5, 5), window(0, 9)]},
        {"market__open": [window(50, 90), window(0, 50, truck_bays=0)]},
        {"yard__open": [window(0, 50), window(20, 90)]},
        {"cafe__priority": -3, "cafe__pieces": 2.0, "cafe__customer": 1001, "cafe__zone": None},
        {"cafe__location": {"index": 4}},
        {"bike__capacity": {}, "bike__count": 0, "bike__cost": {"fixed": 250_000_000}},
        {"profiles__air": BY_MATRIX | {"durations_s": [[None, 2_147_483_647], [None, 0]]}},
        {"profiles__road__congestion": [{"from": 0, "durations_s": SQUARE}]},
        {"date": "2027-03-28", "timezone": "Europe/Paris"},
    ],
)
def test_what_the_rules_allow_is_read(changes):
    assert len(read_problem(changed(small_day(), **changes)).demands) == 2


def test_only_the_version_the_horizon_and_the_profiles_are_required():
    problem = read_problem({"version": 1, "horizon": window("6:00", "24:00:30"), "profiles": {}})
    assert (problem.horizon.start, problem.horizon.end) == (21_600, 86_430)


def test_faults_of_fields_and_of_references_come_at_once():
    found = faults(cafe__service_s=-1, cafe__zone="port", shop__size={"lb": 2}, depots=[7])
    assert len(found) == 4


def test_a_bad_record_is_not_also_reported_as_missing():
    (fault,) = faults(zones=[place("yard", "west", 0)], cafe__zone="yard")
    assert "`location.x`" in fault


def test_a_changed_model_is_checked_again():
    problem = read_problem(small_day())
    assert read_problem(problem) is problem
    with pytest.raises(InputError, match="is not one of the profiles"):
        read_problem(problem.model_copy(update={"profiles": {}}))


@pytest.mark.parametrize("seed", range(5))
def test_a_problem_survives_being_written_and_read(seed):
    problem = random_day(seed)
    assert read_problem(problem.model_dump(mode="json")) == problem


def test_a_plan_keeps_extra_fields_and_has_its_times_as_numbers():
    assert read_plan(small_plan() | {"author": "us"}).author == "us"
    with pytest.raises(InputError, match=r'Freighter "F1".*`stops\[0\].start`: must be a number'):
        read_plan(changed(small_plan(), F1__stops__0__start="00:31:40"))


def test_the_error_can_cross_to_another_process():
    error = pickle.loads(pickle.dumps(InputError(["One.", "Two."])))
    assert (error.faults, str(error)) == (["One.", "Two."], "One.\nTwo.")
