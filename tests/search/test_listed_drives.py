"""The search reads a profile's listed drives as it reads a matrix with the same gaps."""

from daybefore import check, solve
from tests.listed_drives import with_listed_drives
from tests.random_days import random_day


def has_one_way_gaps(matrix):
    return any(
        (cell is None) != (matrix[column][row] is None)
        for row, cells in enumerate(matrix)
        for column, cell in enumerate(cells)
    )


def test_a_plan_on_listed_drives_is_a_plan_on_the_matrix():
    identical = 0
    for seed in range(80):
        day = random_day(seed, demands=25)
        listed = with_listed_drives(day)
        if not any(profile.drives for profile in listed.profiles.values()):
            continue
        plan = solve(listed, method="search", iteration_limit=100)
        assert check(day, plan).valid, seed
        # Neighbours are ranked by the way back too, but of a list only where there is a way there.
        matrix = day.profiles["lane"].durations_s
        if not has_one_way_gaps(matrix or []):
            twin = solve(day, method="search", iteration_limit=100)
            assert (plan.trucks, plan.freighters) == (twin.trucks, twin.freighters), seed
            identical += 1
    assert identical >= 3
