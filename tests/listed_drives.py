"""Matrices, rewritten as the lists of drives that mean the same."""

from daybefore import read_problem


def listed(durations_s, distances_m):
    rows = []
    for seconds, metres in zip(durations_s, distances_m, strict=True):
        to = [n for n in range(len(seconds)) if None not in (seconds[n], metres[n])]
        rows.append(
            {
                "to": to,
                "durations_s": [seconds[n] for n in to],
                "distances_m": [metres[n] for n in to],
            }
        )
    return rows


def with_listed_drives(problem):
    """A copy with lists in place of matrices, but for those whose congestion has matrices too."""
    day = problem.model_dump(mode="json", exclude_none=True)
    for profile in day["profiles"].values():
        if "durations_s" in profile and all("factor" in entry for entry in profile["congestion"]):
            profile["drives"] = listed(profile.pop("durations_s"), profile.pop("distances_m"))
    return read_problem(day)
